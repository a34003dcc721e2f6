"""What keeps an amendment's scenario to the change that was asked for, and above what is already done."""

import copy
from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from django.db.models import TextField
from django.db.models.fields.json import KT
from django.db.models.functions import Cast
from django.utils.translation import gettext as _

import optimizer
from negotiation import access, formatting
from negotiation.access.follow_up.returns import latest_returns
from negotiation.actions.negotiating.conditions import Document, Imposed, parse
from negotiation.defaults import NEW_DRAFT, USUAL_BAND
from negotiation.documents.negotiating.changes import changes_between, is_empty
from negotiation.errors import Conflict, Invalid
from negotiation.follow_up.agreed import Agreed
from negotiation.follow_up.tally import Tally
from negotiation.models import Proposal, Round, User
from negotiation.wording.goals import name_of
from optimizer.plan.model import Model
from optimizer.plan.pricing import Tariff
from optimizer.plan.stages import conflicts

MOST_ORIGINS = 5


@dataclass(frozen=True)
class Baseline:
    """The contract in force, as an amendment's drafts start from it."""

    proposal: Proposal
    # By line, the cases that cannot be cut: those already done, or those in force if fewer.
    floors: dict[str, int]

    @classmethod
    def of(cls, user: User, round: Round) -> "Baseline | None":
        proposal = access.amended_by(user, round)
        if proposal is None:
            return None
        agreed, returns = Agreed(proposal), latest_returns(user).filter(negotiation=round.negotiation_id)
        done = Tally(agreed, proposal.negotiation.year, returns).done
        return cls(proposal, {code: min(done[code].cases, line.cases) for code, line in agreed.lines.items()})

    def scenario(self, targets: Mapping[str, int] | None = None) -> Document:
        """One whose plan is the contract in force, or that with these targets instead of its cases."""
        scenario = copy.deepcopy(self.proposal.scenario | NEW_DRAFT) | {"locks": []}
        scenario.pop("passes", None)
        scenario["goals"]["budget"] = str(self.proposal.total)
        cases = {**self.proposal.result["plan"]["cases"], **(targets or {})}
        for line in scenario["lines"]:
            line["target"] = cases[line["code"]]
        return scenario

    def origin_of(self, user: User, round: Round, document: Document) -> Document | None:
        """The proposal that an uploaded scenario was edited from, going by a budget that nobody typed."""
        budget = document["goals"]["budget"]
        if Decimal(budget) == self.proposal.total:
            return None
        seen = access.proposals(user).prefetch_related(None).filter(round=round)
        alike = seen.alias(budget=Cast(KT("scenario__goals__budget"), TextField())).filter(budget=budget)
        scenarios = alike.values_list("scenario", flat=True)[:MOST_ORIGINS]
        return next((each for each in scenarios if cost_of_targets(parse(each)) == Decimal(budget)), None)

    def follow(self, imposed: Imposed, previous: Document | None) -> Imposed:
        """Bounds that an edit left alone move with their target, and the budget with the targets' cost."""
        document, start = copy.deepcopy(imposed.document), self.scenario()
        previous = previous or start
        lines, before, first = (_by_code(each) for each in (document, previous, start))
        for code, floor in self.floors.items():
            if floor and code not in lines:
                message = _("“%(line)s” cannot be removed: %(count)s of its cases are already done.")
                names = {"line": name_of(start, "lines", code), "count": formatting.number(floor)}
                raise Invalid.at("lines", "already_done", message % names)
        typed = {code: max(line["min"], self.floors.get(code, 0)) for code, line in lines.items()}
        for code, line in lines.items():
            _move_bounds(line, before.get(code, line), first.get(code, line), self.floors.get(code, 0))
        # Asking for more than fits is to give what fits, and not to leave no plan.
        if any(lines[code]["min"] > typed[code] for code in lines) and conflicts(Model(parse(document))):
            for code, line in lines.items():
                line["min"] = min(line["min"], typed[code])
        if _budget_follows(document, previous) and (cost := cost_of_targets(parse(document))):
            document["goals"]["budget"] = str(cost)
        scenario = parse(document)
        return Imposed(scenario, scenario.to_dict(), imposed.overridden)

    def require_worth_agreeing(self, proposal: Proposal) -> None:
        """Returns may have come in since it was drafted, so the floors are checked again."""
        if is_empty(changes_between(self.proposal, proposal)):
            raise Conflict("no_change", _("This proposal changes nothing in the contract in force."))
        if overtaken := self.overtaken(proposal):
            advice = _("Make a counter-proposal, which will take the latest returns into account.")
            raise Conflict("already_done", f"{overtaken} {advice}")

    def overtaken(self, proposal: Proposal) -> str:
        """A sentence on the first line that it cuts below what is done, if there is one."""
        for code, floor in self.floors.items():
            if proposal.result["plan"]["cases"].get(code, 0) < floor:
                message = _(
                    "This plan gives “%(line)s” fewer than the %(count)s cases that are already done."
                )
                line = name_of(self.proposal.scenario, "lines", code)
                return message % {"line": line, "count": formatting.number(floor)}
        return ""


def carried_over(contracted: Proposal) -> Document:
    """A contract's scenario for a later year, where the cases done by an amendment's day are no minimum."""
    scenario = copy.deepcopy(contracted.scenario | NEW_DRAFT) | {"locks": []}
    for line in scenario["lines"] if contracted.round.number else ():
        line["min"] = min(line["min"], int(line["target"] * (1 - USUAL_BAND)))
    return scenario


def cost_of_targets(scenario: optimizer.Scenario) -> Decimal:
    """The contract total with every line as near to its target as its bounds allow."""
    tariff = Tariff(scenario, {line.code: index for index, line in enumerate(scenario.lines)})
    return tariff.contract([min(max(line.target, line.min), line.max) for line in scenario.lines]).total


def _by_code(document: Document) -> dict[str, dict[str, Any]]:
    return {line["code"]: line for line in document["lines"]}


def _move_bounds(line: Document, before: Document, first: Document, floor: int) -> None:
    for bound in ("min", "max"):
        if line["target"] != before["target"] and line[bound] == before[bound]:
            offset = before[bound] - before["target"]
            # One that the floor stopped regains its first distance, or a slip would move it for good.
            if before[bound] <= floor:
                offset = min(offset, first[bound] - first["target"])
            line[bound] = line["target"] + offset
    line["min"] = max(line["min"], floor)
    line["max"] = max(line["max"], line["min"])


def _budget_follows(document: Document, previous: Document) -> bool:
    """It does until someone types or locks one, and again if they type the targets' cost."""
    budget, earlier = (Decimal(each["goals"]["budget"]) for each in (document, previous))
    is_locked = any(lock["goal"] == "budget" for lock in document.get("locks", []))
    return not is_locked and budget == earlier == cost_of_targets(parse(previous))
