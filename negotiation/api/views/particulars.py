from uuid import UUID

from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from negotiation import access, models
from negotiation.access import Permission
from negotiation.actions.signing import particulars as actions
from negotiation.api.base import Endpoint, documented, route
from negotiation.api.serializers import particulars as serializers
from negotiation.api.serializers.negotiating.negotiations import Negotiation
from negotiation.api.views.negotiating.negotiations import show_negotiation
from negotiation.documents.signing.logo import MAX_BYTES


class Administration(Endpoint):
    @documented("The Administration's particulars", gives=serializers.Administration)
    def retrieve(self, request: Request) -> Response:
        return self.show(serializers.Administration, models.Administration.current())

    @documented("Change them", takes=serializers.AdministrationInput, gives=serializers.Administration)
    def update(self, request: Request) -> Response:
        access.require(self.user, Permission.RUN_REGION)
        actions.describe_administration(actor=self.user, **self.body(serializers.AdministrationInput))
        return self.retrieve(request)


class Logo(Endpoint):
    parser_classes = [MultiPartParser]

    @documented("Set its logo", takes=serializers.LogoInput, gives=serializers.Administration)
    def create(self, request: Request) -> Response:
        access.require(self.user, Permission.RUN_REGION)
        self.count_as_heavy()
        upload = self.body(serializers.LogoInput)["logo"]
        actions.describe_administration(actor=self.user, logo=upload.read(MAX_BYTES + 1))
        return self.show(serializers.Administration, models.Administration.current())

    @documented("Remove its logo", gives=None)
    def destroy(self, request: Request) -> Response:
        actions.describe_administration(actor=self.user, logo=b"")
        return Response(status=204)


class FileNumbers(Endpoint):
    """One more address under a negotiation."""

    @route("put", "Set its file number", takes=serializers.FileNumberInput, gives=Negotiation)
    def file_number(self, request: Request, pk: UUID) -> Response:
        negotiation = self.negotiation(pk, Permission.SET_CONDITIONS)
        given = self.body(serializers.FileNumberInput)
        actions.set_file_number(actor=self.user, negotiation=negotiation, **given)
        return show_negotiation(self, pk)
