from rest_framework import serializers

from negotiation.api.serializers.common import Figure, Input, Month, PageQuery, link, text
from negotiation.models import Round, Side


class Amendment(serializers.Serializer):
    id = serializers.UUIDField()
    url = link("amendment-detail")
    negotiation = serializers.UUIDField(source="negotiation_id")
    number = serializers.IntegerField(help_text="An abandoned one leaves its number to the next.")
    state = serializers.ChoiceField(Round.State.choices)
    side = serializers.ChoiceField(Side.choices, help_text="The side that opened it.")
    reason = serializers.CharField()
    effective_month = serializers.IntegerField()
    closing_reason = serializers.CharField(help_text="Why it was abandoned or turned down.")
    created_at = serializers.DateTimeField()


class AmendmentQuery(PageQuery):
    negotiation = serializers.UUIDField(required=False)
    state = serializers.ChoiceField(Round.State.choices, required=False)


class AmendmentInput(Input):
    reason = text(help_text="Both sides read it, and the amendment prints it.")
    effective_month = Month()


class InForce(serializers.Serializer):
    amendment = serializers.IntegerField(help_text="The last one signed, or 0.")
    proposal = serializers.UUIDField(source="proposal.pk", help_text="It holds the scenario and the result.")
    total = Figure()
    cases = serializers.DictField(child=serializers.IntegerField(), help_text="By line code.")
    payments = serializers.ListField(child=Figure(), help_text="On account, from January to December.")
    documents = serializers.ListField(
        child=serializers.UUIDField(),
        source="contract_ids",
        help_text="Under `contracts/`, the oldest first.",
    )
