from uuid import UUID

from django.utils.translation import gettext as _
from rest_framework.request import Request
from rest_framework.response import Response

from negotiation import access
from negotiation.access import Permission
from negotiation.actions.negotiating import offers
from negotiation.api.base import Endpoint, documented, route
from negotiation.api.serializers.common import ReasonInput
from negotiation.api.serializers.negotiating import offers as serializers
from negotiation.errors import Forbidden
from negotiation.models import Offer


class Offers(Endpoint):
    @documented(
        "The offers of your negotiations, newest first", gives=serializers.Offer, query=serializers.OfferQuery
    )
    def list(self, request: Request) -> Response:
        rows = access.offers(self.user).select_related("agreement").order_by("-created_at", "id")
        return self.show_filtered(serializers.Offer, rows, serializers.OfferQuery)

    @documented("An offer", gives=serializers.CheckedOffer)
    def retrieve(self, request: Request, pk: UUID) -> Response:
        return self._show(pk)

    @route(
        "post",
        "Withdraw your side's offer",
        takes=serializers.WithdrawalInput,
        gives=serializers.CheckedOffer,
    )
    def withdraw(self, request: Request, pk: UUID) -> Response:
        offer = self._offer(pk, Permission.OFFER)
        if offer.side != self.seats.side:
            raise Forbidden(_("Only the side that made an offer can withdraw it."))
        offers.withdraw(actor=self.user, offer=offer, **self.body(serializers.WithdrawalInput))
        return self._show(pk)

    @route("post", "Reject the other side's offer", takes=ReasonInput, gives=serializers.CheckedOffer)
    def reject(self, request: Request, pk: UUID) -> Response:
        offer = self._offer(pk, Permission.ANSWER)
        if offer.side == self.seats.side:
            raise Forbidden(_("Only the side that received an offer can reject it."))
        offers.reject(actor=self.user, offer=offer, **self.body(ReasonInput))
        return self._show(pk)

    @route(
        "post", "Waive one lock that it misses", takes=serializers.WaiverInput, gives=serializers.CheckedOffer
    )
    def waive(self, request: Request, pk: UUID) -> Response:
        offer = self._offer(pk, Permission.SET_CONDITIONS)
        offers.waive_lock(actor=self.user, offer=offer, **self.body(serializers.WaiverInput))
        return self._show(pk)

    @route(
        "post", "Accept it for your role", takes=serializers.AcceptanceInput, gives=serializers.CheckedOffer
    )
    def accept(self, request: Request, pk: UUID) -> Response:
        """The last of the three acceptances freezes the terms, and the answer then names the `agreement`."""
        offer = self._offer(pk, Permission.ANSWER)
        offers.accept(actor=self.user, offer=offer, **self.body(serializers.AcceptanceInput))
        return self._show(pk)

    def _show(self, pk: UUID) -> Response:
        return self.show(serializers.CheckedOffer, access.get_offer(self.user, pk))

    def _offer(self, pk: UUID, permission: Permission) -> Offer:
        offer = access.get_offer(self.user, pk)
        self.seats.at(offer.negotiation.hospital_id).require(permission)
        return offer
