from uuid import UUID

from rest_framework.request import Request
from rest_framework.response import Response

from negotiation import access
from negotiation.access import Permission
from negotiation.actions.hospitals import years
from negotiation.actions.negotiating.negotiations import open_negotiation
from negotiation.actions.signing.particulars import describe_hospital
from negotiation.api.base import Endpoint, documented, route
from negotiation.api.serializers import hospitals as serializers
from negotiation.api.serializers.negotiating.negotiations import Negotiation, OpeningInput
from negotiation.api.serializers.particulars import HospitalParticularsInput
from negotiation.api.views.negotiating.negotiations import show_negotiation
from negotiation.models import Hospital


class Hospitals(Endpoint):
    @documented(
        "The hospitals that you may see", gives=serializers.HospitalSummary, query=serializers.HospitalQuery
    )
    def list(self, request: Request) -> Response:
        return self.show_filtered(
            serializers.HospitalSummary, access.visible_hospitals(self.user), serializers.HospitalQuery
        )

    @documented("A hospital with its wards, services, procedures and resources", gives=serializers.Hospital)
    def retrieve(self, request: Request, pk: UUID) -> Response:
        rows = access.visible_hospitals(self.user).prefetch_related("services__ward", "procedures__service")
        return self.show(serializers.Hospital, access.get_or_not_found(rows, pk))

    @route("put", "Change its particulars", takes=HospitalParticularsInput, gives=serializers.Hospital)
    def particulars(self, request: Request, pk: UUID) -> Response:
        hospital = self._hospital(pk, Permission.KEEP_DATA)
        describe_hospital(actor=self.user, hospital=hospital, **self.body(HospitalParticularsInput))
        return self.retrieve(request, pk)

    @route("get", "Its past activity", gives=serializers.PastActivity, query=serializers.PastActivityQuery)
    def activity(self, request: Request, pk: UUID) -> Response:
        rows = access.get_hospital(self.user, pk).past_activity.select_related("service")
        return self.show_filtered(serializers.PastActivity, rows, serializers.PastActivityQuery)

    @route("post", "Move a year of past activity to another", takes=serializers.MoveYearInput, gives=None)
    def move_year(self, request: Request, pk: UUID) -> Response:
        hospital = self._hospital(pk, Permission.KEEP_DATA)
        years.move_year(actor=self.user, hospital=hospital, **self.body(serializers.MoveYearInput))
        return Response(status=204)

    @route("post", "Delete a year of past activity, for good", takes=serializers.PastYearInput, gives=None)
    def remove_year(self, request: Request, pk: UUID) -> Response:
        hospital = self._hospital(pk, Permission.KEEP_DATA)
        years.remove_year(actor=self.user, hospital=hospital, **self.body(serializers.PastYearInput))
        return Response(status=204)

    @route("post", "Open a negotiation", takes=OpeningInput, gives=Negotiation, status=201, keyed=True)
    def negotiations(self, request: Request, pk: UUID) -> Response:
        hospital = self._hospital(pk, Permission.OPEN_NEGOTIATION)
        opened = open_negotiation(actor=self.user, hospital=hospital, key=self.key, **self.body(OpeningInput))
        return show_negotiation(self, opened.pk, 201)

    def _hospital(self, pk: UUID, permission: Permission) -> Hospital:
        hospital = access.get_hospital(self.user, pk)
        self.seats.at(pk).require(permission)
        return hospital
