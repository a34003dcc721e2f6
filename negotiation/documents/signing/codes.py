"""Verification codes: 120 random bits, in an alphabet that survives being read off paper."""

import re
import secrets

from django.conf import settings
from django.urls import reverse

ALPHABET = "0123456789ABCDEFGHJKMNPQRSTVWXYZ"
LENGTH = 24
PATTERN = f"[{ALPHABET}]{{{LENGTH}}}"
_LOOK_ALIKES = str.maketrans("OIL", "011")


def new_code() -> str:
    return "".join(secrets.choice(ALPHABET) for _ in range(LENGTH))


def grouped(code: str) -> str:
    return "-".join(code[start : start + 4] for start in range(0, len(code), 4))


def read_code(typed: str) -> str | None:
    """The code in what somebody typed or pasted, or None if it cannot be one."""
    code = re.sub(r"[\W_]", "", typed[:200]).upper().translate(_LOOK_ALIKES)
    return code if re.fullmatch(PATTERN, code) else None


def verification_address() -> str:
    return settings.SITE_URL.rstrip("/") + reverse("verify")
