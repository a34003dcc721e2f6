"""Is this file a contract of this installation, unaltered?

The answer rests on the stored bytes and not on any certificate, so it outlives a change of
certificate, its expiry and a move to another server.
"""

import enum
import hashlib
import re
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, field
from typing import IO, Any

from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from negotiation.documents.signing import codes
from negotiation.documents.signing.additions import added_signatures
from negotiation.documents.signing.reader import Reader
from negotiation.documents.signing.seal import FIELD_PREFIX
from negotiation.documents.signing.signatures import DigitalSignature, describe, status_of
from negotiation.documents.signing.trust import judged
from negotiation.errors import Invalid
from negotiation.models.signing.contracts import Contract, ContractVersion

MAX_MEGABYTES = 15
MAX_BYTES = MAX_MEGABYTES * 1024 * 1024
NO_LONGER_PDFA = gettext_lazy(
    "This version is no longer PDF/A, the format for long-term archiving. That does not affect its "
    "signatures. The usual cause is a visible one whose font is not embedded: an invisible one avoids it."
)
_SEAL_FIELD = re.compile(rf"\({FIELD_PREFIX}({codes.PATTERN})\)".encode())


class Outcome(enum.StrEnum):
    STORED = "stored"
    SIGNED_ELSEWHERE = "signed_elsewhere"
    ALTERED = "altered"
    UNKNOWN = "unknown"


@dataclass(frozen=True)
class Verdict:
    outcome: Outcome
    explanation: str
    # These three are given for an authentic file alone.
    contract: Contract | None = None
    version: ContractVersion | None = None
    signatures: list[DigitalSignature] = field(default_factory=list)

    @property
    def is_authentic(self) -> bool:
        return self.outcome in {Outcome.STORED, Outcome.SIGNED_ELSEWHERE}

    @property
    def judged_signatures(self) -> list[dict[str, Any]]:
        return judged(self.signatures, self.version.created_at if self.version else timezone.now())

    @property
    def headline(self) -> str:
        if self.is_authentic:
            return _("This is a contract of this installation, unaltered.")
        if self.outcome == Outcome.ALTERED:
            return _("This file has been altered. Do not rely on it.")
        return _("This file is not a sealed contract of this installation.")


def signatures_of(version: ContractVersion) -> list[DigitalSignature]:
    """The first release stored nothing of a timestamp's authority or of PDF/A, so read its files again."""
    stored = version.signatures
    if all("timestamp" in each for each in stored):
        return list(stored)
    embedded = Reader(bytes(version.pdf)).embedded_signatures
    return [
        describe(each, status_of(each), kind=old["kind"]) for each, old in zip(embedded, stored, strict=True)
    ]


def is_pdfa(version: ContractVersion) -> bool:
    return version.is_original or all(each["keeps_pdfa"] for each in signatures_of(version))


def read_limited(file: IO[bytes]) -> bytes:
    """Enough for `check_pdf` to tell that a file is too large, without holding all of it."""
    return file.read(MAX_BYTES + 1)


def check_pdf(data: bytes) -> None:
    if len(data) > MAX_BYTES:
        message = _("The file is larger than %(limit)s MB.") % {"limit": MAX_MEGABYTES}
        raise Invalid.at("file", "too_large", message)
    if b"%PDF-" not in data[:1024]:
        raise Invalid.at("file", "not_a_pdf", _("This file is not a PDF."))
    if b"%%EOF" not in data:
        raise Invalid.at("file", "broken", _("This PDF is damaged or incomplete. Download it again."))


def verify_file(data: bytes, while_parsing: AbstractContextManager[None] | None = None) -> Verdict:
    """Only a file that starts with a sealed original, byte for byte, is ever given to the PDF parser."""
    versions = ContractVersion.objects.select_related("contract__agreement")
    if version := versions.filter(sha256=hashlib.sha256(data).hexdigest()).first():
        explanation = _("It is identical, byte for byte, to the file kept here.")
        return Verdict(Outcome.STORED, explanation, version.contract, version, signatures_of(version))
    named = _SEAL_FIELD.search(data[:MAX_BYTES])
    original = (
        named and versions.filter(contract__code=named[1].decode(), number=ContractVersion.ORIGINAL).first()
    )
    if not original or len(data) > MAX_BYTES:
        check_pdf(data)
        explanation = _(
            "It may be a draft, a scanned or converted copy, an altered file or another installation's "
            "contract. If it shows a verification code, use the code to get the original."
        )
        return Verdict(Outcome.UNKNOWN, explanation)
    return _compare(data, original, while_parsing or nullcontext())


def _compare(data: bytes, original: ContractVersion, while_parsing: AbstractContextManager[None]) -> Verdict:
    if not data.startswith(bytes(original.pdf)):
        explanation = _(
            "It bears the seal of one of this installation's contracts, but its content is not what was "
            "sealed. Use its verification code to get the original."
        )
        return Verdict(Outcome.ALTERED, explanation)
    try:
        with while_parsing:
            added = added_signatures(data, bytes(original.pdf), original.printed_areas)
    except Invalid as refusal:
        return Verdict(Outcome.ALTERED, refusal.message)
    explanation = _("It is the sealed original with valid signatures added. This version is not kept here.")
    return Verdict(
        Outcome.SIGNED_ELSEWHERE, explanation, original.contract, None, signatures_of(original) + added
    )
