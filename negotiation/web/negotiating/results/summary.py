"""The first sentences: what the plan costs, what gives way, and why."""

from collections.abc import Iterable, Iterator
from decimal import Decimal
from statistics import median

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from negotiation.formatting import money, number, percent, visible_percent
from negotiation.web.negotiating.results import goals
from negotiation.web.negotiating.results.plan import Plan, Row, name_of
from negotiation.wording import verdicts
from negotiation.wording.goals import describe_goal

# A deviation that prints as 0.0% is none.
NOTICEABLE = 0.0005
MOST_NAMED = 3


def cost(plan: Plan) -> str:
    spare = plan.budget - plan.total
    figures = {"total": money(plan.total), "difference": money(abs(spare))}
    if spare > 0:
        return _("The plan costs %(total)s, which is %(difference)s under the budget.") % figures
    if spare < 0:
        return _("The plan costs %(total)s, which is %(difference)s over the budget.") % figures
    return _("The plan costs %(total)s, exactly the budget.") % figures


def what_gives_way(plan: Plan) -> list[str]:
    moved = [line for line in plan.aimed_lines if line["plan"] != line["target"]]
    cut = [line for line in moved if line["plan"] < line["target"]]
    raised = [line for line in moved if line["plan"] > line["target"]]
    if not moved:
        return [_("Every line meets its target.")]
    if even := _even_change(plan):
        is_all = len(moved) == len(plan.aimed_lines)
        return [even] if is_all else [even, _("Cases are whole, so the smallest lines stay at their target.")]
    return [
        *([_cuts(plan, cut)] if cut else []),
        *([_rises(plan, raised)] if raised else []),
    ]


def _even_change(plan: Plan) -> str:
    gaps = [line["stage2"] / line["target"] - 1 for line in plan.aimed_lines]
    if len(gaps) < 2 or max(gaps) - min(gaps) > NOTICEABLE or abs(gaps[0]) < NOTICEABLE:
        return ""
    share = {"share": percent(abs(gaps[0]))}
    if gaps[0] < 0:
        return _("Every line falls short alike, by about %(share)s of its target.") % share
    return _("Every line grows alike, by about %(share)s over its target.") % share


def _furthest(plan: Plan, lines: list[Row]) -> dict[str, str]:
    line = max(lines, key=lambda line: abs(line["deviation"]))
    return {
        "count": number(len(lines)),
        "typical": visible_percent(median(abs(one["deviation"]) for one in lines)),
        "line": plan.label(line),
        "gap": visible_percent(line["deviation"], signed=True),
    }


def _cuts(plan: Plan, lines: list[Row]) -> str:
    return ngettext(
        "%(count)s line falls short of its target: %(line)s (%(gap)s).",
        "%(count)s lines fall short of their targets, typically by %(typical)s, "
        "and most of all %(line)s (%(gap)s).",
        len(lines),
    ) % _furthest(plan, lines)


def _rises(plan: Plan, lines: list[Row]) -> str:
    return ngettext(
        "%(count)s line goes above its target: %(line)s (%(gap)s).",
        "%(count)s lines go above their targets, typically by %(typical)s, "
        "and most of all %(line)s (%(gap)s).",
        len(lines),
    ) % _furthest(plan, lines)


def reasons(plan: Plan) -> list[str]:
    """Only facts that the scenario and its sheet show. What needs solving again is among the analyses."""
    if all(line["plan"] == line["target"] for line in plan.aimed_lines):
        return [_("The budget has no lock, and the other goals outweigh it.")] if plan.lacks_a_ceiling else []
    found = [*_money_reason(plan), *_capacity_reasons(plan), *_bound_reasons(plan)]
    return found or [_("Activity moves to serve the other goals, as their weights and locks ask.")]


def cost_of_targets(scenario: Row) -> Decimal:
    total = sum((Decimal(fixed["amount"]) for fixed in scenario["fixed_amounts"]), Decimal(0))
    for line in scenario["lines"]:
        by_weight = scenario["prices"].get(line["kind"])
        price = (
            Decimal(by_weight) * Decimal(str(line["mean_weight"])) if by_weight else Decimal(line["price"])
        )
        total += price * (line["target"] or line["min"])
    return total


def _money_reason(plan: Plan) -> Iterator[str]:
    """With no figure: the one price of the targets allows for capacity and rounding, and is an analysis."""
    asked = cost_of_targets(plan.scenario)
    if plan.total < asked and plan.budget + 1 < asked:
        yield _("The budget does not cover every target.")
    elif plan.total > asked and plan.budget - 1 > asked and any(map(_is_raised_freely, plan.aimed_lines)):
        yield _("The targets cost less than the budget, and the rest is spent on more cases.")


def _is_raised_freely(line: Row) -> bool:
    return line["plan"] > max(line["target"], line["min"])


def _capacity_reasons(plan: Plan) -> Iterator[str]:
    if wards := [name_of(ward) for ward in plan.sheet["wards"] if ward["full"] and ward["used"]]:
        yield _("There are no beds to spare in %(wards)s.") % {"wards": listed(wards)}
    if resources := [name_of(one) for one in plan.sheet["resources"] if one["full"] and one["used"]]:
        yield _("Used to the limit: %(resources)s.") % {"resources": listed(resources)}


def _bound_reasons(plan: Plan) -> Iterator[str]:
    if held := [line for line in plan.aimed_lines if not line["min"] <= line["target"] <= line["max"]]:
        names = listed([plan.label(line) for line in held])
        yield _("The target lies outside the minimum and the maximum in %(lines)s.") % {"lines": names}


def listed(names: Iterable[str], separator: str = ", ") -> str:
    every = list(names)
    named = separator.join(every[:MOST_NAMED])
    if len(every) <= MOST_NAMED:
        return named
    return _("%(names)s and %(count)s more") % {"names": named, "count": number(len(every) - MOST_NAMED)}


def method(plan: Plan) -> Iterator[str]:
    if locks := goals.ranked_locks(plan):
        names = [describe_goal(lock["goal"], lock["of"], plan.scenario) for lock in locks[:MOST_NAMED]]
        yield _("Solved in order of priority: first the locks (%(locks)s), and then the weighted goals.") % {
            "locks": listed(names + [""] * (len(locks) - len(names)))
        }
    if plan.result["method"] == "paper":
        yield _("Solved with the article's method as printed.")
    if plan.result["passes"] and not plan.result["passes"]["converged"]:
        yield _("The assumed and the planned discharges still differed after the last pass.")


def missed_locks(plan: Plan) -> list[str]:
    """All the Administration's, and the first of the proposal's own."""
    missed = [lock for lock in goals.ranked_locks(plan) if not lock["met"]]
    named = missed[: sum(map(plan.is_administrations, missed)) + MOST_NAMED]
    sentences = [_missed(plan, lock) for lock in named]
    if len(missed) > len(named):
        sentences.append(_("Other locks missed: %(count)s.") % {"count": number(len(missed) - len(named))})
    return sentences


def _missed(plan: Plan, lock: Row) -> str:
    if plan.is_administrations(lock):
        sentence = _(
            "The plan misses a lock of the Administration by %(miss)s. "
            "%(goal)s must be %(wanted)s and is %(reached)s."
        )
    else:
        sentence = _("The plan misses a lock by %(miss)s. %(goal)s must be %(wanted)s and is %(reached)s.")
    return sentence % {
        "goal": describe_goal(lock["goal"], lock["of"], plan.scenario),
        "miss": verdicts.difference(lock, signed=False),
        "wanted": verdicts.wanted(lock),
        "reached": verdicts.reached(lock),
    }
