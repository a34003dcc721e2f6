"""A plan in words: its method, how its lines are protected, and why each one is off its target."""

from collections import defaultdict
from collections.abc import Mapping
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, pgettext_lazy

from negotiation import formatting
from negotiation.wording.goals import describe_goal, name_of

Entry = Mapping[str, Any]

METHOD_NAMES = {
    "fair": pgettext_lazy("method", "Fair"),
    "standard": gettext_lazy("Standard"),
    "paper": gettext_lazy("As in the article"),
}
# A protected line is said to move less only below this share of the others' gap.
CLEARLY_LESS = 0.9
# The importances that have a name.
PROTECTIONS = {
    1: pgettext_lazy("protection", "normal"),
    3: pgettext_lazy("protection", "high"),
    10: pgettext_lazy("protection", "highest"),
}


def describe_protection(importance: formatting.Figure) -> str:
    name = next((name for level, name in PROTECTIONS.items() if level == float(importance)), None)
    return f"{name} ({formatting.exact(importance)})" if name else formatting.exact(importance)


def line_reasons(scenario: Entry, result: Entry) -> dict[str, str]:
    """A sentence for each line that is off its target, by code. The first release's results give none."""
    by_cause = defaultdict(list)
    for line in result["sheet"]["lines"]:
        if line.get("reason"):
            by_cause[tuple(line["reason"].items()), line["plan"] < line["target"]].append(line)
    reasons: dict[str, str] = {}
    for (reason, is_cut), lines in by_cause.items():
        plain, protected = (
            _reason(scenario, dict(reason), is_cut=is_cut, is_protected=one) for one in (False, True)
        )
        # Protection helps a line only against others that give way for the same cause.
        least = max(1, min(line["importance"] for line in lines))
        theirs = max((_gap(line) for line in lines if line["importance"] <= least), default=0)
        for line in lines:
            is_spared = line["importance"] > least and _gap(line) < CLEARLY_LESS * theirs
            reasons[line["code"]] = protected if is_spared else plain
    return reasons


def _gap(line: Entry) -> float:
    return abs(line["stage2"] / line["target"] - 1) if line["target"] else 0.0


def _reason(scenario: Entry, reason: Entry, *, is_cut: bool, is_protected: bool) -> str:
    if reason["kind"] == "rounding":
        return _("Rounded, because cases are whole.")
    if reason["kind"] == "bound":
        is_max = reason["bound"] == "max"
        return _("Its maximum is below its target.") if is_max else _("Its minimum is above its target.")
    sentence = _cause(scenario, reason, is_cut=is_cut)
    if is_protected:
        return _("%(cause)s; being protected, it moves less.") % {"cause": sentence}
    return f"{sentence}."


def _cause(scenario: Entry, reason: Entry, *, is_cut: bool) -> str:
    kind = reason["kind"]
    if kind == "budget":
        return _("The budget does not cover every target") if is_cut else _("Raised to spend the budget")
    if kind in ("ward", "resource"):
        name = name_of(scenario, f"{kind}s", reason["of"])
        cut = (
            _("There are no more beds in %(name)s")
            if kind == "ward"
            else _("“%(name)s” is used to the limit")
        )
        raised = _("Raised to make up for what does not fit in “%(name)s”")
    else:
        name = describe_goal(reason["goal"], reason["of"], scenario)
        if kind == "lock":
            cut, raised = _("Cut to meet the lock on “%(name)s”"), _("Raised to meet the lock on “%(name)s”")
        else:
            cut, raised = _("Cut to serve the goal “%(name)s”"), _("Raised to serve the goal “%(name)s”")
    return (cut if is_cut else raised) % {"name": name}


def shorter_stays(result: Entry) -> str:
    if not (shorter := result["sheet"].get("shorter_stays")):
        return ""
    return _(
        "Stays %(share)s shorter (%(days)s days off the mean) would meet the mean stay "
        "without cutting lines for it."
    ) % {
        "share": formatting.visible_percent(shorter["share"]),
        "days": formatting.visible(shorter["days"], 2),
    }
