"""The region's signed year: each hospital's forecast, payments and settlement, and what they add up to."""

from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

from django.utils import timezone

from negotiation.access.follow_up.region import Summary, outlooks
from negotiation.access.follow_up.settlements import Balance, balances
from negotiation.access.region.overview import regional_budget
from negotiation.access.roles import Permission, Visitor, require
from negotiation.follow_up.figures import to_euros
from negotiation.models import Hospital, Negotiation, Round

NOTHING = Decimal("0.00")


class HospitalYear(NamedTuple):
    negotiation: Negotiation
    outlook: Summary
    settlement: Balance | None

    @property
    def spending(self) -> Decimal:
        """The best that is known: its settlement, its forecast under the rules, or its contract."""
        if self.settlement:
            return self.settlement.due
        return self.outlook.agreed if self.outlook.due is None else self.outlook.due

    @property
    def gap_share(self) -> Decimal | None:
        """To the tenth of a percent that is shown."""
        gap, agreed = self.outlook.gap, self.outlook.agreed
        return round(gap / agreed, 3) if gap is not None and agreed else None

    @property
    def is_off_course(self) -> bool:
        """Whether the contract lies outside the forecast's range."""
        agreed, low, high = self.outlook.agreed, self.outlook.low, self.outlook.high
        if low is None or high is None or low == high:
            return False
        return not to_euros(low) <= to_euros(agreed) <= to_euros(high)


@dataclass(frozen=True)
class RegionalYear:
    year: int
    budget: Decimal | None
    # The worst first.
    hospitals: list[HospitalYear]
    # Hospitals with no signed contract, which are in no total.
    unsigned: int

    @property
    def agreed(self) -> Decimal:
        return sum((each.outlook.agreed for each in self.hospitals), NOTHING)

    @property
    def gap(self) -> Decimal:
        return sum((each.outlook.gap or NOTHING for each in self.hospitals), NOTHING)

    @property
    def spending(self) -> Decimal:
        return sum((each.spending for each in self.hospitals), NOTHING)

    @property
    def is_complete(self) -> bool:
        return all(each.outlook.is_complete for each in self.hospitals)

    @property
    def payments(self) -> list[Decimal]:
        return [
            sum((each.outlook.payments[month] for each in self.hospitals), NOTHING) for month in range(12)
        ]

    @property
    def signed_balance(self) -> Decimal:
        return self._balance(is_signed=True)

    @property
    def proposed_balance(self) -> Decimal:
        return self._balance(is_signed=False)

    @property
    def balance(self) -> Decimal:
        return self.signed_balance + self.proposed_balance

    def _balance(self, *, is_signed: bool) -> Decimal:
        standing = (each.settlement for each in self.hospitals if each.settlement)
        return sum((each.amount for each in standing if each.is_signed == is_signed), NOTHING)


def signed_years(user: Visitor) -> list[int]:
    """Those with a signed contract, starting with the latest that has begun."""
    require(user, Permission.SEE_REGION)
    signed = Round.objects.filter(state=Round.State.SIGNED).order_by()
    years, today = signed.values_list("negotiation__year", flat=True).distinct(), timezone.localdate()
    return sorted(years, key=lambda year: (year > today.year, abs(year - today.year)))


def regional_year(user: Visitor, year: int) -> RegionalYear:
    """In a fixed number of queries."""
    budget = regional_budget(user, year)
    summaries, settlements = outlooks(user, year), balances(user, year)
    hospitals = [
        HospitalYear(negotiation, summaries[negotiation.pk], settlements.get(negotiation.pk))
        for negotiation in Negotiation.objects.filter(year=year).select_related("hospital")
        if negotiation.pk in summaries
    ]
    return RegionalYear(
        year, budget, sorted(hospitals, key=_worst_first), Hospital.objects.count() - len(hospitals)
    )


def _worst_first(one: HospitalYear) -> tuple[bool, Decimal, int]:
    """A hospital that owes returns and has sent none could be anywhere. Then the widest gaps, either way."""
    gap, missing = one.outlook.gap, len(one.outlook.missing)
    return not (missing and gap is None), -abs(gap or NOTHING), -missing
