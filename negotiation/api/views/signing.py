from uuid import UUID

from django.http import HttpResponse
from django.utils.translation import gettext as _
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from negotiation import access
from negotiation.access import Permission, signing
from negotiation.actions.signing import downloads, signatures
from negotiation.actions.signing.outside_signatures import add_signed_version
from negotiation.actions.signing.sealing import retry_sealing
from negotiation.api.base import Endpoint, documented, route
from negotiation.api.serializers import signing as serializers
from negotiation.api.serializers.common import ReasonInput
from negotiation.errors import Conflict
from negotiation.models import Agreement


class Agreements(Endpoint):
    @documented(
        "Agreed terms, newest first", gives=serializers.AgreementSummary, query=serializers.AgreementQuery
    )
    def list(self, request: Request) -> Response:
        rows = access.agreements(self.user).defer("terms").order_by("-created_at", "id")
        return self.show_filtered(serializers.AgreementSummary, rows, serializers.AgreementQuery)

    @documented("An agreement with its terms and signatures", gives=serializers.Agreement)
    def retrieve(self, request: Request, pk: UUID) -> Response:
        return self._show(pk)

    @route("get", "Its terms as a PDF, to read before signing", gives="application/pdf")
    def pdf(self, request: Request, pk: UUID) -> HttpResponse:
        return downloads.copy_for_signing(
            actor=self.user, agreement=access.get_agreement(self.user, pk)
        ).download()

    @route("get", "The very bytes whose SHA-256 is `terms_hash`", gives="application/octet-stream")
    def terms(self, request: Request, pk: UUID) -> HttpResponse:
        file = downloads.terms(access.get_agreement(self.user, pk))
        return file._replace(content_type="application/octet-stream").download()

    @route("post", "Sign it for your role", takes=serializers.SignatureInput, gives=serializers.Agreement)
    def sign(self, request: Request, pk: UUID) -> Response:
        """A token alone cannot sign: the password, and the second factor, are asked again."""
        signatures.sign(
            actor=self.user, agreement=self._agreement(pk), **self.body(serializers.SignatureInput)
        )
        return self._show(pk)

    @route(
        "post",
        "Decline it, which voids its signatures and reopens the talks",
        takes=ReasonInput,
        gives=serializers.Agreement,
    )
    def decline(self, request: Request, pk: UUID) -> Response:
        signatures.decline(actor=self.user, agreement=self._agreement(pk), **self.body(ReasonInput))
        return self._show(pk)

    def _show(self, pk: UUID) -> Response:
        return self.show(serializers.Agreement, access.get_agreement(self.user, pk))

    def _agreement(self, pk: UUID) -> Agreement:
        agreement = access.get_agreement(self.user, pk)
        self.seats.at(agreement.negotiation.hospital_id).require(Permission.SIGN)
        return agreement


class Contracts(Endpoint):
    @documented("Signed contracts, newest first", gives=serializers.Contract, query=serializers.ContractQuery)
    def list(self, request: Request) -> Response:
        rows = signing.contracts(self.user).order_by("-created_at", "id")
        return self.show_filtered(serializers.Contract, rows, serializers.ContractQuery)

    @documented("A contract with its signatures and versions", gives=serializers.Contract)
    def retrieve(self, request: Request, pk: UUID) -> Response:
        return self._show(pk)

    @route("get", "Download its PDF", gives="application/pdf", query=serializers.VersionQuery)
    def pdf(self, request: Request, pk: UUID) -> HttpResponse:
        """It is sealed in the background, seconds after the last signature. Until then: 409 `not_sealed`."""
        contract = signing.get_contract(self.user, pk)
        number = self.query(serializers.VersionQuery)["version"]
        if not contract.is_sealed:
            raise Conflict("not_sealed", _("The contract's PDF is not ready yet. Try again in a moment."))
        return downloads.stored(signing.get_version(self.user, pk, number)).download()

    @route(
        "post",
        "Add a copy signed with a personal certificate",
        takes=serializers.SignedCopyInput,
        gives=serializers.Contract,
        parser=MultiPartParser,
    )
    def versions(self, request: Request, pk: UUID) -> Response:
        contract = signing.get_contract(self.user, pk)
        self.seats.at(contract.agreement.negotiation.hospital_id).require(Permission.SIGN)
        add_signed_version(
            actor=self.user, contract=contract, data=self.body(serializers.SignedCopyInput)["file"].read()
        )
        return self._show(pk)

    @route(
        "post",
        "After a failure, try to seal it now rather than at the next attempt",
        gives=serializers.Contract,
    )
    def retry(self, request: Request, pk: UUID) -> Response:
        retry_sealing(actor=self.user, contract=signing.get_contract(self.user, pk))
        return self._show(pk)

    def _show(self, pk: UUID) -> Response:
        return self.show(serializers.Contract, signing.get_contract(self.user, pk))
