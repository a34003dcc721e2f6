"""Preparing an installation, and telling a ready one from one that must not be started."""

import os
import secrets
import tempfile
from pathlib import Path

from django.conf import settings
from django.core.exceptions import ImproperlyConfigured

from negotiation import encryption
from negotiation.actions.accounts import second_factor
from negotiation.models.accounts.people import User
from negotiation.models.operations import Installation
from negotiation.operations import schema
from negotiation.operations.refusal import Refusal


def prepare(*, demo: bool, replace_lost_key: bool = False) -> None:
    """Safe to repeat. Every refusal comes before the first change."""
    refuse_other_kind(demo=demo)
    schema.refuse_newer_database()
    if not replace_lost_key and (problem := key_problem()):
        raise Refusal(problem)
    make_data_dir()
    if demo:
        demo_password()
    if not has_secret_key():
        settings.SECRET_KEY = _keep_secret(settings.SECRET_KEY_FILE, secrets.token_urlsafe(48))
    schema.upgrade()
    second_factor.encrypt_plain_keys()
    Installation.objects.update_or_create(
        id=1, defaults={"is_demo": demo, "key_fingerprint": encryption.key_fingerprint()}
    )


def require_ready() -> None:
    schema.refuse_newer_database()
    if _recorded("is_demo") is None:
        raise Refusal(f"Nothing is set up in {describe_database()}: run `contrato setup` first.")
    if not schema.is_current():
        raise Refusal("The database is older than this version: run `contrato setup` to upgrade it.")
    if problem := key_problem():
        raise Refusal(problem)


def refuse_other_kind(*, demo: bool) -> None:
    """The demo's password is printed for anyone to read, so its data and real data never meet."""
    if holds_demo() in (None, demo):
        return
    other = (
        "another DATABASE_URL and CONTRATO_DATA_DIR" if _uses_postgresql() else "another CONTRATO_DATA_DIR"
    )
    if demo:
        raise Refusal(f"This is a real installation, which the demo will not touch: give it {other}.")
    raise Refusal(f"This is the demo's data: use `contrato demo`, or {other} for a real installation.")


def holds_demo() -> bool | None:
    """None where there is nothing yet."""
    if (recorded := _recorded("is_demo")) is not None:
        return bool(recorded)
    if has_people():
        return False
    if _demo_password_file().exists():
        return True
    # A key with no data beside it belongs to an installation on PostgreSQL.
    return False if settings.SECRET_KEY_FILE.exists() else None


def key_problem() -> str:
    fingerprint = _recorded("key_fingerprint")
    if fingerprint is None or (has_secret_key() and fingerprint == encryption.key_fingerprint()):
        return ""
    return (
        f"This data needs the secret key that it was made with: put it in {settings.SECRET_KEY_FILE} or in "
        "CONTRATO_SECRET_KEY or, if it is lost, run `contrato setup --replace-lost-key`."
    )


def has_secret_key() -> bool:
    try:
        return bool(settings.SECRET_KEY)
    except ImproperlyConfigured:
        return False


def has_people() -> bool:
    return _has_tables() and User.objects.exists()


def describe_database() -> str:
    name = settings.DATABASES["default"]["NAME"]
    return f"the PostgreSQL database {name}" if _uses_postgresql() else str(settings.DATA_DIR)


def make_data_dir() -> None:
    # With the key in the environment, a machine on PostgreSQL needs no folder at all.
    if not (_uses_postgresql() and has_secret_key()):
        settings.DATA_DIR.mkdir(mode=0o700, parents=True, exist_ok=True)


def demo_password() -> str:
    file = _demo_password_file()
    file.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
    return _keep_secret(file, "-".join(secrets.token_hex(2) for _ in range(4)))


def _demo_password_file() -> Path:
    return settings.DATA_DIR / "demo_password"


def _keep_secret(file: Path, candidate: str) -> str:
    """Return the file's secret, first writing `candidate` if it has none: whole, and for its owner only."""
    if not file.exists():
        with tempfile.NamedTemporaryFile("w", dir=file.parent, delete=False) as draft:
            draft.write(candidate + "\n")
            draft.flush()
            os.fsync(draft.fileno())
        Path(draft.name).replace(file)
    return file.read_text().strip()


def _recorded(field: str) -> object:
    # One column at a time, since this also reads databases that are not upgraded yet.
    return Installation.objects.values_list(field, flat=True).first() if _has_tables() else None


def _has_tables() -> bool:
    return ("negotiation", "0001_initial") in schema.applied()


def _uses_postgresql() -> bool:
    return "postgresql" in str(settings.DATABASES["default"]["ENGINE"])
