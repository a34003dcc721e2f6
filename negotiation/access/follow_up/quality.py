"""Where each quality objective of the contract in force stands."""

import datetime
from dataclasses import dataclass
from decimal import ROUND_HALF_UP, Decimal
from typing import Any

from negotiation.access.roles import Visitor, seats
from negotiation.access.scope import within_reach
from negotiation.follow_up.figures import Figures
from negotiation.models import Proposal, QualityResult
from negotiation.models.signing.contracts import Contract
from optimizer.settlement.rules import PLACES, in_full

# Objectives with these codes are worked out from the returns, and not reported.
FROM_RETURNS = ("mean_stay", "mean_weight")


@dataclass(frozen=True)
class QualityStanding:
    objective: dict[str, Any]
    # The hospital's figure.
    reported: Decimal | None
    last_confirmation: QualityResult | None

    @property
    def code(self) -> str:
        return self.objective["code"]

    @property
    def is_from_returns(self) -> bool:
        return self.code in FROM_RETURNS

    @property
    def confirmation(self) -> QualityResult | None:
        """It lapses when the hospital's figure changes, so that the Administration has to look again."""
        last = self.last_confirmation
        return last if last and last.reported == self.reported else None

    @property
    def is_confirmed(self) -> bool:
        return self.confirmation is not None

    @property
    def reason(self) -> str:
        return self.confirmation.reason if self.confirmation else ""

    @property
    def result(self) -> Decimal | None:
        return self.confirmation.value if self.confirmation else self.reported


def quality_standings(user: Visitor, in_force: Proposal, done: Figures) -> list[QualityStanding]:
    """`done` is the year's inpatient activity so far."""
    rows = QualityResult.objects.filter(
        within_reach(seats(user), "negotiation__hospital"), negotiation=in_force.negotiation_id
    )
    since = _redefined_at(in_force) if in_force.round.number and rows else {}
    latest = {
        (row.objective, row.is_confirmation): row
        for row in rows
        if row.created_at >= since.get(row.objective, row.created_at)
    }
    reported = {code: row.value for (code, confirms), row in latest.items() if not confirms} | _means(done)
    return [
        QualityStanding(objective, reported.get(objective["code"]), latest.get((objective["code"], True)))
        for objective in in_full(in_force.settlement_rules)["quality"]["objectives"]
    ]


def _redefined_at(in_force: Proposal) -> dict[str, datetime.datetime]:
    """By code, when an amendment last gave it to something else, which starts with no results."""
    signed = Contract.objects.filter(
        agreement__negotiation=in_force.negotiation_id, agreement__offer__isnull=False
    ).order_by("agreement__amendment")
    meanings: dict[str, tuple[str, ...]] = {}
    since = {}
    for signed_at, rules in signed.values_list("created_at", "agreement__offer__proposal__settlement_rules"):
        for objective in in_full(rules)["quality"]["objectives"]:
            code, meaning = objective["code"], tuple(objective[key] for key in ("name", "unit", "better"))
            if meanings.get(code, meaning) != meaning:
                since[code] = signed_at
            meanings[code] = meaning
    return since


def _means(done: Figures) -> dict[str, Decimal | None]:
    # Missing stays count as agreed elsewhere. Here that would reward leaving the long ones out.
    means = None if done.without_stays else done.mean_stay, done.mean_weight
    step = Decimal(1).scaleb(-PLACES)
    rounded = (None if mean is None else mean.quantize(step, ROUND_HALF_UP) for mean in means)
    return dict(zip(FROM_RETURNS, rounded, strict=True))
