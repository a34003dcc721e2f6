"""Settings that are each valid, but together make an unsafe installation."""

from pathlib import Path
from typing import Any

from django.conf import settings
from django.core import checks


def check_deployment(**kwargs: Any) -> list[checks.CheckMessage]:
    found: list[checks.CheckMessage] = []
    if settings.DEBUG and not settings.SITE_IS_LOCAL:
        message = "CONTRATO_DEBUG shows one side's data to the other: unset it on a site that others reach."
        found.append(checks.Error(message, id="contrato.E001"))
    if not settings.SITE_IS_LOCAL and not settings.SITE_URL.startswith("https://"):
        message = "CONTRATO_URL is not https://, so passwords and proposals cross the network in the clear."
        found.append(checks.Warning(message, id="contrato.W001"))
    if settings.SITE_URL.startswith("https://") and not settings.TRUSTED_PROXIES:
        message = "With CONTRATO_PROXIES=0, everyone behind the proxy shares one limit on failed log-ins."
        found.append(checks.Warning(message, id="contrato.W002"))
    if _is_open_to_others(settings.SECRET_KEY_FILE):
        message = f"Other users can read {settings.SECRET_KEY_FILE}: run chmod 600 on it."
        found.append(checks.Warning(message, id="contrato.W003"))
    return found + (_check_seal() if settings.SEAL_CERTIFICATE else [])


def _check_seal() -> list[checks.CheckMessage]:
    # Imported here, so that no other command waits for the PDF libraries to load.
    from negotiation.documents.signing.certificates import configured_identity
    from negotiation.documents.signing.failures import SealingFailed

    try:
        configured_identity()
    except SealingFailed as failure:
        if failure.code in ("certificate_missing", "certificate_unreadable"):
            message = "CONTRATO_SEAL_CERTIFICATE must be a PKCS #12 file that CONTRATO_SEAL_PASSWORD opens."
            return [checks.Error(message, id="contrato.E002")]
        # An expired certificate delays seals; it must not keep the server from starting again.
        reason = failure.code.replace("_", " ")
        return [checks.Warning(f"CONTRATO_SEAL_CERTIFICATE cannot seal now: {reason}.", id="contrato.W004")]
    return []


def _is_open_to_others(file: Path) -> bool:
    try:
        return bool(file.stat().st_mode & 0o077)
    except OSError:
        return False
