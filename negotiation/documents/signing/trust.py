"""Whose certificates, and whose times, this installation believes. Nothing here uses the network."""

import base64
import logging
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any

from asn1crypto import x509
from django.conf import settings
from pyhanko.keys import load_certs_from_pemder
from pyhanko_certvalidator import CertificateValidator, ValidationContext
from pyhanko_certvalidator.errors import PathError, ValidationError

from negotiation.documents.signing.signatures import DigitalSignature, Timestamp, run

CERTIFICATE_SUFFIXES = {".pem", ".crt", ".cer", ".der"}
# How far a timestamp server's clock may be from ours.
CLOCK_SKEW = timedelta(minutes=5)

logger = logging.getLogger(__name__)


def judged(signatures: list[DigitalSignature], received_at: datetime) -> list[dict[str, Any]]:
    """A file's signatures, the seal first, for showing. `received_at` is when we got the file.

    `existed_at` is when each is known to have existed, and its certificate is judged at that moment. No
    signer's own clock proves anything, but ours.
    """
    if not signatures:
        return []
    roots, sealed_at = trusted_roots(), _read(signatures[0]["signed_at"]) or received_at
    existed_at, found = received_at, []
    # A later timestamp covers the earlier signatures too.
    for index, signature in reversed(list(enumerate(signatures))):
        window = (sealed_at, received_at) if index else (sealed_at - CLOCK_SKEW, sealed_at)
        stamped_at, claimed = _believed(signature["timestamp"], roots, *window), _read(signature["signed_at"])
        existed_at = (stamped_at or existed_at) if index else sealed_at
        shown = {
            "is_trusted": _is_trusted(signature["certificates"], roots, existed_at),
            "existed_at": existed_at,
            "signed_at": stamped_at or (claimed if claimed and claimed >= sealed_at else None),
            "timestamped": bool(stamped_at),
            "has_ignored_timestamp": bool(signature["timestamp"]) and not stamped_at,
        }
        found.append({**signature, **shown})
    return found[::-1]


def _read(moment: str | None) -> datetime | None:
    return datetime.fromisoformat(moment) if moment else None


def _believed(
    stamp: Timestamp | None, roots: list[x509.Certificate], earliest: datetime, received_at: datetime
) -> datetime | None:
    """The authority is judged by our clock: by its own, an expired one could vouch for itself."""
    if not stamp or not _is_trusted(stamp["certificates"], roots, received_at, purpose="time_stamping"):
        return None
    moment = datetime.fromisoformat(stamp["at"])
    return moment if earliest <= moment <= received_at + CLOCK_SKEW else None


def _is_trusted(chain: list[str], roots: list[x509.Certificate], moment: datetime, purpose: str = "") -> bool:
    """Revocation is not checked."""
    if not roots:
        return False
    signer, *others = (x509.Certificate.load(base64.b64decode(each)) for each in chain)
    context = ValidationContext(trust_roots=roots, allow_fetching=False, moment=moment)
    try:
        run(CertificateValidator(signer, others, context).async_validate_path())
    except (PathError, ValidationError, ValueError, NotImplementedError):
        return False
    usage, purposes = signer.key_usage_value, signer.extended_key_usage_value
    if purpose and not (purposes and purpose in purposes.native):
        return False
    return usage is None or bool(usage.native & {"digital_signature", "non_repudiation"})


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
