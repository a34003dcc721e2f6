"""The certificate that seals: the operator's PKCS#12 file or, with none, one that the installation issues."""

import contextlib
import datetime
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from cryptography import x509
from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.asymmetric import rsa
from cryptography.hazmat.primitives.serialization import (
    Encoding,
    NoEncryption,
    PrivateFormat,
    load_der_private_key,
    pkcs12,
)
from cryptography.x509.oid import NameOID
from django.conf import settings
from django.utils import timezone

from negotiation import encryption
from negotiation.documents.signing.failures import SealingFailed
from negotiation.models.region import Administration
from negotiation.models.signing.contracts import OwnCertificate

OWN_NAME = "Contrato-Programa"
OWN_LIFETIME = datetime.timedelta(days=3650)
RENEW_BEFORE = datetime.timedelta(days=365)


@dataclass(frozen=True)
class SealIdentity:
    key: Any
    certificate: x509.Certificate
    chain: list[x509.Certificate]
    is_own: bool


def seal_identity() -> SealIdentity:
    """A configured certificate that does not work is a failure, never a reason to use our own."""
    return configured_identity() if settings.SEAL_CERTIFICATE else _own_identity()


def configured_identity() -> SealIdentity:
    try:
        data = Path(settings.SEAL_CERTIFICATE).read_bytes()
    except OSError as error:
        raise SealingFailed("certificate_missing") from error
    try:
        key, certificate, chain = pkcs12.load_key_and_certificates(
            data, settings.SEAL_PASSWORD.encode() or None
        )
    except ValueError as error:
        raise SealingFailed("certificate_unreadable") from error
    if key is None or certificate is None:
        raise SealingFailed("certificate_unreadable")
    _check_usable(certificate)
    return SealIdentity(key, certificate, chain, is_own=False)


def _check_usable(certificate: x509.Certificate) -> None:
    if certificate.not_valid_after_utc < timezone.now():
        raise SealingFailed("certificate_expired")
    if certificate.not_valid_before_utc > timezone.now():
        raise SealingFailed("certificate_not_yet_valid")
    with contextlib.suppress(x509.ExtensionNotFound):
        usage = certificate.extensions.get_extension_for_class(x509.KeyUsage).value
        if not (usage.digital_signature or usage.content_commitment):
            raise SealingFailed("certificate_not_for_signing")


def _own_identity() -> SealIdentity:
    latest = OwnCertificate.objects.order_by("generation").last()
    if latest:
        # After a restore under another secret key the old private key is lost. Only new seals need one.
        with contextlib.suppress(encryption.Undecryptable):
            identity = _open(latest)
            if identity.certificate.not_valid_after_utc > timezone.now() + RENEW_BEFORE:
                return identity
    # If two workers get here at once, both end up with the certificate of the first.
    generation = latest.generation + 1 if latest else 1
    return _open(OwnCertificate.objects.get_or_create(generation=generation, defaults=_issue())[0])


def _open(row: OwnCertificate) -> SealIdentity:
    key = load_der_private_key(encryption.decrypt(row.encrypted_key), password=None)
    return SealIdentity(key, x509.load_pem_x509_certificate(row.certificate.encode()), [], is_own=True)


def _issue() -> dict[str, str]:
    key = rsa.generate_private_key(public_exponent=65537, key_size=3072)
    # X.509 allows 64 bytes in each part of a name.
    organisation = Administration.current_name().encode()[:64].decode(errors="ignore")
    name = x509.Name(
        [
            x509.NameAttribute(NameOID.ORGANIZATION_NAME, organisation),
            x509.NameAttribute(NameOID.COMMON_NAME, OWN_NAME),
        ]
    )
    certificate = (
        x509.CertificateBuilder()
        .subject_name(name)
        .issuer_name(name)
        .public_key(key.public_key())
        .serial_number(x509.random_serial_number())
        .not_valid_before(timezone.now() - datetime.timedelta(hours=1))
        .not_valid_after(timezone.now() + OWN_LIFETIME)
        .add_extension(x509.BasicConstraints(ca=False, path_length=None), critical=True)
        .add_extension(_only_signing(), critical=True)
        .add_extension(x509.SubjectKeyIdentifier.from_public_key(key.public_key()), critical=False)
        .sign(key, hashes.SHA256())
    )
    secret = key.private_bytes(Encoding.DER, PrivateFormat.PKCS8, NoEncryption())
    return {
        "certificate": certificate.public_bytes(Encoding.PEM).decode(),
        "encrypted_key": encryption.encrypt(secret),
    }


def _only_signing() -> x509.KeyUsage:
    return x509.KeyUsage(
        digital_signature=True,
        content_commitment=True,
        key_encipherment=False,
        data_encipherment=False,
        key_agreement=False,
        key_cert_sign=False,
        crl_sign=False,
        encipher_only=False,
        decipher_only=False,
    )
