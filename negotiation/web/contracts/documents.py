"""The files that people download: previews, the copy for signing, the terms and the stored versions."""

from uuid import UUID

from django.http import HttpResponse
from django.utils.http import content_disposition_header
from django.utils.text import slugify
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from negotiation import access
from negotiation.access.contracts import get_version
from negotiation.actions import limits
from negotiation.contracts.document import Document
from negotiation.contracts.pdf import render
from negotiation.contracts.terms import canonical, preview_terms
from negotiation.errors import Conflict
from negotiation.models import Negotiation
from negotiation.models.contracts import ContractVersion
from negotiation.web.requests import Request

RENDERINGS = {"limit": 30, "seconds": 600}


@require_safe
def preview(request: Request, proposal_id: UUID) -> HttpResponse:
    proposal = access.get_proposal(request.user, proposal_id)
    if not proposal.is_solved:
        raise Conflict(
            "infeasible", _("This proposal has no feasible plan, so there is no contract to preview.")
        )
    return _rendered(request, Document(preview_terms(proposal)), _name(proposal.negotiation, "-borrador.pdf"))


@require_safe
def copy_for_signing(request: Request, agreement_id: UUID) -> HttpResponse:
    agreement = access.get_agreement(request.user, agreement_id)
    if agreement.voided_at:
        raise Conflict("declined", _("This agreement was declined, so it can no longer be signed."))
    document = Document(agreement.terms, agreement.signatures.all())
    return _rendered(request, document, _name(agreement.negotiation, "-copia.pdf"))


@require_safe
def terms(request: Request, agreement_id: UUID) -> HttpResponse:
    """The very bytes that were hashed, so that anyone can check the hash with `sha256sum`."""
    agreement = access.get_agreement(request.user, agreement_id)
    return _file(canonical(agreement.terms), _name(agreement.negotiation, ".json"), "application/json")


@require_safe
def stored(request: Request, contract_id: UUID, number: int = ContractVersion.ORIGINAL) -> HttpResponse:
    return download(get_version(request.user, contract_id, number))


def download(version: ContractVersion) -> HttpResponse:
    ending = ".pdf" if version.is_original else f"-v{version.number}.pdf"
    return _file(bytes(version.pdf), _name(version.contract.agreement.negotiation, ending))


def _rendered(request: Request, document: Document, name: str) -> HttpResponse:
    limits.hit(f"render:{request.user.pk}", **RENDERINGS)
    return _file(render(document).pdf, name, as_attachment=False)


def _name(negotiation: Negotiation, ending: str) -> str:
    return slugify(f"contrato-programa {negotiation.year} {negotiation.hospital.code}") + ending


def _file(
    data: bytes, name: str, kind: str = "application/pdf", *, as_attachment: bool = True
) -> HttpResponse:
    disposition = content_disposition_header(as_attachment, name)
    return HttpResponse(data, content_type=kind, headers={"Content-Disposition": disposition})
