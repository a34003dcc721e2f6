from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from negotiation.access.region.splits import Origin
from negotiation.actions import inputs
from negotiation.actions.region.allocation import Bound
from negotiation.actions.region.applying import Effect
from negotiation.actions.region.splits import require_within_limit
from negotiation.api.serializers.common import Figure, Input, PageQuery, Year, link, text
from negotiation.models import region


def _optional(help_text: str = "") -> Figure:
    return Figure(required=False, allow_null=True, help_text=help_text or None)


class HospitalChoices(Input):
    figure = _optional("The Administration's own. It is multiplied by `rate`.")
    importance = _optional()
    fixed = _optional("A fixed amount. 0 leaves the hospital out.")


class ByHospital(serializers.DictField):
    def to_internal_value(self, data: Any) -> Any:
        require_within_limit(len(data) if isinstance(data, dict) else 0)
        return super().to_internal_value(data)


class SplitChoices(Input):
    name = text(inputs.MAX_TITLE)
    budget = Figure()
    reserve = _optional()
    measure = serializers.ChoiceField(region.Split.Measure.choices, required=False)
    rate = _optional()
    most_fall = _optional("A share of last year's contract: 0.01 is 1%.")
    most_rise = _optional()
    medical_price = _optional("For the negotiations that it opens.")
    surgical_price = _optional()
    hospitals = ByHospital(
        child=HospitalChoices(),
        required=False,
        help_text="By hospital id. It replaces those of every hospital.",
    )


class SplitInput(SplitChoices):
    year = Year()


class SplitEditInput(SplitChoices):
    version = serializers.IntegerField(
        min_value=1, max_value=10**9, help_text="The one that you are editing."
    )
    name = serializers.CharField(max_length=inputs.MAX_TITLE, required=False)
    budget = Figure(required=False)


class SplitQuery(PageQuery):
    year = Year(required=False)


class SplitSummary(serializers.Serializer):
    id = serializers.UUIDField()
    url = link("split-detail")
    year = serializers.IntegerField()
    version = serializers.IntegerField()
    applied_at = serializers.DateTimeField(allow_null=True)
    applied_version = serializers.IntegerField(allow_null=True)
    choices = SplitChoices()


class HospitalPlan(serializers.Serializer):
    total = Figure()
    discharges = serializers.IntegerField()
    cut = serializers.FloatField(allow_null=True, help_text="The deepest, as a share of its line's target.")
    cut_line = serializers.CharField()
    occupancy = serializers.FloatField(allow_null=True)
    fullest_ward = serializers.CharField()


class HospitalAmount(serializers.Serializer):
    hospital = serializers.UUIDField(source="stake.hospital_id")
    code = serializers.CharField(source="stake.code")
    name = serializers.CharField(source="stake.name")
    last_year = Figure(source="stake.last_year", allow_null=True)
    asked = Figure(source="stake.asked", allow_null=True)
    claim = Figure(allow_null=True, help_text="What it is measured against.")
    needs_figure = serializers.BooleanField()
    amount = Figure(allow_null=True)
    bound = serializers.ChoiceField(list(map(str, Bound)), allow_null=True)
    origin = serializers.SerializerMethodField(help_text="Where its scenario comes from.")
    plan = HospitalPlan(allow_null=True)

    @extend_schema_field(serializers.ChoiceField(list(map(str, Origin)), allow_null=True))
    def get_origin(self, row: Any) -> str | None:
        return row.stake.source and row.stake.source.origin.value


class SplitRemedies(serializers.Serializer):
    """Each would be enough alone. Null where it cannot be."""

    most_fall = Figure(allow_null=True)
    reserve = Figure(allow_null=True)
    fixed = Figure(allow_null=True, help_text="The sum of the fixed amounts.")
    budget = Figure()


class ProcedureTotal(serializers.Serializer):
    name = serializers.CharField()
    drgs = serializers.ListField(child=serializers.CharField())
    hospitals = serializers.IntegerField()
    cases = serializers.IntegerField()
    target = serializers.IntegerField()


class Allocation(serializers.Serializer):
    split = SplitSummary()
    status = serializers.CharField(
        help_text="`solved`, `infeasible`, or `incomplete` while one needs a figure."
    )
    unallocated = Figure()
    missing = Figure(help_text="By how much the floors exceed the money.")
    remedies = SplitRemedies(allow_null=True)
    hospitals = HospitalAmount(many=True, source="rows")
    pending = serializers.IntegerField(help_text="Plans not solved yet. Call `plans/` until there are none.")
    procedures = ProcedureTotal(many=True, help_text="Over the plans that are solved.")


class SplitStep(serializers.Serializer):
    hospital = serializers.UUIDField(source="row.stake.hospital_id")
    negotiation = serializers.UUIDField(source="row.stake.negotiation_id", allow_null=True)
    amount = Figure(source="row.amount", allow_null=True)
    effect = serializers.ChoiceField(list(map(str, Effect)))
    former_level = Figure(allow_null=True, help_text="Its budget lock today.")
    outdated_offer = serializers.IntegerField(
        allow_null=True, help_text="The number of the offer that it outdates."
    )


class SplitPreview(serializers.Serializer):
    fingerprint = serializers.CharField()
    obstacle = serializers.CharField(help_text="Why it cannot be applied. Empty if it can.")
    steps = SplitStep(many=True)


class ApplyInput(Input):
    fingerprint = text(64, help_text="That of the preview.")
    deadline = serializers.DateField(required=False, allow_null=True)
    rules_from = serializers.UUIDField(
        required=False,
        allow_null=True,
        help_text="A negotiation of this year or the last, whose settlement rules those that it opens take.",
    )
