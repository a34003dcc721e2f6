from uuid import UUID

from django.http import HttpResponse
from django.utils.translation import gettext as _
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from negotiation import access
from negotiation.access import Permission, contracts
from negotiation.actions import documents, signing
from negotiation.actions.outside_signatures import add_signed_version
from negotiation.actions.sealing import retry_sealing
from negotiation.api.base import Endpoint, documented, route
from negotiation.api.shapes import signing as shapes
from negotiation.api.shapes.common import ReasonInput
from negotiation.errors import Conflict
from negotiation.models import Agreement


class Agreements(Endpoint):
    @documented("Agreed terms, newest first", gives=shapes.AgreementSummary, query=shapes.AgreementQuery)
    def list(self, request: Request) -> Response:
        rows = access.agreements(self.user).defer("terms").order_by("-created_at", "id")
        return self.show_filtered(shapes.AgreementSummary, rows, shapes.AgreementQuery)

    @documented("An agreement with its terms and signatures", gives=shapes.Agreement)
    def retrieve(self, request: Request, pk: UUID) -> Response:
        return self._show(pk)

    @route("get", "Its terms as a PDF, to read before signing", gives="application/pdf")
    def pdf(self, request: Request, pk: UUID) -> HttpResponse:
        return documents.copy_for_signing(
            actor=self.user, agreement=access.get_agreement(self.user, pk)
        ).download()

    @route("get", "The very bytes whose SHA-256 is `terms_hash`", gives="application/octet-stream")
    def terms(self, request: Request, pk: UUID) -> HttpResponse:
        file = documents.terms(access.get_agreement(self.user, pk))
        return file._replace(content_type="application/octet-stream").download()

    @route("post", "Sign it for your role", takes=shapes.SignatureInput, gives=shapes.Agreement)
    def sign(self, request: Request, pk: UUID) -> Response:
        """A token alone cannot sign: the password, and the second factor, are asked again."""
        signing.sign(actor=self.user, agreement=self._agreement(pk), **self.body(shapes.SignatureInput))
        return self._show(pk)

    @route(
        "post",
        "Decline it, which voids its signatures and reopens the talks",
        takes=ReasonInput,
        gives=shapes.Agreement,
    )
    def decline(self, request: Request, pk: UUID) -> Response:
        signing.decline(actor=self.user, agreement=self._agreement(pk), **self.body(ReasonInput))
        return self._show(pk)

    def _show(self, pk: UUID) -> Response:
        return self.show(shapes.Agreement, access.get_agreement(self.user, pk))

    def _agreement(self, pk: UUID) -> Agreement:
        agreement = access.get_agreement(self.user, pk)
        self.seats.at(agreement.negotiation.hospital_id).require(Permission.SIGN)
        return agreement


class Contracts(Endpoint):
    @documented("Signed contracts, newest first", gives=shapes.Contract, query=shapes.ContractQuery)
    def list(self, request: Request) -> Response:
        rows = contracts.contracts(self.user).order_by("-created_at", "id")
        return self.show_filtered(shapes.Contract, rows, shapes.ContractQuery)

    @documented("A contract with its signatures and versions", gives=shapes.Contract)
    def retrieve(self, request: Request, pk: UUID) -> Response:
        return self._show(pk)

    @route("get", "Download its PDF", gives="application/pdf", query=shapes.VersionQuery)
    def pdf(self, request: Request, pk: UUID) -> HttpResponse:
        """It is sealed in the background, seconds after the last signature. Until then: 409 `not_sealed`."""
        contract = contracts.get_contract(self.user, pk)
        number = self.query(shapes.VersionQuery)["version"]
        if not contract.is_sealed:
            raise Conflict("not_sealed", _("The contract's PDF is not ready yet. Try again in a moment."))
        return documents.stored(contracts.get_version(self.user, pk, number)).download()

    @route(
        "post",
        "Add a copy signed with a personal certificate",
        takes=shapes.SignedCopyInput,
        gives=shapes.Contract,
        parser=MultiPartParser,
    )
    def versions(self, request: Request, pk: UUID) -> Response:
        contract = contracts.get_contract(self.user, pk)
        self.seats.at(contract.agreement.negotiation.hospital_id).require(Permission.SIGN)
        add_signed_version(
            actor=self.user, contract=contract, data=self.body(shapes.SignedCopyInput)["file"].read()
        )
        return self._show(pk)

    @route(
        "post", "After a failure, try to seal it now rather than at the next attempt", gives=shapes.Contract
    )
    def retry(self, request: Request, pk: UUID) -> Response:
        retry_sealing(actor=self.user, contract=contracts.get_contract(self.user, pk))
        return self._show(pk)

    def _show(self, pk: UUID) -> Response:
        return self.show(shapes.Contract, contracts.get_contract(self.user, pk))
