"""The files that people download: the copy for signing, the terms and the stored versions."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.utils.text import slugify

from negotiation.actions import heavy_work, limits
from negotiation.actions.signing.signatures import require_standing
from negotiation.documents.pdf import render
from negotiation.documents.signing.document import Document, document_of
from negotiation.documents.signing.terms import canonical
from negotiation.files import File
from negotiation.models import Agreement, Negotiation, User
from negotiation.models.signing.contracts import ContractVersion

PDF = "application/pdf"
RENDERINGS = {"limit": 30, "seconds": 600}


def copy_for_signing(*, actor: User, agreement: Agreement) -> File:
    require_standing(agreement)
    document = document_of(agreement.terms, agreement.signatures.all())
    return File(_name(agreement, "-copia.pdf"), PDF, render_for(actor, document))


def terms(agreement: Agreement) -> File:
    """The very bytes that were hashed, so that anyone can check the hash with `sha256sum`."""
    return File(_name(agreement, ".json"), "application/json", canonical(agreement.terms))


def stored(version: ContractVersion) -> File:
    ending = ".pdf" if version.is_original else f"-v{version.number}.pdf"
    return File(_name(version.contract.agreement, ending), PDF, bytes(version.pdf))


def render_for(actor: User, document: Document) -> bytes:
    with rendering(actor):
        return render(document).pdf


@contextmanager
def rendering(actor: User) -> Iterator[None]:
    """Around making a document on request. Being turned away by a busy server is not counted."""
    with heavy_work.place_for(actor):
        limits.hit(f"render:{actor.pk}", **RENDERINGS)
        yield


def file_stem(negotiation: Negotiation, kind: str, amendment: int) -> str:
    ending = {"amendment": f"adenda {amendment}", "settlement": "liquidacion"}.get(kind, "")
    return slugify(f"contrato-programa {negotiation.year} {negotiation.hospital.code} {ending}")


def _name(agreement: Agreement, ending: str) -> str:
    return file_stem(agreement.negotiation, agreement.kind, agreement.amendment) + ending
