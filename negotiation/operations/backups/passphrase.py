"""Encrypted backups: the ZIP inside an age file, which the `age` program opens too.

The library takes a passphrase only with the whole content in memory. So no plain copy touches the disk.
"""

import contextlib
import getpass
import io
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import IO

import pyrage

from negotiation.operations.refusal import Refusal
from negotiation.site import environment

VARIABLE = "CONTRATO_BACKUP_PASSPHRASE"
SHORTEST = 12
AGE_HEADER = b"age-encryption.org/v1\n"


def for_new_backup(*, required: bool) -> str:
    """Empty if the backup is to be plain."""
    passphrase = environment.text(VARIABLE)
    if required and not passphrase:
        passphrase = _ask("Passphrase: ")
        if passphrase != _ask("Passphrase again: "):
            raise Refusal("The two passphrases differ; nothing was saved.")
    if (required or passphrase) and len(passphrase) < SHORTEST:
        raise Refusal(f"A backup's passphrase must have at least {SHORTEST} characters.")
    return passphrase


def for_reading(path: Path) -> str:
    with path.open("rb") as file:
        return (environment.text(VARIABLE) or _ask("Passphrase: ")) if _is_encrypted(file) else ""


def _ask(prompt: str) -> str:
    if not (sys.stdin and sys.stdin.isatty()):
        raise Refusal(f"With no terminal to ask on, the encrypted backup's passphrase must be in {VARIABLE}.")
    try:
        return getpass.getpass(prompt).strip()
    except EOFError:
        return ""


def _is_encrypted(file: IO[bytes]) -> bool:
    start = file.read(len(AGE_HEADER))
    file.seek(0)
    return start == AGE_HEADER


@contextlib.contextmanager
def encrypting(file: IO[bytes], passphrase: str) -> Iterator[IO[bytes]]:
    """What is written inside reaches `file` encrypted, or as it is if there is no passphrase."""
    plain = io.BytesIO()
    yield plain if passphrase else file
    if passphrase:
        file.write(pyrage.passphrase.encrypt(plain.getvalue(), passphrase))


@contextlib.contextmanager
def decrypted(path: Path, passphrase: str) -> Iterator[IO[bytes]]:
    with path.open("rb") as file:
        yield io.BytesIO(_decrypt(file.read(), passphrase, path)) if _is_encrypted(file) else file


def _decrypt(content: bytes, passphrase: str, path: Path) -> bytes:
    try:
        return bytes(pyrage.passphrase.decrypt(content, passphrase))
    except (pyrage.DecryptError, OSError) as error:
        # age refuses a key that would take it over 16 seconds to derive.
        if "work parameter" in str(error):
            raise Refusal(
                f"This machine is too slow or too busy to open {path}: try `age --decrypt`."
            ) from None
        raise Refusal(
            f"The passphrase does not open {path}, or it is damaged; nothing was restored."
        ) from None
