"""Figures and dates as the reader's language writes them, for pages, e-mail and contracts alike."""

import datetime
from decimal import ROUND_HALF_UP, Context, Decimal

from babel.dates import format_date
from django.utils import timezone
from django.utils.translation import get_language

Figure = Decimal | float | int | str

MINUS = "−"
NO_BREAK = "\u00a0"
_SPANISH_MARKS = str.maketrans(",.", ".,")
_WIDE = Context(prec=60, rounding=ROUND_HALF_UP)


def language() -> str:
    return "en" if (get_language() or "").startswith("en") else "es"


def number(value: Figure, places: int = 0, *, signed: bool = False) -> str:
    return _digits(Decimal(str(value)), places, signed, language())


def _digits(value: Decimal, places: int, signed: bool, language: str) -> str:
    rounded = value.quantize(Decimal(1).scaleb(-places), context=_WIDE)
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
    return f"{_digits(Decimal(str(fraction)) * 100, places, signed, spoken)}{space}%"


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
