from rest_framework.request import Request
from rest_framework.response import Response

from negotiation import access, formatting
from negotiation.api.base import Endpoint, documented
from negotiation.api.serializers import hospitals as serializers


class Me(Endpoint):
    @documented("Who you are, and what you may do where", gives=serializers.Me)
    def retrieve(self, request: Request) -> Response:
        if self.seats.administration:
            seats = [_seat(self.seats.administration, None)]
        else:
            seats = [
                _seat(self.seats.at(hospital.pk), hospital)
                for hospital in access.visible_hospitals(self.user)
            ]
        person = {"username": self.user.username, "name": str(self.user), "language": formatting.language()}
        return self.show(serializers.Me, person | {"seats": seats})


def _seat(seat: access.Seat, hospital: object) -> dict[str, object]:
    permissions = [permission for permission, granted in seat.may.items() if granted]
    return vars(seat) | {"hospital": hospital, "permissions": permissions}
