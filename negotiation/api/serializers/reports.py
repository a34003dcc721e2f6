from decimal import Decimal
from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from negotiation import comparison
from negotiation.api.serializers.common import Figure, Input, Year
from negotiation.api.serializers.hospitals import HospitalSummary, Named, NegotiationSummary
from negotiation.api.serializers.negotiating.proposals import ProposalSummary

MAX_COMPARED = 6


def _each(field: type[serializers.Field]) -> serializers.ListField:
    return serializers.ListField(child=field(allow_null=True))


@extend_schema_field({"description": "Whatever the scenario holds there. Money is a decimal string."})
class InputValue(serializers.Field):
    def to_representation(self, value: Any) -> Any:
        return f"{value:f}" if isinstance(value, Decimal) else value


class InputDifference(Named):
    group = serializers.ChoiceField(comparison.GROUPS)
    field = serializers.CharField(
        help_text="A scenario's key, `uses.<resource>`, a lock's sense, or `included`."
    )
    values = _each(InputValue)


class ClauseDifference(serializers.Serializer):
    title = serializers.CharField(help_text="Empty in the row that holds the order of the clauses.")
    values = _each(serializers.CharField)


class ComparedPlans(serializers.Serializer):
    total = _each(Figure)
    fixed_amounts = _each(Figure)
    discharges = _each(serializers.FloatField)
    weight = _each(serializers.FloatField)
    mean_weight = _each(serializers.FloatField)
    mean_stay = _each(serializers.FloatField)
    max_deviation = _each(serializers.FloatField)


class ComparedService(Named):
    discharges = _each(serializers.IntegerField)
    weight = _each(serializers.FloatField)
    funding = _each(Figure)


class Comparison(serializers.Serializer):
    """Each list of values has one for each proposal, in their order, and null where one has none."""

    proposals = ProposalSummary(many=True)
    inputs = InputDifference(many=True, help_text="Only those that differ.")
    clauses = ClauseDifference(many=True, help_text="Only those that differ.")
    rules = ClauseDifference(
        many=True, help_text="The settlement rules and objectives in words, if they differ."
    )
    figures = ComparedPlans()
    services = ComparedService(many=True)


class ComparisonQuery(Input):
    proposal = serializers.ListField(child=serializers.UUIDField(), min_length=2, max_length=MAX_COMPARED)


class Standing(serializers.Serializer):
    hospital = HospitalSummary()
    negotiation = NegotiationSummary(allow_null=True)
    asked = Figure(allow_null=True, help_text="The hospital's latest offer that it has not withdrawn.")
    offered = Figure(allow_null=True, help_text="The Administration's.")
    agreed = Figure(allow_null=True)


class Totals(serializers.Serializer):
    asked = Figure()
    offered = Figure()
    agreed = Figure()
    if_asked = Figure(help_text="What is agreed, plus the open talks as the hospitals last put them.")
    if_offered = Figure(help_text="The same, as the Administration last put them.")


class Overview(serializers.Serializer):
    year = serializers.IntegerField()
    budget = Figure(allow_null=True)
    totals = Totals()
    standings = Standing(many=True)


class OverviewQuery(Input):
    year = Year(required=False, help_text="The latest with a negotiation, unless given.")


class BudgetInput(Input):
    year = Year()
    amount = Figure()
