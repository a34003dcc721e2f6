"""Readers of single values. Each returns the clean value or raises Refused."""

import math
import re
from collections.abc import Callable
from decimal import Decimal
from typing import Any

Reader = Callable[[Any], Any]

MAX_CODE = 64
MAX_NAME = 300
MAX_DECIMALS = 20

_AMOUNT = re.compile(r"[+-]?(\d+(\.\d*)?|\.\d+)([eE][+-]?\d{1,4})?", re.ASCII)
# Tabs and line breaks pass; the rest cannot be stored, or written to XML.
_UNFIT = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


class Refused(Exception):
    def __init__(self, code: str, **params: Any) -> None:
        self.code = code
        self.params = params


def printable(value: object) -> str:
    """A key or code made fit to be quoted in a message."""
    text = value if isinstance(value, str) else type(value).__name__
    shown = "".join(letter if letter.isprintable() else "?" for letter in text[:MAX_CODE])
    return shown + "…" if len(text) > MAX_CODE else shown


def text(value: Any, limit: int = MAX_NAME) -> str:
    if not isinstance(value, str):
        raise Refused("not_a_string")
    if len(value) > limit:
        raise Refused("too_long", limit=limit)
    if not value.isprintable() and _UNFIT.search(value):
        raise Refused("bad_characters")
    # Spreadsheets and forms drop outer spaces, and "A " must not be a second code beside "A".
    return value.strip().replace("\r\n", "\n").replace("\r", "\n")


def code(value: Any) -> str:
    cleaned = text(value, MAX_CODE)
    if not cleaned:
        raise Refused("required")
    if not cleaned.isprintable() and any(letter in cleaned for letter in "\t\n"):
        raise Refused("bad_characters")
    return cleaned


def choice(*choices: str) -> Reader:
    def read(value: Any) -> str:
        if not isinstance(value, str) or value.strip() not in choices:
            raise Refused("not_a_choice", choices=", ".join(choices))
        return value.strip()

    return read


def _check_range(value: Any, most: int) -> None:
    if isinstance(value, bool) or not isinstance(value, int | float | Decimal):
        raise Refused("not_a_number")
    if not isinstance(value, int) and not Decimal(value).is_finite():
        raise Refused("not_finite")
    if value < 0:
        raise Refused("negative")
    if value > most:
        raise Refused("too_large", limit=most)


def number(most: int, least_above_zero: float = 0.0) -> Reader:
    def read(value: Any) -> float:
        if type(value) is not float or not 0 <= value <= most:
            _check_range(value, most)
        if 0 < value < least_above_zero:
            raise Refused("too_small", limit=least_above_zero)
        return math.fabs(value)

    return read


def whole(most: int, least: int = 0) -> Reader:
    def read(value: Any) -> int:
        if type(value) is int and least <= value <= most:
            return value
        _check_range(value, most)
        if value != int(value):
            raise Refused("not_whole")
        if value < least:
            raise Refused("too_small", limit=least)
        return int(value)

    return read


def decimal(most: int, *, signed: bool = False, refusal: str = "not_a_number") -> Reader:
    """An exact figure, from a JSON number or a string. `signed` lets it go down to -`most`."""

    def read(value: Any) -> Decimal:
        if isinstance(value, str) and len(value) <= MAX_NAME and _AMOUNT.fullmatch(value.strip()):
            value = Decimal(value.strip())
        elif isinstance(value, float):
            value = Decimal(str(value))
        elif isinstance(value, bool) or not isinstance(value, int | Decimal):
            raise Refused(refusal)
        figure = Decimal(value)
        if signed and figure.is_finite() and figure < -most:
            raise Refused("too_small", limit=-most)
        _check_range(figure.copy_abs() if signed else figure, most)
        if -int(figure.as_tuple().exponent) > MAX_DECIMALS:
            raise Refused("too_precise", limit=MAX_DECIMALS)
        return figure or figure.copy_abs()

    return read


def money(most: int, *, signed: bool = False) -> Reader:
    return decimal(most, signed=signed, refusal="not_money")
