"""A signable document as HTML, from its terms and signatures alone. The signing page and the PDF share it."""

from abc import ABC, abstractmethod
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, ClassVar

import segno
from django.conf import settings
from django.template.loader import render_to_string
from django.utils import timezone, translation
from django.utils.module_loading import import_string
from django.utils.safestring import SafeString, mark_safe
from django.utils.translation import gettext as _

from negotiation import formatting
from negotiation.documents import fonts
from negotiation.documents.signing import codes
from negotiation.documents.signing.slots import filled, slots_for
from negotiation.documents.signing.terms import Terms, terms_hash
from negotiation.models.accounts.people import Role
from negotiation.models.signing.agreements import Agreement, Signature
from negotiation.wording.evidence import describe_evidence

# In the order in which they are printed.
SIGNATURE_BOXES = (Role.ADMINISTRATION, Role.MANAGEMENT, Role.MEDICAL_DIRECTION)
SIGNATURES = "signing/document/signatures.html"
MARGINS = "signing/document/margins.html"
SEAL_MEANING = "signing/seal_meaning.html"


@dataclass(frozen=True)
class Sealing:
    code: str
    is_self_issued: bool


@dataclass(frozen=True)
class Document(ABC):
    """What every kind shares. Each kind's class is named in the setting SIGNABLE_DOCUMENTS."""

    # It extends signing/document/body.html.
    template: ClassVar[str]

    terms: Terms
    signatures: Iterable[Signature] = ()
    # With none, this is the copy that signers read.
    sealing: Sealing | None = None

    @property
    def is_draft(self) -> bool:
        """Whether it is a preview, which nobody has agreed to."""
        return False

    @abstractmethod
    def title(self) -> str: ...

    @abstractmethod
    def summary(self) -> str:
        """One line for pages, in the reader's language, with the figure that matters most."""

    @abstractmethod
    def content(self, terms: Terms) -> dict[str, Any]:
        """The template's own context, from the terms alone. They come with only printable characters."""

    def late(self) -> dict[str, Any]:
        """The texts that are known only after the terms are frozen, in the same shape before and after."""
        return {
            "terms_hash": "" if self.is_draft else terms_hash(self.terms),
            "signers": _signers(self.signatures),
            "seal": _seal(self.sealing),
        }

    def printed(self) -> dict[str, str]:
        """All of the sealed document as HTML, as this version words it, with slots for what comes late."""
        with translation.override(self.terms["language"]):
            slots = slots_for(self.late() | {"signature_block": "", "seal_meaning": ""})
            context = self._context(slots | {"is_sealed": True})
            content = self.content(self._printable(but={"printed"}))
            return {
                "body": render_to_string(self.template, context | content),
                "signatures": render_to_string(SIGNATURES, context),
                "margins": render_to_string(MARGINS, context),
                "seal": render_to_string(SEAL_MEANING),
                "self_issued_seal": render_to_string(SEAL_MEANING, {"is_self_issued": True}),
            }

    def body(self) -> SafeString:
        return self._parts()["body"]

    def whole(self) -> SafeString:
        with translation.override(self.terms["language"]):
            made_at = f"{timezone.now():%Y-%m-%dT%H:%M:%SZ}"
            context = self._context({"made_at": made_at}) | self._parts()
            return render_to_string("signing/document/pdf.html", context)

    def _parts(self) -> dict[str, SafeString]:
        # Previews and the first release's terms hold no wording, and another kind's holds not this one's.
        is_frozen = "printed" in self.terms and type(self) is _class_for(self.terms)
        printed = self.terms["printed"] if is_frozen else self.printed()
        with translation.override(self.terms["language"]):
            late = self.late()
            if self.sealing:
                meaning = printed["self_issued_seal" if self.sealing.is_self_issued else "seal"]
                late["seal_meaning"] = mark_safe(meaning)
                block, margins = (filled(printed[part], late) for part in ("signatures", "margins"))
            else:
                block, margins = (
                    render_to_string(each, self._context(late)) for each in (SIGNATURES, MARGINS)
                )
        return {"body": filled(printed["body"], late | {"signature_block": block}), "margins": margins}

    def _context(self, late: dict[str, Any]) -> dict[str, Any]:
        return late | {
            # Only `content` reads the bulky parts, and copying them takes tens of megabytes.
            "terms": self._printable(but={"printed", "scenario", "result"}),
            "title": self.title(),
            # As text, or it would be printed with a thousands separator.
            "year": str(self.terms["year"]),
            "is_draft": self.is_draft,
        }

    def _printable(self, *, but: set[str]) -> Terms:
        return fonts.printable({key: value for key, value in self.terms.items() if key not in but})


def document_of(
    terms: Terms, signatures: Iterable[Signature] = (), sealing: Sealing | None = None
) -> Document:
    """All terms hold `language`, `administration`, `hospital` and `year`; all but a contract's, `kind`."""
    return _class_for(terms)(terms, signatures, sealing)


def _class_for(terms: Terms) -> type[Document]:
    return import_string(settings.SIGNABLE_DOCUMENTS[terms.get("kind", Agreement.Kind.CONTRACT)]["DOCUMENT"])


def with_printed(terms: Terms) -> Terms:
    """Terms ready to be hashed: with their document's wording, which no upgrade can then change."""
    return terms | {"printed": document_of(terms).printed()}


def _signers(signatures: Iterable[Signature]) -> list[dict[str, str]]:
    given = {signature.role: signature for signature in signatures}
    return [_signer(role, given.get(role)) for role in SIGNATURE_BOXES]


def _signer(role: Role, signature: Signature | None) -> dict[str, str]:
    if not signature:
        anyone = {
            Role.ADMINISTRATION: _("whoever signs for the Administration"),
            Role.MANAGEMENT: _("whoever signs for its Management"),
            Role.MEDICAL_DIRECTION: _("whoever signs for its Medical Direction"),
        }
        return {"named": anyone[role], "name": "", "office": "", "day": "", "time": "", "evidence": ""}
    name, office = fonts.printable([signature.name, signature.office])
    moment = timezone.localtime(signature.created_at, timezone.get_default_timezone())
    return {
        "named": f"{name} ({office})" if office and office != name else name,
        "name": name,
        "office": office,
        "evidence": fonts.printable(describe_evidence(signature)),
        "day": formatting.day(moment.date()),
        "time": f"{moment:%H:%M:%S %Z}",
    }


def _seal(sealing: Sealing | None) -> dict[str, str]:
    if not sealing:
        return {"code": "", "address": "", "qr": ""}
    address, code = codes.verification_address(), codes.grouped(sealing.code)
    qr = segno.make_qr(f"{address}?code={code}", error="m")
    return {
        "code": code,
        "address": address,
        "qr": mark_safe(
            qr.svg_inline(omitsize=True, border=4, title=_("QR code of the verification address"))
        ),
    }
