"""Each hospital's scenario in a split: what money it can take, and what its amount buys.

Both are slow for a whole region, so they are cached by split, each beside what it was worked out from.
"""

import logging
import time
from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from typing import Any, NamedTuple
from uuid import UUID

from django.core.cache import cache

import optimizer
from negotiation.access.region.splits import Origin, Stake
from negotiation.actions.negotiating.amendment_scenarios import carried_over
from negotiation.actions.negotiating.conditions import Conditions, impose
from negotiation.actions.negotiating.from_activity import scenario_from_activity
from negotiation.defaults import USUAL_BAND
from negotiation.errors import Invalid
from negotiation.models import Goal, Kind, Negotiation, Proposal, Round
from negotiation.models.region import Split
from optimizer.splitting.hospital import Costs, costs_of, solve_within

logger = logging.getLogger(__name__)

KEPT_SECONDS = 24 * 3600
# Scenarios can be large, so only so many are in memory at once.
BATCH = 25


class Procedure(NamedTuple):
    code: str
    name: str
    drgs: list[str]
    cases: int
    target: int


class Plan(NamedTuple):
    """What an amount buys. The cut is a line's share below its target, and is None if no line is cut."""

    total: Decimal
    discharges: int
    cut: float | None
    cut_line: str
    occupancy: float | None
    fullest_ward: str
    procedures: list[Procedure]


class _Kept:
    """Answers by hospital. One counts only while its question is the same, so a race can only lose work."""

    def __init__(self, kind: str, split: Split, questions: Mapping[UUID, object]) -> None:
        self.key = f"split:{optimizer.__version__}:{kind}:{split.pk}"
        self.questions = {pk: repr(question) for pk, question in questions.items()}
        stored = cache.get(self.key, {})
        self.answers: dict[UUID, Any] = {
            pk: stored[question] for pk, question in self.questions.items() if question in stored
        }

    def add(self, answers: Mapping[UUID, Any]) -> None:
        if answers:
            self.answers |= answers
            cache.set(self.key, {self.questions[pk]: it for pk, it in self.answers.items()}, KEPT_SECONDS)


def _question(split: Split, stake: Stake) -> tuple[Any, ...]:
    prices = (stake.negotiation_id, stake.revision) if stake.negotiation_id else _prices(split).values()
    return (stake.hospital_id.int, *(stake.source or ()), *(str(each) for each in prices))


def _prices(split: Split) -> dict[str, Decimal]:
    prices = {"medical_price": split.medical_price, "surgical_price": split.surgical_price}
    return {name: price for name, price in prices.items() if price}


def costs_by_hospital(split: Split, stakes: Sequence[Stake]) -> dict[UUID, Costs | None]:
    """Of the hospitals that are still to be agreed. None where no scenario can be made."""
    in_talks = [stake for stake in stakes if stake.source and stake.agreed is None]
    kept = _Kept("costs", split, {stake.hospital_id: _question(split, stake) for stake in in_talks})
    missing = [stake for stake in in_talks if stake.hospital_id not in kept.answers]
    kept.add({stake.hospital_id: _costs(scenario) for stake, scenario, _ in _scenarios(split, missing)})
    return kept.answers


def plans_by_hospital(
    split: Split, amounts: Sequence[tuple[Stake, Decimal]], seconds: float
) -> dict[UUID, Plan | None]:
    """Those that are known or can be solved within `seconds`. None where there is no plan to be had."""
    wanted = {stake.hospital_id: amount for stake, amount in amounts}
    questions = {stake.hospital_id: (*_question(split, stake), amount) for stake, amount in amounts}
    kept, solved = _Kept("plans", split, questions), {}
    missing = [stake for stake, _ in amounts if stake.hospital_id not in kept.answers] if seconds else []
    end = time.monotonic() + seconds
    for stake, scenario, result in _scenarios(split, missing):
        solved[stake.hospital_id] = _plan(scenario, result, wanted[stake.hospital_id])
        if time.monotonic() > end:
            break
    kept.add(solved)
    return kept.answers


def _scenarios(
    split: Split, stakes: Sequence[Stake]
) -> Iterator[tuple[Stake, optimizer.Scenario | None, dict[str, Any] | None]]:
    """With the stored result, for a hospital that has agreed."""
    for start in range(0, len(stakes), BATCH):
        batch = stakes[start : start + BATCH]
        proposals = (
            Proposal.objects.select_related("round")
            .defer("result", "clauses", "round__clauses")
            .in_bulk([stake.source.proposal_id for stake in batch if stake.source])
        )
        talks = (
            Negotiation.objects.select_related("round")
            .defer("round__clauses")
            .prefetch_related("round__locks")
            .in_bulk([stake.negotiation_id for stake in batch])
        )
        for stake in batch:
            proposal = proposals.get(stake.source and stake.source.proposal_id)
            if proposal and stake.agreed is not None:
                yield stake, optimizer.Scenario.from_dict(proposal.scenario), proposal.result
            else:
                yield stake, _scenario(split, stake, proposal, talks.get(stake.negotiation_id)), None


def _scenario(
    split: Split, stake: Stake, proposal: Proposal | None, talks: Negotiation | None
) -> optimizer.Scenario | None:
    """At the prices and under the locks that the hospital will negotiate with."""
    round = talks.round if talks else _round_to_open(split, proposal)
    if not (stake.source and round.medical_price and round.surgical_price):
        return None
    try:
        if proposal is None:
            unsaved = Negotiation(hospital_id=stake.hospital_id, year=split.year, round=round)
            document = scenario_from_activity(unsaved, stake.source.year, Decimal(0), USUAL_BAND, {})
        elif stake.source.origin == Origin.LAST_YEAR:
            document = carried_over(proposal)
        else:
            document = proposal.scenario | {"locks": proposal.own_locks}
        return impose(document, Conditions(round, _other_locks(round, document) if talks else [])).scenario
    except Invalid:
        return None


def _round_to_open(split: Split, last_contracted: Proposal | None) -> Round:
    inherited = ("medical_price", "surgical_price", "line_prices") if last_contracted else ()
    return Round(
        **{name: getattr(last_contracted and last_contracted.round, name) for name in inherited}
        | _prices(split)
    )


def _other_locks(round: Round, document: dict[str, Any]) -> list[dict[str, Any]]:
    """All but the budget's, which the amount replaces, and those on what the scenario does not have."""
    codes = {"", *(item["code"] for item in (*document["lines"], *document["services"]))}
    locks = [lock for lock in round.locks.all() if lock.goal != Goal.BUDGET and lock.of in codes]
    return [lock.snapshot() | {"priority": priority} for priority, lock in enumerate(locks, start=1)]


def _costs(scenario: optimizer.Scenario | None) -> Costs | None:
    try:
        return costs_of(scenario) if scenario else None
    except optimizer.SolverError:
        logger.exception("A hospital's capacity could not be worked out")
        return None


def _plan(scenario: optimizer.Scenario | None, result: dict[str, Any] | None, amount: Decimal) -> Plan | None:
    if scenario is None:
        return None
    try:
        result = result or solve_within(scenario, amount).to_dict()
    except optimizer.SolverError:
        logger.exception("A hospital's plan could not be solved")
        return None
    return _summary(scenario, result) if "plan" in result else None


def _summary(scenario: optimizer.Scenario, result: dict[str, Any]) -> Plan:
    cases = result["plan"]["cases"]
    cuts = [
        (1 - cases[line.code] / line.target, line.name or line.code)
        for line in scenario.lines
        if cases[line.code] < line.target
    ]
    wards = [
        (ward["occupancy"], ward["name"] or ward["code"])
        for ward in result["sheet"]["wards"]
        if ward["occupancy"]
    ]
    procedures = [
        Procedure(line.code, line.name or line.code, sorted(line.drgs), cases[line.code], line.target)
        for line in scenario.lines
        if line.kind == Kind.SINGULAR
    ]
    (cut, cut_line), (occupancy, ward) = max(cuts, default=(None, "")), max(wards, default=(None, ""))
    total, discharges = Decimal(result["contract"]["total"]), result["plan"]["discharges"]
    return Plan(total, discharges, cut, cut_line, occupancy, ward, procedures)
