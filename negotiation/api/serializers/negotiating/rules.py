from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from negotiation import models
from negotiation.api.serializers.common import Figure, Input, PageQuery, Person, text
from optimizer.settlement.rules import (
    MAX_BANDS,
    MAX_GROUPS,
    MAX_LINES_IN_GROUP,
    MAX_OBJECTIVES,
    SECTIONS,
    in_full,
)
from optimizer.settlement.validation import DIRECTIONS


class Band(Input):
    rate = Figure(help_text="The fraction that is paid or deducted.")

    def get_fields(self) -> dict[str, Any]:
        return {"from": Figure(help_text="A fraction of the group's agreed amount."), **super().get_fields()}


class Group(Input):
    name = text(required=False)
    pooled = serializers.BooleanField(required=False, help_text="False settles each of its rows by itself.")
    sections = serializers.ListField(
        child=serializers.ChoiceField(SECTIONS), max_length=len(SECTIONS), required=False
    )
    lines = serializers.ListField(
        child=serializers.CharField(), max_length=MAX_LINES_IN_GROUP, required=False
    )
    excess = serializers.ListField(child=Band(), max_length=MAX_BANDS, required=False)
    shortfall = serializers.ListField(child=Band(), max_length=MAX_BANDS, required=False)


class Objective(Input):
    code = serializers.CharField(help_text="`mean_stay` and `mean_weight` are worked out from the returns.")
    name = text()
    unit = text(required=False)
    better = serializers.ChoiceField(DIRECTIONS)
    threshold = Figure()
    target = Figure()
    weight = Figure(required=False)


class Quality(Input):
    share = Figure(help_text="The fraction of the total that is at stake.")
    objectives = serializers.ListField(child=Objective(), max_length=MAX_OBJECTIVES)


class SettlementRules(Input):
    """When setting them, a key that is left out keeps its value."""

    groups = serializers.ListField(child=Group(), max_length=MAX_GROUPS, required=False)
    ceiling = Figure(required=False, allow_null=True, help_text="Times the total: `1.03` is 3% above it.")
    quality = Quality(required=False)

    def to_representation(self, instance: Any) -> Any:
        return super().to_representation(in_full(instance))


class CopyRulesInput(Input):
    targets = serializers.ListField(child=serializers.UUIDField(), max_length=500, help_text="Negotiations.")
    with_objectives = serializers.BooleanField(default=False)


@extend_schema_field({"type": "object", "description": "Keys of the settlement rules, or a clause."})
class Version(serializers.JSONField):
    pass


class Suggestion(serializers.Serializer):
    id = serializers.UUIDField()
    negotiation = serializers.UUIDField(source="negotiation_id")
    subject = serializers.ChoiceField(models.Suggestion.Subject.choices)
    before = Version()
    after = Version()
    reason = serializers.CharField()
    author = Person()
    created_at = serializers.DateTimeField()
    state = serializers.ChoiceField(models.Suggestion.State.choices)
    answer = serializers.CharField()
    closed_at = serializers.DateTimeField(allow_null=True)


class SuggestionQuery(PageQuery):
    negotiation = serializers.UUIDField(required=False)
    state = serializers.ChoiceField(models.Suggestion.State.choices, required=False)


class SuggestedChanges(SettlementRules):
    """`groups` and `ceiling` for the rules, `quality` for the objectives, `title` and `text` for a clause."""

    title = serializers.CharField(required=False)
    text = serializers.CharField(required=False)


class SuggestionInput(Input):
    subject = serializers.ChoiceField(models.Suggestion.Subject.choices)
    clause = serializers.IntegerField(required=False, help_text="Its number, from 1.")
    changes = SuggestedChanges(required=False, help_text="With none, it is a comment.")
    reason = text(help_text="Both sides read it.")


class AnswerInput(Input):
    answer = text(required=False, default="", help_text="Needed to leave it. Both sides read it.")


class Outcome(serializers.Serializer):
    case = serializers.CharField(help_text="`even`, `swap` (medical up, surgical down) or `no_quality`.")
    change = Figure(help_text="By how much, as a fraction.")
    done = Figure()
    due = Figure()
    balance = Figure()


class RulesWorth(serializers.Serializer):
    outcomes = Outcome(many=True)
