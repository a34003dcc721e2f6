"""Figures and dates as the reader's language writes them, for pages, e-mail and contracts alike."""

import datetime
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from decimal import ROUND_HALF_UP, Context, Decimal
from functools import lru_cache

from babel.dates import format_date
from django.utils import timezone
from django.utils.translation import get_language

Figure = Decimal | float | int | str

MINUS = "−"
NO_BREAK = "\u00a0"
_SPANISH_MARKS = str.maketrans(",.", ".,")
_WIDE = Context(prec=60, rounding=ROUND_HALF_UP)
_held_language = ContextVar("language", default="")


def language() -> str:
    return _held_language.get() or ("en" if (get_language() or "").startswith("en") else "es")


@contextmanager
def holding_language() -> Iterator[None]:
    """For writing hundreds of figures in one language: asking Django for it takes as long as each figure."""
    token = _held_language.set(language())
    try:
        yield
    finally:
        _held_language.reset(token)


def number(value: Figure, places: int = 0, *, signed: bool = False) -> str:
    return _digits(str(value), places, signed, language())


@lru_cache(maxsize=4096)
def _digits(value: str, places: int, signed: bool, language: str) -> str:
    """From one edit to the next, most figures stay as they were."""
    rounded = Decimal(value).quantize(Decimal(1).scaleb(-places), context=_WIDE)
    digits = f"{rounded.copy_abs():,f}"
    sign = MINUS if rounded < 0 else "+" if signed and rounded > 0 else ""
    return sign + (digits.translate(_SPANISH_MARKS) if language == "es" else digits)


def exact(value: Figure, least_places: int = 0) -> str:
    """With every decimal that the value has: for prices and levels, which must never be shown rounded."""
    exponent = Decimal(str(value)).normalize(_WIDE).as_tuple().exponent
    return number(value, max(least_places, -int(exponent)))


def money(value: Figure, places: int = 2, *, signed: bool = False) -> str:
    return f"{number(value, places, signed=signed)}{NO_BREAK}€"


def percent(fraction: Figure, places: int = 1, *, signed: bool = False) -> str:
    spoken = language()
    space = NO_BREAK if spoken == "es" else ""
    return f"{_digits(str(Decimal(str(fraction)) * 100), places, signed, spoken)}{space}%"


def places_to_show(value: Figure, places: int) -> int:
    """`places`, or as many more as keep a figure that is not zero from printing as zero."""
    figure = Decimal(str(value))
    return min(max(places, -figure.adjusted()), 10) if figure else places


def visible(value: Figure, places: int = 0) -> str:
    return number(value, places_to_show(value, places))


def visible_percent(fraction: Figure, *, signed: bool = False) -> str:
    return percent(fraction, places_to_show(Decimal(str(fraction)) * 100, 1), signed=signed)


def day(value: datetime.date, style: str = "long") -> str:
    if isinstance(value, datetime.datetime):
        value = timezone.localdate(value)
    return format_date(value, style, locale="es_ES" if language() == "es" else "en_GB")


def moment(value: datetime.datetime, style: str = "medium") -> str:
    return f"{day(value, style)}, {timezone.localtime(value):%H:%M}"
