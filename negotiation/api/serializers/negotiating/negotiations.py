from rest_framework import serializers

from negotiation import models
from negotiation.actions.negotiating.locks import MAX_LOCKS
from negotiation.api.serializers.common import Clause, Figure, Input, LockTerms, PageQuery, Year, link, text
from negotiation.api.serializers.hospitals import HospitalSummary
from negotiation.documents.negotiating.clauses import MAX_CLAUSES
from negotiation.models import Goal, Language, Sense


class Lock(LockTerms):
    id = serializers.UUIDField()
    negotiation = serializers.UUIDField(source="negotiation_id")
    level = Figure(source="snapshot.level")


class NegotiationSummary(serializers.Serializer):
    id = serializers.UUIDField()
    url = link("negotiation-detail")
    hospital = HospitalSummary()
    year = serializers.IntegerField()
    state = serializers.ChoiceField(models.Negotiation.State.choices)
    turn = serializers.ChoiceField(models.Negotiation.Turn.choices)
    deadline = serializers.DateField(allow_null=True)


class Negotiation(NegotiationSummary):
    language = serializers.ChoiceField(Language.choices, help_text="The contract's.")
    revision = serializers.IntegerField(help_text="Rises with each change of locks, prices or clauses.")
    medical_price = Figure()
    surgical_price = Figure()
    line_prices = serializers.DictField(child=Figure())
    locks = Lock(many=True)
    clauses = Clause(many=True)
    offer = serializers.UUIDField(
        source="offer_on_table.pk", allow_null=True, help_text="The one on the table."
    )
    agreement = serializers.UUIDField(source="live_agreement.pk", allow_null=True)


class NegotiationQuery(PageQuery):
    hospital = serializers.UUIDField(required=False)
    year = Year(required=False)
    state = serializers.ChoiceField(models.Negotiation.State.choices, required=False)
    turn = serializers.ChoiceField(models.Negotiation.Turn.choices, required=False)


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
