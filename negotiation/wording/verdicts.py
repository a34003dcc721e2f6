"""How a goal or a lock turned out, in words that agree with the figures beside them.

Each function takes a row of a result's `sheet.goals` or `sheet.locks`.
"""

from collections.abc import Mapping
from decimal import Decimal
from typing import Any, NamedTuple

from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from negotiation import formatting
from negotiation.models import Sense
from negotiation.wording.goals import describe_level, is_money, shown_places, with_unit
from optimizer.goals import GOALS

Row = Mapping[str, Any]


class Verdict(NamedTuple):
    """`tone` is a badge's class. Only a missed lock is "bad": a goal that gives way is information."""

    text: str
    tone: str = ""


def is_met(row: Row) -> bool:
    """A gap too small for a goal's last decimal meets it. Not so a lock, as any miss needs a waiver."""
    if row["met"] or "priority" in row:
        return row["met"]
    return abs(_gap(row)).scaleb(GOALS[row["goal"]].decimals) < Decimal("0.5")


def verdict(row: Row) -> Verdict:
    met = Verdict(pgettext("goal", "Met"), "good")
    if "priority" in row:
        return met if row["met"] else Verdict(pgettext("goal", "Missed"), "bad")
    if row["reached"] is None:
        return Verdict("—")
    above, below = pgettext("goal", "Above"), pgettext("goal", "Below")
    if is_money(row["goal"]):
        return Verdict(above, "warn") if _gap(row) > 0 else Verdict(pgettext("goal", "Within"), "good")
    return met if is_met(row) else Verdict(above if _gap(row) > 0 else below)


def wanted(row: Row) -> str:
    level = describe_level(row["goal"], row["wanted"])
    # Only a lock asks that a budget be spent to the euro.
    return (
        level if is_money(row["goal"]) and "priority" not in row else f"{Sense(row['sense']).label} {level}"
    )


def reached(row: Row) -> str:
    if row["reached"] is None:
        return "—"
    return with_unit(row["goal"], formatting.number(row["reached"], _places(row)))


def difference(row: Row, *, signed: bool = True) -> str:
    """What is reached less what is wanted. Empty where they print alike."""
    gap = round(_gap(row), _places(row)) if row["reached"] is not None else Decimal(0)
    figure = formatting.number(gap if signed else abs(gap), _places(row), signed=signed)
    return with_unit(row["goal"], figure) if gap else ""


def allowance(lock: Row) -> str:
    """Why a lock is met by a figure that is not its level."""
    if not (lock["met"] and lock["sense"] == Sense.EXACTLY and difference(lock)):
        return ""
    sentence = _("Cases are whole, and the difference of %(difference)s is less than one case can make.")
    return sentence % {"difference": difference(lock, signed=False)}


def _gap(row: Row) -> Decimal:
    return Decimal(str(row["reached"])) - Decimal(str(row["wanted"]))


def _places(row: Row) -> int:
    """At least the level's decimals, or rounding could cross it; and enough for a miss to show."""
    level = Decimal(str(row["wanted"])).normalize()
    places = max(shown_places(row["goal"]), min(-int(level.as_tuple().exponent), GOALS[row["goal"]].decimals))
    return places if is_met(row) else formatting.places_to_show(_gap(row), places)
