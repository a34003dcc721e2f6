"""From what a cell holds to what a scenario takes. Whatever could be read two ways is refused."""

import csv
import math
import re
from decimal import Decimal
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from negotiation.errors import Invalid
from negotiation.sheets.negotiating.grid import Broken
from negotiation.sheets.negotiating.layout import Field, folded
from negotiation.typed_numbers import parse_number
from optimizer.fields import printable

_INVISIBLE = "\ufeff\u200b"


def is_blank(cell: object) -> bool:
    return cell is None or (isinstance(cell, str) and not _text(cell))


def read_cell(field: Field, cell: object) -> Any:
    """None for an empty cell. Raises Invalid, with no path."""
    if is_blank(cell):
        return None
    if isinstance(cell, Broken):
        raise Invalid.at("", "broken_formula", _formula_fault(cell))
    if isinstance(cell, bool) or not isinstance(cell, str | int | float):
        message = _("The spreadsheet took this for a date, a time or true/false. Type it again.")
        raise Invalid.at("", "wrong_type", message)
    if field.choices:
        return _choice(field, cell)
    if field.key == "drgs":
        return _drgs(cell)
    if field.style == "text":
        return _text(cell)
    number = _typed_number(_text(cell)) if isinstance(cell, str) else _stored_number(cell)
    return f"{number:f}" if field.style == "price" else float(number)


def _formula_fault(cell: Broken) -> str:
    if cell.error:
        return _("Its formula gives the error %(error)s.") % {"error": printable(cell.error)}
    return _("Its formula has not been calculated. Open the workbook in a spreadsheet and save it again.")


def _text(cell: str | float) -> str:
    if isinstance(cell, str):
        return cell.strip().strip(_INVISIBLE).strip()
    return f"{_stored_number(cell):f}"


def _stored_number(cell: float) -> Decimal:
    """To a spreadsheet's 15 digits, so that =100*1.1 is 110 and not 110.00000000000001."""
    if abs(cell) > 1e30 or math.isnan(cell):
        raise Invalid.at("", "too_large", _("This number is too large."))
    return Decimal(f"{cell:.15g}")


def _typed_number(text: str) -> Decimal:
    """With no language: a workbook may have been filled in under either."""
    try:
        return parse_number(text.removesuffix("%"), None) / (100 if text.endswith("%") else 1)
    except ValidationError as error:
        raise Invalid.at("", str(error.code), str(error.message)) from None


def _choice(field: Field, cell: str | float) -> str:
    choices = field.choices or {}
    for key, label in choices.items():
        if label.matches(cell) or folded(cell) == folded(key):
            return key
    words = {"value": printable(_text(cell)), "choices": ", ".join(map(str, choices.values()))}
    raise Invalid.at("", "not_a_choice", _("“%(value)s” is not one of these: %(choices)s.") % words)


def _drgs(cell: str | float) -> list[str]:
    text = _text(cell)
    if not isinstance(cell, str) and "." in text:
        message = _("The spreadsheet took these DRGs for one number. Put a space after each comma.")
        raise Invalid.at("", "ambiguous", message)
    separated = re.sub(r"[\r\n]" if '"' in text else r"[;\r\n]", ",", text[: csv.field_size_limit()])
    return [drg.strip() for drg in next(csv.reader([separated], skipinitialspace=True)) if drg.strip()]
