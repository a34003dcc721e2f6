from rest_framework import serializers

from negotiation import models
from negotiation.api.serializers.common import (
    Approval,
    Figure,
    Input,
    LockTerms,
    PageQuery,
    Person,
    ReasonInput,
    Warnings,
    link,
    text,
)
from negotiation.documents.negotiating.unfinished import offer_warnings
from negotiation.models import Side


class Waiver(serializers.Serializer):
    lock = LockTerms()
    reason = serializers.CharField()
    created_at = serializers.DateTimeField()


class Offer(serializers.Serializer):
    id = serializers.UUIDField()
    url = link("offer-detail")
    negotiation = serializers.UUIDField(source="negotiation_id")
    proposal = serializers.UUIDField(source="proposal_id")
    amendment = serializers.IntegerField(
        source="proposal.round.number", help_text="0 for the contract itself."
    )
    number = serializers.IntegerField()
    side = serializers.ChoiceField(Side.choices)
    sender = Person()
    message = serializers.CharField()
    state = serializers.ChoiceField(models.Offer.State.choices)
    reason = serializers.CharField(help_text="Why it was withdrawn, rejected or declined.")
    title = serializers.CharField(source="proposal.title")
    total = Figure(source="proposal.total")
    outdated = serializers.BooleanField(source="proposal.is_outdated", read_only=True)
    missed_locks = LockTerms(source="proposal.missed_locks", many=True)
    waivers = Waiver(many=True)
    acceptances = Approval(
        source="seen_acceptances", many=True, help_text="Your side's, until all three agree."
    )
    agreement = serializers.UUIDField(source="agreement.pk", allow_null=True)
    created_at = serializers.DateTimeField()
    closed_at = serializers.DateTimeField(allow_null=True)


class CheckedOffer(Offer):
    warnings = Warnings(offer_warnings)


class OfferQuery(PageQuery):
    negotiation = serializers.UUIDField(required=False)
    proposal = serializers.UUIDField(required=False)
    side = serializers.ChoiceField(Side.choices, required=False)
    state = serializers.ChoiceField(models.Offer.State.choices, required=False)


class AcceptanceInput(Input):
    waiver_reason = text(
        required=False, help_text="For the Administration: waives every lock that is missed."
    )


class OfferInput(AcceptanceInput):
    message = text(required=False)


class WithdrawalInput(Input):
    reason = text(required=False, help_text="Both sides read it.")


class WaiverInput(ReasonInput):
    priority = serializers.IntegerField(help_text="That of a lock in the offer's `missed_locks`.")
