"""What a year would be settled at, and the settlements that were proposed. Both sides see it all."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any, NamedTuple
from uuid import UUID

from django.db.models import QuerySet
from django.db.models.fields.json import KT

from negotiation.access.follow_up.quality import QualityStanding, quality_standings
from negotiation.access.follow_up.years import get_in_force, outlook, year_so_far
from negotiation.access.negotiating.in_force import InForce
from negotiation.access.roles import Visitor, seats
from negotiation.access.scope import within_reach
from negotiation.follow_up.outlook import Outlook
from negotiation.follow_up.tally import Tally
from negotiation.models import Agreement, Negotiation
from optimizer.money import ZERO, to_cents
from optimizer.settlement.rules import Row, settle_contract

Result = dict[str, Any]


@dataclass(frozen=True)
class Basis:
    """All that a settlement is made from, but the Administration's adjustments."""

    in_force: InForce
    tally: Tally
    quality: list[QualityStanding]

    def settle(
        self,
        units: Callable[[Row], Decimal] | None = None,
        adjustments: Sequence[Mapping[str, Any]] = (),
        paid: Decimal | None = None,
    ) -> Result:
        """On what is done, unless `units` says otherwise."""
        proposal = self.in_force.proposal
        return settle_contract(
            proposal.result["contract"],
            proposal.settlement_rules,
            units or self._units_done,
            {each.code: each.result for each in self.quality},
            adjustments,
            sum(self.in_force.payments, ZERO) if paid is None else paid,
        )

    def _units_done(self, row: Row) -> Decimal:
        done, lines = self.tally.done, self.tally.agreed.lines
        if row["section"] != "weight":
            return Decimal(done[row["code"]].cases)
        # To two decimals, as the contract has its weight.
        return to_cents(sum((done[code].weight for code in done if lines[code].kind == row["kind"]), ZERO))


class Expected(NamedTuple):
    """`stage` is forecast, returns, proposed or signed. Only a forecast has two different ends."""

    stage: str
    result: Result
    low: Decimal
    high: Decimal

    @property
    def not_yet_paid(self) -> Decimal:
        """The part of the balance that does not come from activity, as after a late amendment."""
        return Decimal(self.result["agreed"]) - Decimal(self.result["paid"])


class Balance(NamedTuple):
    """Positive if the Administration owes it."""

    amount: Decimal
    is_signed: bool
    # For the whole year, of which the balance is the part not yet paid.
    due: Decimal


def basis_of(user: Visitor, negotiation: Negotiation, tally: Tally | None = None) -> Basis:
    """`tally` spares reading the returns again."""
    in_force, tally = get_in_force(user, negotiation), tally or year_so_far(user, negotiation)
    return Basis(in_force, tally, quality_standings(user, in_force.proposal, tally.total))


def expected_settlement(
    user: Visitor, negotiation: Negotiation, basis: Basis, year: Outlook | None = None
) -> Expected:
    if standing := standing_settlement(user, negotiation):
        stage, result = "signed" if is_signed(standing) else "proposed", standing.terms["result"]
    elif basis.tally.complete:
        stage, result = "returns", basis.settle()
    else:
        return _forecast(basis, year or outlook(user, negotiation))
    return Expected(stage, result, Decimal(result["balance"]), Decimal(result["balance"]))


def _forecast(basis: Basis, year: Outlook) -> Expected:
    """More activity never lowers the balance, so its ends are those of every row at its own end."""
    by_key = {(row.kind, row.code): row for row in year.rows}

    def at(end: str) -> Result:
        return basis.settle(lambda row: getattr(by_key[row["kind"], row["code"]], end))

    return Expected("forecast", at("forecast"), Decimal(at("low")["balance"]), Decimal(at("high")["balance"]))


def settlements(user: Visitor) -> QuerySet[Agreement]:
    """Oldest first, the void ones too."""
    reach = within_reach(seats(user), "negotiation__hospital")
    return Agreement.objects.filter(reach, kind=Agreement.Kind.SETTLEMENT).select_related("contract")


def standing_settlement(user: Visitor, negotiation: Negotiation) -> Agreement | None:
    """The one that is signed, or awaits signatures."""
    return settlements(user).filter(negotiation=negotiation, voided_at=None).first()


def is_signed(settlement: Agreement | None) -> bool:
    return hasattr(settlement, "contract")


def balances(user: Visitor, year: int) -> dict[UUID, Balance]:
    """By negotiation, the standing settlements of a year, in two queries."""
    rows = settlements(user).filter(negotiation__year=year, voided_at=None)
    found = rows.values_list(
        "negotiation", KT("terms__result__balance"), "contract", KT("terms__result__due")
    )
    return {
        pk: Balance(Decimal(balance), signed is not None, Decimal(due)) for pk, balance, signed, due in found
    }
