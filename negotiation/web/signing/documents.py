from uuid import UUID

from django.http import HttpResponse
from django.views.decorators.http import require_safe

from negotiation import access
from negotiation.access.signing import get_version
from negotiation.actions.signing import downloads
from negotiation.models.signing.contracts import ContractVersion
from negotiation.web.requests import Request


@require_safe
def copy_for_signing(request: Request, agreement_id: UUID) -> HttpResponse:
    agreement = access.get_agreement(request.user, agreement_id)
    return downloads.copy_for_signing(actor=request.user, agreement=agreement).download(as_attachment=False)


@require_safe
def terms(request: Request, agreement_id: UUID) -> HttpResponse:
    return downloads.terms(access.get_agreement(request.user, agreement_id)).download()


@require_safe
def stored(request: Request, contract_id: UUID, number: int = ContractVersion.ORIGINAL) -> HttpResponse:
    return downloads.stored(get_version(request.user, contract_id, number)).download()
