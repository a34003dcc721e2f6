"""How far apart the two sides' offers are, and have been."""

from dataclasses import dataclass
from decimal import Decimal

from django.utils.translation import gettext as _

from negotiation import formatting
from negotiation.models import Goal, Lock, Offer, Side
from negotiation.web.charts import Series, line_chart
from negotiation.web.charts.figure import Chart


@dataclass(frozen=True)
class Positions:
    asked: Decimal | None
    offered: Decimal | None

    @property
    def gap(self) -> Decimal | None:
        return None if self.asked is None or self.offered is None else abs(self.asked - self.offered)


def positions(offers: list[Offer]) -> Positions:
    """Each side's latest offer that it has not withdrawn."""
    latest = {offer.side: offer.proposal.total for offer in offers if offer.state != Offer.State.WITHDRAWN}
    return Positions(latest.get(Side.HOSPITAL), latest.get(Side.ADMINISTRATION))


def offers_chart(offers: list[Offer], locks: list[Lock]) -> Chart | None:
    if len(offers) < 2:
        return None
    budget = next((lock.level for lock in locks if lock.goal == Goal.BUDGET), None)
    return line_chart(
        _("Where each side stood at each offer"),
        heading=_("Offer"),
        labels=[_("Offer %(number)s") % {"number": offer.number} for offer in offers],
        series=[_standing(offers, Side.HOSPITAL), _standing(offers, Side.ADMINISTRATION)],
        show=lambda total: formatting.money(total, 0),
        level=(_("Locked budget"), budget) if budget else None,
        least_step=1,
    )


def _standing(offers: list[Offer], side: Side) -> Series:
    """While the other side moves, a side stays at its last offer, so the gap can be read at every point."""
    totals, held = [], None
    for offer in offers:
        if offer.side == side and offer.state != Offer.State.WITHDRAWN:
            held = offer.proposal.total
        totals.append(offer.proposal.total if offer.side == side else held)
    return Series(str(side.label), totals)
