"""The contract as HTML, from its terms and signatures alone. The signing page and the PDF share it."""

import datetime
import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import segno
from django.template.loader import render_to_string
from django.utils import timezone, translation
from django.utils.safestring import SafeString, mark_safe
from django.utils.translation import gettext as _
from num2words import num2words

from negotiation import formatting
from negotiation.documents import fonts
from negotiation.documents.negotiating.annexes import annexes
from negotiation.documents.negotiating.terms import Terms, terms_hash
from negotiation.documents.signing import codes
from negotiation.documents.tables import funding_notes, funding_table
from negotiation.models.accounts.people import Role
from negotiation.models.signing.agreements import Signature

# In the order in which they are printed.
SIGNATURE_BOXES = (Role.ADMINISTRATION, Role.MANAGEMENT, Role.MEDICAL_DIRECTION)


@dataclass(frozen=True)
class Sealing:
    code: str
    is_self_issued: bool


@dataclass(frozen=True)
class Document:
    """Terms of no offer make a draft; agreed terms with no sealing, the copy that signers read."""

    terms: Terms
    signatures: Iterable[Signature] = ()
    sealing: Sealing | None = None

    def body(self) -> SafeString:
        return self._render("signing/document/body.html", on_screen=True)

    def whole(self) -> SafeString:
        return self._render("signing/document/pdf.html", on_screen=False)

    def _render(self, template: str, *, on_screen: bool) -> SafeString:
        with translation.override(self.terms["language"]):
            return render_to_string(template, self._context() | {"on_screen": on_screen})

    def _context(self) -> dict[str, Any]:
        terms = fonts.printable(self.terms)
        is_draft = terms["offer"] is None
        return {
            "terms": terms,
            # As text, or it would be printed with a thousands separator.
            "year": str(terms["year"]),
            "start": formatting.day(datetime.date.fromisoformat(terms["term"]["start"])),
            "end": formatting.day(datetime.date.fromisoformat(terms["term"]["end"])),
            "total": formatting.money(terms["result"]["contract"]["total"]),
            "is_draft": is_draft,
            "made_at": f"{timezone.now():%Y-%m-%dT%H:%M:%SZ}",
            "terms_hash": "" if is_draft else terms_hash(self.terms),
            "signers": _signers(self.signatures),
            "clauses": [
                {
                    "ordinal": _ordinal(number),
                    "title": each["title"],
                    "paragraphs": each["text"].split("\n\n"),
                }
                for number, each in enumerate(terms["clauses"], 1)
            ],
            "funding": funding_table(terms),
            "funding_notes": funding_notes(terms),
            "annexes": annexes(terms),
            "seal": self.sealing and _seal(self.sealing),
        }


def _ordinal(number: int) -> str:
    if formatting.language() == "en":
        return str(number)
    feminine = re.sub(r"o\b", "a", num2words(number, lang="es", to="ordinal"))
    return feminine.capitalize()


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
