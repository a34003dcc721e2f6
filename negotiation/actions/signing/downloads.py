"""The files that people download: previews, the copy for signing, the terms and the stored versions."""

from django.utils.text import slugify
from django.utils.translation import gettext as _

from negotiation.actions import limits
from negotiation.documents.negotiating.terms import canonical, preview_terms
from negotiation.documents.pdf import render
from negotiation.documents.signing.document import Document
from negotiation.errors import Conflict
from negotiation.files import File
from negotiation.models import Agreement, Negotiation, Proposal, User
from negotiation.models.signing.contracts import ContractVersion

PDF = "application/pdf"
RENDERINGS = {"limit": 30, "seconds": 600}


def preview(*, actor: User, proposal: Proposal) -> File:
    if not proposal.is_solved:
        raise Conflict(
            "infeasible", _("This proposal has no feasible plan, so there is no contract to preview.")
        )
    return File(
        _name(proposal.negotiation, "-borrador.pdf"), PDF, _render(actor, Document(preview_terms(proposal)))
    )


def copy_for_signing(*, actor: User, agreement: Agreement) -> File:
    if agreement.voided_at:
        raise Conflict("declined", _("This agreement was declined, so it can no longer be signed."))
    document = Document(agreement.terms, agreement.signatures.all())
    return File(_name(agreement.negotiation, "-copia.pdf"), PDF, _render(actor, document))


def terms(agreement: Agreement) -> File:
    """The very bytes that were hashed, so that anyone can check the hash with `sha256sum`."""
    return File(_name(agreement.negotiation, ".json"), "application/json", canonical(agreement.terms))


def stored(version: ContractVersion) -> File:
    ending = ".pdf" if version.is_original else f"-v{version.number}.pdf"
    return File(_name(version.contract.agreement.negotiation, ending), PDF, bytes(version.pdf))


def _render(actor: User, document: Document) -> bytes:
    limits.hit(f"render:{actor.pk}", **RENDERINGS)
    return render(document).pdf


def _name(negotiation: Negotiation, ending: str) -> str:
    return slugify(f"contrato-programa {negotiation.year} {negotiation.hospital.code}") + ending
