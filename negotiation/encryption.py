"""Secrets kept in the database, unreadable without the installation's secret key."""

import base64
import os

from cryptography.exceptions import InvalidTag
from cryptography.fernet import Fernet, InvalidToken
from cryptography.hazmat.primitives.ciphers.aead import AESGCM
from django.utils.crypto import salted_hmac

NONCE_BYTES = 12


class Undecryptable(Exception):
    """Encrypted under another secret key, or damaged."""


def encrypt(data: bytes) -> str:
    """The result is ASCII."""
    return _fernet().encrypt(data).decode()


def decrypt(token: str | bytes) -> bytes:
    try:
        return _fernet().decrypt(token)
    except InvalidToken:
        raise Undecryptable("This was encrypted under another secret key.") from None


def encrypt_short(data: bytes) -> str:
    """For a column too narrow for `encrypt`: 20 bytes take 64 characters."""
    nonce = os.urandom(NONCE_BYTES)
    return base64.b64encode(nonce + AESGCM(_derive("short")).encrypt(nonce, data, None)).decode()


def decrypt_short(token: str) -> bytes:
    try:
        data = base64.b64decode(token)
        return AESGCM(_derive("short")).decrypt(data[:NONCE_BYTES], data[NONCE_BYTES:], None)
    except (InvalidTag, ValueError):
        raise Undecryptable("This was encrypted under another secret key.") from None


def key_fingerprint() -> str:
    """Tells one secret key from another, and gives nothing of it away."""
    return _derive("fingerprint").hex()


def _fernet() -> Fernet:
    return Fernet(base64.urlsafe_b64encode(_derive("encryption")))


def _derive(purpose: str) -> bytes:
    # Stored data depends on this exact derivation.
    return salted_hmac("contrato-programa", purpose, algorithm="sha256").digest()
