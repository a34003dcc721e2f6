from uuid import UUID

from django.http import HttpResponse
from django.utils.http import content_disposition_header
from django.views.decorators.http import require_safe

from negotiation import access
from negotiation.access.contracts import get_version
from negotiation.actions import documents
from negotiation.models.contracts import ContractVersion
from negotiation.web.requests import Request


@require_safe
def preview(request: Request, proposal_id: UUID) -> HttpResponse:
    proposal = access.get_proposal(request.user, proposal_id)
    return send(documents.preview(actor=request.user, proposal=proposal), as_attachment=False)


@require_safe
def copy_for_signing(request: Request, agreement_id: UUID) -> HttpResponse:
    agreement = access.get_agreement(request.user, agreement_id)
    return send(documents.copy_for_signing(actor=request.user, agreement=agreement), as_attachment=False)


@require_safe
def terms(request: Request, agreement_id: UUID) -> HttpResponse:
    return send(documents.terms(access.get_agreement(request.user, agreement_id)))


@require_safe
def stored(request: Request, contract_id: UUID, number: int = ContractVersion.ORIGINAL) -> HttpResponse:
    return send(documents.stored(get_version(request.user, contract_id, number)))


def send(file: documents.File, *, as_attachment: bool = True) -> HttpResponse:
    disposition = content_disposition_header(as_attachment, file.name)
    return HttpResponse(
        file.data, content_type=file.content_type, headers={"Content-Disposition": disposition}
    )
