"""Reading a PDF's digital signatures. Nothing here uses the network."""

import asyncio
import base64
import datetime
import logging
from collections.abc import Coroutine
from concurrent.futures import ThreadPoolExecutor
from typing import Any, TypedDict, TypeVar

from asn1crypto import x509
from pyhanko.sign.general import extract_certificate_info
from pyhanko.sign.validation import EmbeddedPdfSignature, async_validate_pdf_signature
from pyhanko.sign.validation.generic_cms import extract_tst_data_iter
from pyhanko.sign.validation.pdf_embedded import async_validate_pdf_timestamp
from pyhanko_certvalidator import ValidationContext

from negotiation.documents.signing.pdfa import keeps_pdfa

T = TypeVar("T")

# pyHanko logs a traceback for each certificate that it cannot trust, which here is an ordinary answer.
logging.getLogger("pyhanko").setLevel(logging.CRITICAL)


class Timestamp(TypedDict):
    at: str
    certificates: list[str]


class DigitalSignature(TypedDict):
    """Stored with each version. Trust is not: it is judged when shown, by that day's list."""

    kind: str  # own_seal, seal, signature or timestamp
    name: str
    organisation: str
    issuer: str
    fingerprint: str
    signed_at: str | None  # By the signer's clock.
    timestamp: Timestamp | None
    keeps_pdfa: bool
    certificates: list[str]  # DER in base 64, the signer's first


def run(coroutine: Coroutine[Any, Any, T]) -> T:
    """pyHanko is asynchronous. A thread of its own works even if the caller's has an event loop."""
    with ThreadPoolExecutor(1) as pool:
        return pool.submit(asyncio.run, coroutine).result()


def status_of(embedded: EmbeddedPdfSignature) -> Any:
    """Whether the signature fits the bytes that it covers. What came after them is another question."""
    # An empty list, since None would mean the operating system's roots.
    context = ValidationContext(trust_roots=[], allow_fetching=False)
    if embedded.sig_object_type == "/DocTimeStamp":
        return run(async_validate_pdf_timestamp(embedded, context, skip_diff=True))
    return run(async_validate_pdf_signature(embedded, context, skip_diff=True))


def describe(embedded: EmbeddedPdfSignature, status: Any, *, kind: str) -> DigitalSignature:
    certificate = embedded.signer_cert
    moment = getattr(status, "signer_reported_dt", None)
    return {
        "kind": kind,
        "name": _part(certificate.subject, "common_name") or _text(certificate.subject.human_friendly),
        "organisation": _part(certificate.subject, "organization_name"),
        "issuer": _part(certificate.issuer, "common_name") or _text(certificate.issuer.human_friendly),
        "fingerprint": certificate.sha256.hex(),
        "signed_at": _written(moment) if moment else None,
        "timestamp": _timestamp(embedded, status),
        "keeps_pdfa": keeps_pdfa(embedded),
        "certificates": _encoded(certificate, *embedded.other_embedded_certs),
    }


def _timestamp(embedded: EmbeddedPdfSignature, status: Any) -> Timestamp | None:
    is_stamp = embedded.sig_object_type == "/DocTimeStamp"
    stamp = status if is_stamp else status.timestamp_validity
    if not stamp:
        return None
    tokens = [embedded.signed_data] if is_stamp else extract_tst_data_iter(embedded.signer_info, signed=False)
    others = [each for token in tokens for each in extract_certificate_info(token).other_certs]
    return {"at": _written(stamp.timestamp), "certificates": _encoded(stamp.signing_cert, *others)}


def _written(moment: datetime.datetime) -> str:
    return moment.replace(tzinfo=moment.tzinfo or datetime.UTC).isoformat()


def _encoded(*certificates: x509.Certificate) -> list[str]:
    return [base64.b64encode(each.dump()).decode() for each in certificates]


def _part(name: x509.Name, key: str) -> str:
    value = name.native.get(key, "")
    return _text(", ".join(value) if isinstance(value, list) else value)


def _text(value: str) -> str:
    return "".join(character for character in value[:200] if character.isprintable())
