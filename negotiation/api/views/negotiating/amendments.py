from uuid import UUID

from rest_framework.request import Request
from rest_framework.response import Response

from negotiation import access
from negotiation.actions.negotiating.amendments import abandon_amendment
from negotiation.api.base import Endpoint, documented, route
from negotiation.api.serializers.common import ReasonInput
from negotiation.api.serializers.negotiating import amendments as serializers


class Amendments(Endpoint):
    @documented("Amendments, newest first", gives=serializers.Amendment, query=serializers.AmendmentQuery)
    def list(self, request: Request) -> Response:
        rows = access.amendments(self.user).order_by("-created_at", "id")
        return self.show_filtered(serializers.Amendment, rows, serializers.AmendmentQuery)

    @documented("An amendment", gives=serializers.Amendment)
    def retrieve(self, request: Request, pk: UUID) -> Response:
        return self.show(serializers.Amendment, access.get_amendment(self.user, pk))

    @route(
        "post",
        "Abandon it or, on the other side, turn it down",
        takes=ReasonInput,
        gives=serializers.Amendment,
    )
    def abandon(self, request: Request, pk: UUID) -> Response:
        amendment = access.get_amendment(self.user, pk)
        seat = self.seats.at(amendment.negotiation.hospital_id)
        seat.require(access.permission_to_abandon(seat, amendment))
        ended = abandon_amendment(actor=self.user, amendment=amendment, **self.body(ReasonInput))
        return self.show(serializers.Amendment, ended)
