"""Strict readers of environment variables. A wrong value raises one plain sentence."""

import difflib
import ipaddress
import os
import re
import zoneinfo
from dataclasses import dataclass
from email.utils import parseaddr
from pathlib import Path
from typing import Any
from urllib.parse import SplitResult, unquote, urlsplit

import dj_database_url

PREFIX = "CONTRATO_"
KNOWN = (
    "CONTRATO_ADMIN_PASSWORD",
    "CONTRATO_BACKUP_PASSPHRASE",
    "CONTRATO_DATA_DIR",
    "CONTRATO_DEBUG",
    "CONTRATO_DEMO_PASSWORD",
    "CONTRATO_HELP_CONTACT",
    "CONTRATO_IDLE_MINUTES",
    "CONTRATO_MAIL_FROM",
    "CONTRATO_OIDC_CLIENT_ID",
    "CONTRATO_OIDC_CLIENT_SECRET",
    "CONTRATO_OIDC_ISSUER",
    "CONTRATO_PASSWORDS",
    "CONTRATO_PROXIES",
    "CONTRATO_REQUIRE_SECOND_FACTOR",
    "CONTRATO_SEAL_CERTIFICATE",
    "CONTRATO_SEAL_PASSWORD",
    "CONTRATO_SECRET_KEY",
    "CONTRATO_SMTP_URL",
    "CONTRATO_TIMESTAMP_URL",
    "CONTRATO_TIME_ZONE",
    "CONTRATO_TRUSTED_CERTIFICATES",
    "CONTRATO_URL",
)
CHECKOUT = Path(__file__).resolve().parents[2]
IN_CHECKOUT = (CHECKOUT / "manage.py").is_file() and (CHECKOUT / "templates").is_dir()
SMTP_PORTS = {"smtp": 25, "smtp+starttls": 587, "smtps": 465}


class WrongSetting(Exception):
    """Not ImproperlyConfigured, which Django swallows at start and reports later as something else."""


def text(name: str, default: str = "") -> str:
    return os.environ.get(name, "").strip() or default


def refuse_misspelt_names() -> None:
    """One would silently leave a protection off. Unlike names pass: Kubernetes sets CONTRATO_PORT itself."""
    endings = [name.removeprefix(PREFIX) for name in KNOWN]
    for name in sorted(os.environ):
        if name.startswith(PREFIX) and name not in KNOWN:
            for meant in difflib.get_close_matches(name.removeprefix(PREFIX), endings, n=1, cutoff=0.8):
                raise WrongSetting(f"{name} is not a setting; the nearest is {PREFIX}{meant}.")


def flag(name: str, default: bool) -> bool:
    value = text(name, str(default)).lower()
    if value not in ("true", "yes", "on", "1", "false", "no", "off", "0"):
        raise WrongSetting(f"{name} must be true or false, not {text(name)!r}.")
    return value in ("true", "yes", "on", "1")


def whole_number(name: str, default: int, *, least: int, most: int) -> int:
    value = text(name, str(default))
    if not re.fullmatch(r"[0-9]{1,9}", value) or not least <= int(value) <= most:
        raise WrongSetting(f"{name} must be a whole number from {least} to {most}, not {value!r}.")
    return int(value)


def readable_path(name: str) -> str:
    path = os.path.expanduser(text(name))  # noqa: PTH111 - Path("") would become "."
    if path and not os.access(path, os.R_OK):
        raise WrongSetting(f"{name} names {path}, which does not exist or cannot be read.")
    return path


def time_zone(name: str, default: str) -> str:
    value = text(name, default)
    try:
        zoneinfo.ZoneInfo(value)
    except (zoneinfo.ZoneInfoNotFoundError, ValueError, OSError):
        raise WrongSetting(f"{name} must be a time zone such as Atlantic/Canary, not {value!r}.") from None
    return value


def default_data_dir(kind: str) -> Path:
    if IN_CHECKOUT:
        return CHECKOUT / ".data" / kind
    return Path(text("XDG_DATA_HOME", "~/.local/share")).expanduser() / "contrato-programa" / kind


def data_dir() -> Path:
    folder = Path(text("CONTRATO_DATA_DIR") or default_data_dir("site")).expanduser().absolute()
    if os.path.isfile(folder):  # noqa: PTH113 - Path.is_file raises where a parent is unreadable
        raise WrongSetting(f"CONTRATO_DATA_DIR must be a folder, but {folder} is a file.")
    return folder


def secret_key(file: Path) -> str:
    """Empty until `setup` makes one. Django refuses to sign anything with an empty key."""
    key, source = text("CONTRATO_SECRET_KEY"), "CONTRATO_SECRET_KEY"
    if not key:
        try:
            key, source = file.read_text(encoding="utf-8").strip(), f"The secret key in {file}"
        except (FileNotFoundError, NotADirectoryError):
            return ""
        except (OSError, UnicodeDecodeError):
            raise WrongSetting(f"{file} cannot be read; run this as the user who ran setup.") from None
    if len(key) < 50 or len(set(key)) < 5:
        raise WrongSetting(f"{source} must be at least 50 random characters.")
    return key


def _split_url(value: str, schemes: tuple[str, ...], complaint: str) -> SplitResult:
    """The complaint never quotes the value, which may hold a password."""
    try:
        parts = urlsplit(value)
        has_host = re.fullmatch(r"[a-z0-9_.:-]+", parts.hostname or "")
        if parts.scheme in schemes and has_host and parts.port != 0:
            return parts
    except ValueError:
        pass
    raise WrongSetting(complaint)


@dataclass(frozen=True)
class Address:
    url: str
    host: str
    is_secure: bool

    @property
    def is_local(self) -> bool:
        return _is_loopback(self.host)


def _is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host.strip("[]")).is_loopback
    except ValueError:
        return host == "localhost"


def site_address() -> Address:
    complaint = "CONTRATO_URL must be the site's address with no path, such as https://contratos.example.org."
    parts = _split_url(text("CONTRATO_URL", "http://127.0.0.1:8000"), ("http", "https"), complaint)
    if parts.path.strip("/") or parts.query or parts.fragment or "@" in parts.netloc:
        raise WrongSetting(complaint)
    host = f"[{parts.hostname}]" if ":" in str(parts.hostname) else str(parts.hostname)
    # Browsers leave the usual port out of the Origin header, which is compared with this address.
    port = "" if parts.port in (None, {"http": 80, "https": 443}[parts.scheme]) else f":{parts.port}"
    return Address(f"{parts.scheme}://{host}{port}", host, parts.scheme == "https")


def web_address(name: str) -> str:
    if text(name):
        _split_url(text(name), ("http", "https"), f"{name} must be an http:// or https:// address.")
    return text(name)


def openid_provider() -> tuple[str, str, str]:
    """Its issuer, and this site's client id and secret there. All blank with single sign-on off."""
    names = [f"CONTRATO_OIDC_{ending}" for ending in ("ISSUER", "CLIENT_ID", "CLIENT_SECRET")]
    issuer, client_id, secret = values = [text(name) for name in names]
    if any(values) and not all(values):
        raise WrongSetting(f"Single sign-on also needs {names[values.index('')]}.")
    if issuer:
        complaint = "CONTRATO_OIDC_ISSUER must be the provider's https:// address, as its tokens give it."
        parts = _split_url(issuer, ("http", "https"), complaint)
        is_safe = parts.scheme == "https" or _is_loopback(str(parts.hostname))
        if not is_safe or parts.query or parts.fragment or len(issuer) > 500:
            raise WrongSetting(complaint)
    return issuer, client_id, secret


def passwords() -> bool:
    allowed = flag("CONTRATO_PASSWORDS", True)
    if not (allowed or text("CONTRATO_OIDC_ISSUER")):
        raise WrongSetting("With CONTRATO_PASSWORDS off and no CONTRATO_OIDC_ISSUER, nobody could log in.")
    return allowed


@dataclass(frozen=True)
class MailServer:
    scheme: str = ""
    host: str = ""
    port: int = 25
    user: str = ""
    password: str = ""


def mail_server() -> MailServer:
    if not text("CONTRATO_SMTP_URL"):
        return MailServer()
    complaint = "CONTRATO_SMTP_URL must read smtp+starttls://user:password@host:port, smtps://… or smtp://…."
    parts = _split_url(text("CONTRATO_SMTP_URL"), tuple(SMTP_PORTS), complaint)
    if parts.path.strip("/") or parts.query or parts.fragment:
        raise WrongSetting(complaint)
    user, password = unquote(parts.username or ""), unquote(parts.password or "")
    port = parts.port or SMTP_PORTS[parts.scheme]
    return MailServer(parts.scheme, str(parts.hostname), port, user, password)


def mail_sender(host: str) -> str:
    value = text("CONTRATO_MAIL_FROM")
    if value and ("\n" in value or not re.fullmatch(r"[^@\s]+@[^@\s]+", parseaddr(value)[1])):
        raise WrongSetting(f"CONTRATO_MAIL_FROM must be an e-mail address, not {value!r}.")
    return value or f"Contrato-Programa <no-reply@{host}>"


def postgresql() -> dict[str, Any] | None:
    url = text("DATABASE_URL")
    if not url:
        return None
    complaint = "DATABASE_URL must read postgres://user:password@host:port/name, or be unset to use SQLite."
    if not url.startswith(("postgres://", "postgresql://")):
        raise WrongSetting(complaint)
    try:
        database = dict(dj_database_url.parse(url))
    except ValueError:
        raise WrongSetting(complaint) from None
    if not database["NAME"]:
        raise WrongSetting(complaint)
    return database
