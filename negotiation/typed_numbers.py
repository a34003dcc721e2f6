"""The one rule for numbers that people type. The browser's `numbers.js` follows it too."""

import re
from decimal import Decimal
from typing import Literal

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from negotiation import formatting
from optimizer.fields import printable

# What a field holds: figures that never have three decimals, that never reach thousands, or any.
Size = Literal["large", "small", "any"]

MAX_LENGTH = 40
_MULTIPLES = {"": 0, "k": 3, "mil": 3, "m": 6}
_SHAPE = re.compile(r"([+\-−]?) ?€? ?([0-9.,][0-9., ]*?) ?(k|mil|m|) ?€?")
_PLAIN = re.compile(r"(?=.?[0-9])([0-9]*)()(?:[.,]([0-9]*))?")
_GROUPED = re.compile(r"([1-9][0-9]{0,2}([., ])[0-9]{3}(?:\2[0-9]{3})*)(?:(?!\2)[.,]([0-9]*))?")


def parse_number(text: str, language: str | None, size: Size = "any") -> Decimal:
    """Read either language's spelling, or raise ValidationError.

    Only a figure such as "1.250" has two readings. In a small field it has decimals. Elsewhere it is read as
    `language` writes it, and refused if there is none or a large field cannot hold that reading.
    """
    shape = _SHAPE.fullmatch(" ".join(text.lower().split())) if len(text) <= MAX_LENGTH else None
    sign, digits, multiple = shape.groups() if shape else ("", "", "")
    plain, grouped = _PLAIN.fullmatch(digits), _GROUPED.fullmatch(digits)
    if plain and grouped and size != "small":
        if language and grouped[2] == ("." if language == "es" else ","):
            plain = None
        elif not language or (size == "large" and not multiple):
            readings = {"large": plain[1] + plain[3], "small": formatting.exact(f"{plain[1]}.{plain[3]}")}
            message = _("This could mean %(large)s or %(small)s. Type it with no thousands separator.")
            raise ValidationError(message % readings, "ambiguous")
    if not (found := plain or grouped):
        raise ValidationError(_("“%(value)s” is not a number.") % {"value": printable(text)}, "not_a_number")
    value = Decimal(f"0{found[1].replace(found[2], '')}.{found[3] or ''}e{_MULTIPLES[multiple]}")
    if value >= 10**15:
        raise ValidationError(_("This number is too large."), "too_large")
    return Decimal(f"{'-' if value and sign in ('-', '−') else ''}{value:f}")
