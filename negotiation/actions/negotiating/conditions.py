"""How the Administration's prices and locks enter a scenario."""

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from django.utils.translation import gettext as _

import optimizer
from negotiation import formatting
from negotiation.errors import Invalid, Problem
from negotiation.models import Negotiation, Proposal, Round
from negotiation.wording.goals import describe_goal, describe_level, describe_lock, is_money
from negotiation.wording.scenario_problems import problems_of
from optimizer.goals import GOALS

Document = dict[str, Any]


@dataclass(frozen=True)
class Conditions:
    """A round as it stood at one revision, with its locks."""

    round: Round
    locks: list[Document]

    @classmethod
    def of(cls, negotiation: Negotiation) -> "Conditions":
        # The revision is read before the locks. If one changes in between, the proposal is merely outdated.
        round = Negotiation.with_cancelled.select_related("round").get(pk=negotiation.pk).round
        return cls(round, [lock.snapshot() for lock in round.locks.all()])

    @classmethod
    def for_saving(cls, draft: Proposal) -> "Conditions":
        """A draft that is up to date, read together with its round, needs no further query."""
        locks = [lock.snapshot() for lock in draft.round.locks.all()] if draft.is_outdated else None
        return cls(draft.round, draft.inherited_locks if locks is None else locks)


@dataclass(frozen=True)
class Imposed:
    scenario: optimizer.Scenario
    document: Document
    # Each figure that had to give way to the Administration's.
    overridden: list[Problem]


def parse(document: object) -> optimizer.Scenario:
    try:
        return optimizer.Scenario.from_dict(document)
    except optimizer.InvalidScenario as error:
        raise Invalid(problems_of(error)) from None


def impose(given: object, conditions: Conditions, former_locks: list[Document] | None = None) -> Imposed:
    """`former_locks` are those it inherited earlier. They go, so that a lifted lock stays lifted."""
    scenario = parse(given)
    document = scenario.to_dict()
    overridden = [*_impose_prices(document, conditions), *_impose_levels(document, conditions)]
    locks = _rank_locks(document.get("locks", []), conditions.locks, former_locks or [])
    if overridden or locks != document.get("locks", []):
        scenario = parse(document | {"locks": locks})
        document = scenario.to_dict()
    return Imposed(scenario, document, overridden)


def _impose_prices(document: Document, conditions: Conditions) -> Iterator[Problem]:
    names = {"medical": _("Price of medical weight"), "surgical": _("Price of surgical weight")}
    for kind in names:
        price = getattr(conditions.round, f"{kind}_price")
        if _replace(document["prices"], kind, price, str(price)):
            yield _fixed(f"prices.{kind}", names[kind], formatting.money(price))
    for index, line in enumerate(document["lines"]):
        fixed = conditions.round.line_prices.get(line["code"])
        if fixed and "price" in line and _replace(line, "price", Decimal(fixed), fixed):
            name = _("Price of %(line)s") % {"line": line.get("name") or line["code"]}
            yield _fixed(f"lines[{index}].price", name, formatting.money(fixed))


def _impose_levels(document: Document, conditions: Conditions) -> Iterator[Problem]:
    for lock in conditions.locks:
        goal, level = lock["goal"], Decimal(lock["level"])
        path, holder = _place_of(document, lock)
        if _replace(holder, GOALS[goal].field, level, lock["level"] if is_money(goal) else float(level)):
            name = describe_goal(goal, lock["of"], document)
            yield _fixed(f"{path}.{GOALS[goal].field}", name, describe_level(goal, level))


def _place_of(document: Document, lock: Document) -> tuple[str, Document]:
    group = GOALS[lock["goal"]].table
    if not lock["of"]:
        return group, document[group]
    for index, item in enumerate(document[group]):
        if item["code"] == lock["of"]:
            return f"{group}[{index}]", item
    message = _("The scenario must include “%(code)s”, because the Administration has locked it (%(lock)s).")
    raise Invalid.at(
        group, "locked_goal_missing", message % {"code": lock["of"], "lock": describe_lock(lock)}
    )


def _replace(holder: Document, key: str, wanted: Decimal, value: object) -> bool:
    differs = holder.get(key) is None or Decimal(str(holder[key])) != wanted
    if differs:
        holder[key] = value
    return differs


def _fixed(path: str, name: str, value: str) -> Problem:
    message = _("%(name)s: the Administration has set it at %(value)s.") % {"name": name, "value": value}
    return Problem(path, "set_by_administration", message)


def _identity(lock: Document) -> tuple[str, str, str]:
    return lock["goal"], lock.get("of") or "", lock.get("sense") or GOALS[lock["goal"]].sense


def _rank_locks(given: list[Document], inherited: list[Document], former: list[Document]) -> list[Document]:
    """The Administration's locks first; then the side's own, in their order and with their ties."""
    taken = {_identity(lock) for lock in [*inherited, *former]}
    own = [lock for lock in given if _identity(lock) not in taken]
    priorities = sorted({lock["priority"] for lock in own})
    # Own priorities move only when they must, so that a number just typed stays as typed.
    must_move = priorities and priorities[0] <= len(inherited)
    rank = {old: new if must_move else old for new, old in enumerate(priorities, start=len(inherited) + 1)}
    first = [{key: value for key, value in lock.items() if key != "level" and value} for lock in inherited]
    return first + [lock | {"priority": rank[lock["priority"]]} for lock in own]
