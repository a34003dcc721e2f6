from rest_framework import serializers

from negotiation import models
from negotiation.actions.negotiating.locks import MAX_LOCKS
from negotiation.api.serializers.common import Clause, Figure, Input, LockTerms, PageQuery, Year, text
from negotiation.api.serializers.hospitals import NegotiationSummary
from negotiation.api.serializers.negotiating.amendments import Amendment
from negotiation.api.serializers.negotiating.rules import SettlementRules
from negotiation.documents.negotiating.clauses import MAX_CLAUSES
from negotiation.models import Goal, Language, Sense


class Lock(LockTerms):
    id = serializers.UUIDField()
    negotiation = serializers.UUIDField(source="round.negotiation_id")
    level = Figure(source="snapshot.level")


class Negotiation(NegotiationSummary):
    """Its conditions are those of the round under way or, with none, of the last one signed."""

    file_number = serializers.CharField()
    language = serializers.ChoiceField(Language.choices, source="round.language", help_text="The contract's.")
    revision = serializers.IntegerField(
        source="round.revision", help_text="Rises with each change of locks, prices, clauses or rules."
    )
    medical_price = Figure(source="round.medical_price")
    surgical_price = Figure(source="round.surgical_price")
    line_prices = serializers.DictField(source="round.line_prices", child=Figure())
    locks = Lock(source="round.locks.all", many=True)
    clauses = Clause(source="round.clauses", many=True)
    settlement_rules = SettlementRules(source="round.settlement_rules")
    amendment = Amendment(allow_null=True, help_text="The one under way.")
    offer = serializers.UUIDField(
        source="offer_on_table.pk", allow_null=True, help_text="The one on the table."
    )
    agreement = serializers.UUIDField(
        source="contract_agreement.pk", allow_null=True, help_text="That of the contract itself."
    )


class NegotiationQuery(PageQuery):
    hospital = serializers.UUIDField(required=False)
    year = Year(required=False)
    state = serializers.ChoiceField(models.Negotiation.State.choices, source="contract_state", required=False)
    turn = serializers.ChoiceField(models.Round.Turn.choices, source="round__turn", required=False)


class OpeningInput(Input):
    """What is left out comes from the hospital's latest signed contract."""

    year = Year()
    medical_price = Figure(required=False)
    surgical_price = Figure(required=False)
    deadline = serializers.DateField(required=False, allow_null=True)
    language = serializers.ChoiceField(Language.choices, required=False)


class DeadlineInput(Input):
    deadline = serializers.DateField(allow_null=True)


class PricesInput(Input):
    medical_price = Figure()
    surgical_price = Figure()
    line_prices = serializers.DictField(
        child=Figure(), required=False, help_text="Price per case, by line code. Replaces all of them."
    )


class ClausesInput(Input):
    clauses = serializers.ListField(child=Clause(), max_length=MAX_CLAUSES)
    language = serializers.ChoiceField(Language.choices, required=False)


class LockInput(Input):
    goal = serializers.ChoiceField(Goal.choices)
    level = Figure()
    of = text(100, required=False, help_text="The line of `activity`, or the service of `service_weight`.")
    sense = serializers.ChoiceField(Sense.choices, required=False)


class LockOrderInput(Input):
    order = serializers.ListField(
        child=serializers.UUIDField(),
        max_length=MAX_LOCKS,
        help_text="Every lock's id, first priority first.",
    )


class Lockable(serializers.Serializer):
    """Names by code."""

    lines = serializers.DictField(child=serializers.CharField())
    services = serializers.DictField(child=serializers.CharField())
