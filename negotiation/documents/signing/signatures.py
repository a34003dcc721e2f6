"""Reading a PDF's digital signatures, and judging their certificates. Nothing here uses the network."""

import asyncio
import base64
import datetime
import logging
from collections.abc import Coroutine
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any, TypedDict, TypeVar

from asn1crypto import x509
from django.conf import settings
from pyhanko.keys import load_certs_from_pemder
from pyhanko.sign.validation import EmbeddedPdfSignature, async_validate_pdf_signature
from pyhanko.sign.validation.pdf_embedded import async_validate_pdf_timestamp
from pyhanko_certvalidator import CertificateValidator, ValidationContext
from pyhanko_certvalidator.errors import PathError, ValidationError

T = TypeVar("T")
CERTIFICATE_SUFFIXES = {".pem", ".crt", ".cer", ".der"}

logger = logging.getLogger(__name__)
# pyHanko logs a traceback for each certificate that it cannot trust, which here is an ordinary answer.
logging.getLogger("pyhanko").setLevel(logging.CRITICAL)


class DigitalSignature(TypedDict):
    """Stored with each version. Trust is not: it is judged when shown, by that day's list."""

    kind: str  # own_seal, seal, signature or timestamp
    name: str
    organisation: str
    issuer: str
    fingerprint: str
    signed_at: str | None
    timestamped: bool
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
    stamp = status if embedded.sig_object_type == "/DocTimeStamp" else status.timestamp_validity
    moment = stamp.timestamp if stamp else status.signer_reported_dt
    if moment and not moment.tzinfo:
        moment = moment.replace(tzinfo=datetime.UTC)
    return {
        "kind": kind,
        "name": _part(certificate.subject, "common_name") or _text(certificate.subject.human_friendly),
        "organisation": _part(certificate.subject, "organization_name"),
        "issuer": _part(certificate.issuer, "common_name") or _text(certificate.issuer.human_friendly),
        "fingerprint": certificate.sha256.hex(),
        "signed_at": moment.isoformat() if moment else None,
        "timestamped": bool(stamp),
        "certificates": [
            base64.b64encode(each.dump()).decode() for each in (certificate, *embedded.other_embedded_certs)
        ],
    }


def _part(name: x509.Name, key: str) -> str:
    value = name.native.get(key, "")
    return _text(", ".join(value) if isinstance(value, list) else value)


def _text(value: str) -> str:
    return "".join(character for character in value[:200] if character.isprintable())


def trusted_roots() -> list[x509.Certificate]:
    """From a file or a folder. What cannot be read is logged and trusts nobody."""
    if not settings.TRUSTED_CERTIFICATES:
        return []
    place = Path(settings.TRUSTED_CERTIFICATES)
    paths = (
        [p for p in place.glob("*") if p.suffix.lower() in CERTIFICATE_SUFFIXES]
        if place.is_dir()
        else [place]
    )
    roots = []
    for path in paths:
        try:
            roots += [root for root in load_certs_from_pemder([path]) if root.subject.native]
        except (OSError, ValueError, TypeError):
            logger.warning("Cannot read the trusted certificates in %s", path)
    return roots


def is_trusted(signature: DigitalSignature, roots: list[x509.Certificate], moment: datetime.datetime) -> bool:
    """`moment` is when we got the file: a signer's own clock proves nothing. Revocation is not checked."""
    if not roots:
        return False
    signer, *others = (x509.Certificate.load(base64.b64decode(each)) for each in signature["certificates"])
    context = ValidationContext(trust_roots=roots, allow_fetching=False, moment=moment)
    try:
        run(CertificateValidator(signer, others, context).async_validate_path())
    except (PathError, ValidationError, ValueError, NotImplementedError):
        return False
    usage = signer.key_usage_value
    return usage is None or bool(usage.native & {"digital_signature", "non_repudiation"})


def judged(signatures: list[DigitalSignature], received_at: datetime.datetime) -> list[dict[str, Any]]:
    """For showing: each signature with `is_trusted`, its time as a datetime, and no certificates."""
    roots = trusted_roots()
    return [
        {key: value for key, value in signature.items() if key != "certificates"}
        | {
            "is_trusted": is_trusted(
                signature, roots, received_at if index else _sealed_at(signature, received_at)
            ),
            "signed_at": signature["signed_at"] and datetime.datetime.fromisoformat(signature["signed_at"]),
        }
        for index, signature in enumerate(signatures)
    ]


def _sealed_at(seal: DigitalSignature, otherwise: datetime.datetime) -> datetime.datetime:
    """The first signature is our own seal, whose clock we do believe."""
    return datetime.datetime.fromisoformat(seal["signed_at"]) if seal["signed_at"] else otherwise
