"""The contract in force: the last signed round, and the payments on account that led up to it."""

import datetime
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from typing import NamedTuple
from uuid import UUID

from django.utils import timezone

from negotiation.access.negotiating.lookups import BULKY
from negotiation.access.roles import Visitor, seats
from negotiation.access.scope import within_reach
from negotiation.models import Negotiation, Proposal, Round
from negotiation.models.signing.agreements import first_payment_set
from negotiation.models.signing.contracts import Contract
from optimizer.settlement.payments import payments_on_account


class SignedRound(NamedTuple):
    contract_id: UUID
    proposal_id: UUID
    total: Decimal
    signed_on: datetime.date
    reason: str
    # The first month whose payment it changed: 13 if all had fallen due.
    first_month: int


@dataclass(frozen=True)
class InForce:
    proposal: Proposal
    # The contract, then each amendment.
    rounds: list[SignedRound]

    @property
    def amendment(self) -> int:
        return len(self.rounds) - 1

    @property
    def total(self) -> Decimal:
        return self.rounds[-1].total

    @property
    def cases(self) -> dict[str, int]:
        return self.proposal.result["plan"]["cases"]

    @property
    def contract_ids(self) -> list[UUID]:
        return [each.contract_id for each in self.rounds]

    @cached_property
    def payments(self) -> list[Decimal]:
        return payments_on_account((each.total, each.first_month) for each in self.rounds)


def contract_in_force(user: Visitor, negotiation: Negotiation) -> InForce | None:
    return contracts_in_force(user, [negotiation]).get(negotiation.pk)


def contracts_in_force(
    user: Visitor, negotiations: Iterable[Negotiation], *, whole: bool = True
) -> dict[UUID, InForce]:
    """By signed negotiation. Scenarios, results and clauses are loaded only if `whole`."""
    rounds = signed_rounds(user, {negotiation.pk: negotiation.year for negotiation in negotiations})
    proposals = Proposal.objects.filter(pk__in=[each[-1].proposal_id for each in rounds.values()])
    proposals = proposals.select_related("negotiation__hospital", "round")
    return {
        proposal.negotiation_id: InForce(proposal, rounds[proposal.negotiation_id])
        for proposal in (proposals if whole else proposals.defer(*BULKY))
    }


def left_to_settlement(user: Visitor, proposal: Proposal) -> Decimal:
    """What the payments would not carry of a proposal's total. An unsigned one counts as signed today."""
    negotiation, round = proposal.negotiation, proposal.round
    if not round.number or proposal.total is None:
        return Decimal(0)
    signed = signed_rounds(user, {negotiation.pk: negotiation.year})[negotiation.pk]
    today = timezone.localdate(timezone=timezone.get_default_timezone())
    day = signed[round.number].signed_on if round.state == Round.State.SIGNED else today
    first_month = first_payment_set(negotiation.year, round.number, round.effective_month, day)
    totals = [
        *((each.total, each.first_month) for each in signed[: round.number]),
        (proposal.total, first_month),
    ]
    return proposal.total - sum(payments_on_account(totals))


def signed_rounds(user: Visitor, years: Mapping[UUID, int]) -> dict[UUID, list[SignedRound]]:
    """For negotiations given by id with their year. The last round of each is the one in force."""
    signed = Contract.objects.filter(
        within_reach(seats(user), "agreement__negotiation__hospital"),
        agreement__negotiation__in=years,
        agreement__offer__isnull=False,
    ).order_by("agreement__amendment")
    of_proposal = ("negotiation", "round__number", "round__effective_month", "round__reason", "pk", "total")
    rounds = defaultdict(list)
    for pk, signed_at, negotiation_id, number, month, reason, proposal_id, total in signed.values_list(
        "pk", "created_at", *(f"agreement__offer__proposal__{name}" for name in of_proposal)
    ):
        signed_on = timezone.localdate(signed_at, timezone.get_default_timezone())
        first_month = first_payment_set(years[negotiation_id], number, month, signed_on)
        rounds[negotiation_id].append(SignedRound(pk, proposal_id, total, signed_on, reason, first_month))
    return dict(rounds)
