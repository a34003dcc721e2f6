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
from negotiation.documents.signing.terms import Terms, terms_hash
from negotiation.models.accounts.people import Role
from negotiation.models.signing.agreements import Agreement, Signature

# In the order in which they are printed.
SIGNATURE_BOXES = (Role.ADMINISTRATION, Role.MANAGEMENT, Role.MEDICAL_DIRECTION)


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
        """The template's own context. It is given the terms with only characters that can be printed."""

    def body(self) -> SafeString:
        return self._render(self.template, on_screen=True)

    def whole(self) -> SafeString:
        return self._render("signing/document/pdf.html", on_screen=False)

    def _render(self, template: str, *, on_screen: bool) -> SafeString:
        terms = fonts.printable(self.terms)
        with translation.override(terms["language"]):
            context = {
                "terms": terms,
                "title": self.title(),
                "body_template": self.template,
                "on_screen": on_screen,
                # As text, or it would be printed with a thousands separator.
                "year": str(terms["year"]),
                "is_draft": self.is_draft,
                "made_at": f"{timezone.now():%Y-%m-%dT%H:%M:%SZ}",
                "terms_hash": "" if self.is_draft else terms_hash(self.terms),
                "signers": _signers(self.signatures),
                "seal": self.sealing and _seal(self.sealing),
            }
            return render_to_string(template, context | self.content(terms))


def document_of(
    terms: Terms, signatures: Iterable[Signature] = (), sealing: Sealing | None = None
) -> Document:
    """All terms hold `language`, `administration`, `hospital` and `year`; all but a contract's, `kind`."""
    kind = terms.get("kind", Agreement.Kind.CONTRACT)
    return import_string(settings.SIGNABLE_DOCUMENTS[kind]["DOCUMENT"])(terms, signatures, sealing)


def _signers(signatures: Iterable[Signature]) -> list[dict[str, str]]:
    given = {signature.role: signature for signature in signatures}
    return [_signer(role, given.get(role)) for role in SIGNATURE_BOXES]


def _signer(role: Role, signature: Signature | None) -> dict[str, str]:
    capacity, anyone = {
        Role.ADMINISTRATION: (_("For the Administration"), _("whoever signs for the Administration")),
        Role.MANAGEMENT: (_("For the Hospital's Management"), _("whoever signs for its Management")),
        Role.MEDICAL_DIRECTION: (
            _("For the Medical Direction"),
            _("whoever signs for its Medical Direction"),
        ),
    }[role]
    if not signature:
        return {"capacity": capacity, "named": anyone}
    name, office = fonts.printable([signature.name, signature.office])
    moment = timezone.localtime(signature.created_at, timezone.get_default_timezone())
    return {
        "capacity": capacity,
        "named": f"{name} ({office})" if office and office != name else name,
        "name": name,
        "office": office,
        "day": formatting.day(moment.date()),
        "time": f"{moment:%H:%M:%S %Z}",
    }


def _seal(sealing: Sealing) -> dict[str, Any]:
    address, code = codes.verification_address(), codes.grouped(sealing.code)
    qr = segno.make_qr(f"{address}?code={code}", error="m")
    return {
        "code": code,
        "address": address,
        "is_self_issued": sealing.is_self_issued,
        "qr": mark_safe(
            qr.svg_inline(omitsize=True, border=4, title=_("QR code of the verification address"))
        ),
    }
