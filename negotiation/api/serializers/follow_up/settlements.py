from rest_framework import serializers

from negotiation.actions.follow_up import quality, settlements
from negotiation.api.serializers.common import Figure, Input, Warnings, text
from negotiation.documents.signing.particulars import signing_warnings
from negotiation.wording.settlement import STAGES
from optimizer.settlement.rules import MAX_OBJECTIVES


class SettlementPreview(serializers.Serializer):
    """The result of `optimizer.settle`, with these among its keys."""

    agreed = Figure()
    groups = serializers.ListField(child=serializers.DictField())
    quality = serializers.DictField()
    due = Figure()
    paid = Figure()
    balance = Figure(help_text="Negative if the hospital owes it.")
    stage = serializers.ChoiceField(list(STAGES), help_text="What the figures rest on.")
    low = Figure(help_text="The balance with every row at the low end of its forecast.")
    high = Figure()


class AdjustmentInput(Input):
    reason = text(settlements.MAX_REASON)
    amount = Figure(help_text="Negative to deduct.")


class SettlementInput(Input):
    adjustments = serializers.ListField(
        child=AdjustmentInput(), max_length=settlements.MAX_ADJUSTMENTS, required=False
    )
    paid = Figure(required=False, help_text="What was really paid, if not the payments on account.")
    paid_reason = text(
        settlements.MAX_REASON, required=False, help_text="Needed if `paid` differs from them."
    )
    balance = Figure(required=False, help_text="Propose it only if this is its balance.")


class ProposedSettlement(serializers.Serializer):
    agreement = serializers.UUIDField(source="pk")
    terms_hash = serializers.CharField()
    balance = Figure(source="terms.result.balance")
    warnings = Warnings(signing_warnings)


class QualityStanding(serializers.Serializer):
    code = serializers.CharField()
    name = serializers.CharField(source="objective.name")
    from_returns = serializers.BooleanField(source="is_from_returns")
    reported = Figure(allow_null=True, help_text="The hospital's figure.")
    confirmed = serializers.BooleanField(source="is_confirmed")
    result = Figure(allow_null=True, help_text="What counts: the confirmed figure, or else the hospital's.")
    reason = serializers.CharField()


class QualityResults(serializers.Serializer):
    results = QualityStanding(many=True)


class ReportedResult(Input):
    code = serializers.CharField()
    value = Figure(allow_null=True, help_text="For the year so far. Null takes it back.")


class ConfirmedResult(Input):
    code = serializers.CharField()
    value = Figure(allow_null=True, help_text="Null if it could not be measured.")
    reason = text(quality.MAX_REASON, required=False, help_text="Needed unless it is the hospital's figure.")


class ReportInput(Input):
    results = serializers.ListField(child=ReportedResult(), max_length=MAX_OBJECTIVES)


class ConfirmInput(Input):
    results = serializers.ListField(child=ConfirmedResult(), max_length=MAX_OBJECTIVES)
