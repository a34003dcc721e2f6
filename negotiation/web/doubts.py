"""Questions about a value that is allowed but looks like a slip. Each gives a sentence, or none."""

from collections.abc import Callable
from decimal import Decimal

from django.utils import timezone
from django.utils.translation import gettext as _

from negotiation import formatting
from negotiation.models.names import folded

# A slipped digit or decimal mark is ten times off. No real change from a known figure comes near that.
FACTOR = 3
# With no known figure: what a budget, and the price of a unit of weight, could be at all.
BUDGETS = (Decimal(100_000), Decimal(10) ** 11)
WEIGHT_PRICES = (Decimal(300), Decimal(30_000))


def about_year(year: int) -> str:
    now = timezone.localdate().year
    if abs(year - now) <= 1:
        return ""
    return _("The year %(year)s is unusual: this is %(now)s.") % {"year": year, "now": now}


def about_rate(rate: Decimal) -> str:
    """Of an excess or a shortfall. Reports give them as fractions, and the form asks for percentages."""
    if not 0 < rate <= Decimal("0.01"):
        return ""
    words = {"typed": formatting.exact(rate * 100), "meant": formatting.exact(rate * 10_000)}
    return _("A rate of %(typed)s%% is very low. For %(meant)s%%, type %(meant)s.") % words


def about_twins(objectives: list[str]) -> str:
    """The settlement's table of money gives only their names."""
    alike = [folded(name) for name in objectives]
    twin = next((name for name in objectives if alike.count(folded(name)) > 1), None)
    return _("Two objectives are named “%(name)s”.") % {"name": twin} if twin else ""


def about_figure(
    name: object,
    figure: Decimal | None,
    known: formatting.Figure | None,
    plausible: tuple[Decimal, Decimal] | None = None,
    show: Callable[[formatting.Figure], str] = formatting.money,
) -> str:
    """`known` is the nearest thing on record. With none, or to undo a slip on record, `plausible` decides."""
    if not figure:
        return ""
    words = {"name": name, "figure": show(figure)}
    if known and (not plausible or plausible[0] <= Decimal(str(known)) <= plausible[1]):
        usual = Decimal(str(known))
        if not usual / FACTOR <= figure <= usual * FACTOR:
            return _("%(name)s: %(figure)s is far from the %(known)s on record.") % (
                words | {"known": show(usual)}
            )
    elif plausible and not plausible[0] <= figure <= plausible[1]:
        return _("%(name)s: %(figure)s is far from its usual size.") % words
    return ""
