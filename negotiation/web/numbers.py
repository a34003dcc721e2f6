"""Numbers as people type them. A guess could be wrong a thousandfold, so a doubtful one is refused."""

import re
from decimal import Decimal

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from negotiation import formatting

MAX_LENGTH = 40
MAX_WHOLE_DIGITS = 15
_SHAPE = re.compile(r"([+\-−]?)\s*€?\s*([0-9.,][0-9.,\s]*?)\s*[€%]?")
_PLAIN = re.compile(r"([0-9]*)(?:[.,]([0-9]+))?")
_GROUPED = re.compile(r"([1-9][0-9]{0,2}([., ])[0-9]{3}(?:\2[0-9]{3})*)(?:(?!\2)[.,]([0-9]+))?")
_EITHER = re.compile(r"[1-9][0-9]{0,2}([.,])[0-9]{3}")


def parse_number(text: str, places: int = 2) -> Decimal:
    """Read a number of at most `places` decimals in the active language, or raise ValidationError."""
    shape = _SHAPE.fullmatch(text.strip()) if len(text) <= MAX_LENGTH else None
    if not shape:
        raise _not_a_number(places)
    whole, decimals = _split(re.sub(r"\s", " ", shape[2]), places)
    if len(whole.lstrip("0")) > MAX_WHOLE_DIGITS:
        raise ValidationError(_("This number is too large."), "too_large")
    if len(decimals.rstrip("0")) > places:
        raise _too_many_decimals(places)
    value = Decimal(f"{whole or 0}.{decimals[:places]}")
    return value.copy_negate() if value and shape[1] in ("-", "−") else value


def typed_number(value: formatting.Figure, places: int = 2) -> str:
    """The text for an input box, which `parse_number` reads back as the same value."""
    text = formatting.exact(value).replace(formatting.MINUS, "-")
    return text.replace(_group_mark(), "") if places >= 3 else text


def _split(digits: str, places: int) -> tuple[str, str]:
    if either := _EITHER.fullmatch(digits):
        # "1.234" is read only where the language and the field's precision point the same way.
        groups = either[1] == _group_mark()
        if groups == (places >= 3):
            raise _ambiguous(*digits.split(either[1]))
        if groups:
            return digits.replace(either[1], ""), ""
    if plain := _PLAIN.fullmatch(digits):
        return plain[1], plain[2] or ""
    if grouped := _GROUPED.fullmatch(digits):
        return grouped[1].replace(grouped[2], ""), grouped[3] or ""
    raise _not_a_number(places)


def _group_mark() -> str:
    return "." if formatting.language() == "es" else ","


def _not_a_number(places: int) -> ValidationError:
    example = formatting.exact("1250.5" if places else "1250")
    return ValidationError(_("Type a number, such as %(example)s.") % {"example": example}, "invalid")


def _ambiguous(before: str, after: str) -> ValidationError:
    readings = {"large": before + after, "small": formatting.exact(f"{before}.{after}")}
    message = _("This could mean %(large)s or %(small)s. Type it with no thousands separator.")
    return ValidationError(message % readings, "ambiguous")


def _too_many_decimals(places: int) -> ValidationError:
    if not places:
        return ValidationError(_("Type a whole number."), "not_whole")
    message = ngettext("Use at most %(places)s decimal.", "Use at most %(places)s decimals.", places)
    return ValidationError(message % {"places": places}, "too_many_decimals")
