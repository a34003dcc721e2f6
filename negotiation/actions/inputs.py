"""Checks on single values, so that no caller can store what a page or a database would choke on."""

import re
import uuid
from decimal import Decimal, InvalidOperation

from django.utils.translation import gettext as _

from negotiation import formatting
from negotiation.errors import Invalid
from negotiation.models import User

MAX_TITLE = 200
MAX_TEXT = 5000
FIRST_YEAR, LAST_YEAR = 1990, 2100
MAX_PRICE = Decimal(10) ** 7
MAX_AMOUNT = Decimal(10) ** 12

# What a database or an XML file cannot hold, and the marks that reverse how text reads.
_UNSTORABLE = re.compile(
    "[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff\u202a-\u202e\u2066-\u2069]"
)


def text(value: str, path: str, *, limit: int = MAX_TEXT, required: bool = True) -> str:
    cleaned = value.replace("\r\n", "\n").strip()
    if required and not cleaned:
        raise Invalid.at(path, "required", _("This cannot be left empty."))
    if len(cleaned) > limit:
        message = _("This is too long: the limit is %(limit)s characters.")
        raise Invalid.at(path, "too_long", message % {"limit": formatting.number(limit)})
    if _UNSTORABLE.search(cleaned):
        raise Invalid.at(path, "bad_character", _("This holds a control character. Type it again."))
    return cleaned


def title(value: str, path: str = "title") -> str:
    return line(value, path, limit=MAX_TITLE)


def line(value: str, path: str, *, limit: int, required: bool = True) -> str:
    return text(" ".join(value.split()), path, limit=limit, required=required)


def amount(
    value: Decimal | int | str,
    path: str,
    *,
    places: int = 2,
    limit: Decimal = MAX_AMOUNT,
    least: Decimal | int | None = None,
) -> Decimal:
    """Above zero, or from `least`. Too many decimals are refused: rounding would change a price unseen."""
    try:
        number = Decimal(value)
    except InvalidOperation:
        number = Decimal("NaN")
    if not (number.is_finite() and number <= limit and (number > 0 if least is None else number >= least)):
        ends = {"least": formatting.exact(least or 0), "most": formatting.number(limit)}
        above_zero = _("This must be a number above zero and at most %(limit)s.") % {"limit": ends["most"]}
        between = _("This must lie between %(least)s and %(most)s.") % ends
        raise Invalid.at(path, "out_of_range", above_zero if least is None else between)
    rounded = round(number, places)
    if rounded != number:
        message = _("This may have at most %(places)s decimals.") % {"places": places}
        raise Invalid.at(path, "too_precise", message if places else _("This must be a whole number."))
    return rounded


def year(value: int, path: str = "year") -> int:
    if not FIRST_YEAR <= value <= LAST_YEAR:
        message = _("The year must lie between %(first)s and %(last)s.")
        raise Invalid.at(path, "out_of_range", message % {"first": FIRST_YEAR, "last": LAST_YEAR})
    return value


def choice(value: str, path: str, allowed: list[str]) -> str:
    if value not in allowed:
        message = _("This must be one of: %(choices)s.") % {"choices": ", ".join(allowed)}
        raise Invalid.at(path, "invalid_choice", message)
    return value


def id_for(actor: User, key: uuid.UUID | None, within: object) -> uuid.UUID:
    """The id of a new row. The same key gives the same id, so a double click finds the first click's row."""
    return uuid.uuid5(key, f"{actor.pk}:{within}") if key else uuid.uuid4()
