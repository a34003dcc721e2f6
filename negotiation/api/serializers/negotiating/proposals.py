from typing import Any

from rest_framework import serializers

from negotiation import access, models
from negotiation.actions.inputs import MAX_TITLE
from negotiation.api.serializers.common import (
    Approval,
    Clause,
    Figure,
    Input,
    LockTerms,
    PageQuery,
    Person,
    Problem,
    Upload,
    Year,
    link,
    text,
)
from negotiation.api.serializers.negotiating.rules import SettlementRules
from negotiation.api.serializers.negotiating.scenarios import ResultField, ScenarioField
from negotiation.documents.negotiating.changes import changes_between
from negotiation.models import Role, Side

_OWN = "Only for the proposal's own side."


class Content(serializers.Serializer):
    scenario = ScenarioField()
    result = ResultField()
    clauses = Clause(many=True)
    settlement_rules = SettlementRules()
    inherited_locks = LockTerms(many=True, help_text="The Administration's. They lead the scenario's locks.")


class Headline(serializers.Serializer):
    id = serializers.UUIDField()
    title = serializers.CharField()
    total = Figure(allow_null=True, help_text="Null when no plan is feasible.")
    missed_locks = LockTerms(many=True, help_text="Those of the Administration that the plan misses.")


class Preview(Headline, Content):
    """All that an offer of this proposal shows the other side, besides the offer itself."""

    parent = serializers.UUIDField(source="offered_ancestor_id", allow_null=True)  # type: ignore[assignment]


class ProposalSummary(Headline):
    url = link("proposal-detail")
    negotiation = serializers.UUIDField(source="negotiation_id")
    amendment = serializers.IntegerField(source="round.number", help_text="0 for the contract itself.")
    side = serializers.ChoiceField(Side.choices)
    outdated = serializers.BooleanField(source="is_outdated")
    # Whatever differs across the table comes from `seen`, never from the proposal.
    status = serializers.ChoiceField(
        models.Proposal.State.values + models.Offer.State.values,
        source="seen.status",
        help_text="`draft`, `shared`, or the state of its latest offer.",
    )
    offer = serializers.UUIDField(source="seen.offer.pk", allow_null=True, help_text="Its latest offer.")
    date = serializers.DateTimeField(source="seen.date")
    parent = serializers.UUIDField(source="seen.parent_id", allow_null=True)  # type: ignore[assignment]
    author = Person(source="seen.author", allow_null=True, help_text=_OWN)
    role = serializers.ChoiceField(Role.choices, source="seen.role", allow_null=True, help_text=_OWN)
    version = serializers.IntegerField(source="seen.version", allow_null=True, help_text=_OWN)
    endorsements = Approval(source="seen.endorsements", many=True, help_text=_OWN)
    missing_endorsements = serializers.ListField(
        child=serializers.ChoiceField(Role.choices), source="seen.missing_endorsements", help_text=_OWN
    )

    def to_representation(self, instance: Any) -> dict[str, Any]:
        instance.seen = access.disclose(self._seat(instance), instance)
        return super().to_representation(instance)

    def _seat(self, proposal: models.Proposal) -> access.Seat:
        return self.context["view"].seats.at(proposal.negotiation.hospital_id)


class Proposal(ProposalSummary, Content):
    moves = serializers.SerializerMethodField(help_text="What you may do with it now.")

    changes = serializers.SerializerMethodField(
        help_text="In an amendment, how it differs from the contract in force."
    )

    def get_changes(self, proposal: models.Proposal) -> dict[str, Any] | None:
        amended = access.amended_by(self._seat(proposal).user, proposal.round)
        return changes_between(amended, proposal) if amended and proposal.is_solved else None

    def get_moves(self, proposal: Any) -> list[str]:
        return sorted(access.moves(self._seat(proposal), proposal, proposal.seen))


class NewDraft(Proposal):
    overridden = Problem(
        many=True, help_text="Figures that gave way to the Administration's prices and locks."
    )


class ProposalQuery(PageQuery):
    negotiation = serializers.UUIDField(required=False)
    side = serializers.ChoiceField(Side.choices, required=False)
    state = serializers.ChoiceField(
        models.Proposal.State.choices, required=False, help_text="An offered proposal is `shared` too."
    )
    title = serializers.CharField(
        source="title__folded__contains", required=False, help_text="Part of the title."
    )


class TitleInput(Input):
    title = text(MAX_TITLE, required=False, help_text="An offer discloses it.")


class DraftInput(Input):
    title = text(MAX_TITLE, help_text="An offer discloses it.")
    scenario = ScenarioField()


class FileInput(Input):
    title = text(MAX_TITLE, help_text="An offer discloses it.")
    file = Upload(help_text="A scenario's JSON file, or a workbook.")


class ActivityInput(TitleInput):
    year = Year(help_text="The year of past activity to start from.")
    growth = serializers.FloatField(required=False, help_text="A fraction: 0.03 adds 3% to every target.")
    band = serializers.FloatField(
        required=False, help_text="The bounds, as a fraction of the target: 0.1 unless given."
    )
    waiting_list = serializers.DictField(
        child=serializers.IntegerField(), required=False, help_text="Cases to add, by line code."
    )


class CounterInput(TitleInput):
    scenario = ScenarioField(required=False)


class EditInput(Input):
    version = serializers.IntegerField(
        help_text="The version that you edited. If it has moved on: 409 `stale`."
    )
    title = serializers.CharField(max_length=MAX_TITLE, required=False)
    scenario = ScenarioField(required=False)


class ShareInput(Input):
    version = serializers.IntegerField(required=False, help_text="Share it only if it is still this version.")


class MiddleGroundInput(TitleInput):
    second = serializers.UUIDField(help_text="The other proposal.")
    fraction = serializers.FloatField(min_value=0, max_value=1, default=0.5, help_text="1 is the second.")
