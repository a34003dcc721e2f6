"""What the workbench's page and its script start from."""

import base64
from itertools import zip_longest
from typing import Any

from django.urls import reverse
from django.utils.crypto import salted_hmac
from django.utils.translation import gettext_lazy as _

from negotiation import access
from negotiation.defaults import OCCUPANCY_PERCENT
from negotiation.models import Proposal, Sense, User
from negotiation.models.hospitals.hospitals import Kind, PastActivity
from negotiation.web.negotiating.results import section
from negotiation.web.negotiating.results.plan import Plan
from negotiation.web.negotiating.workbench.words import FIELD_NAMES, WORDS
from negotiation.wording.goals import describe_goal, describe_level
from negotiation.wording.plans import METHOD_NAMES, PROTECTIONS
from negotiation.wording.wards import risk_assumption
from optimizer.analyses.changes import TABLE_OF_FIELD
from optimizer.goals import GOALS
from optimizer.plan.validation import IMPORTANCE_RANGE

# Starting points, in hundredths and in the order of `GOALS`. A goal left out has no weight.
PRESETS = {
    "new": (_("Budget and activity"), tuple(round(100 * goal.draft_weight) for goal in GOALS.values())),
    "management": (_("Management's view"), (60, 10, 10, 10, 10)),
    "direction": (_("Medical direction's view"), (10, 50, 20, 10, 10)),
    "even": (_("All alike"), (20, 20, 20, 20, 20)),
}


def editable(draft: Proposal) -> dict[str, Any]:
    return draft.scenario | {"title": draft.title}


def context(user: User, draft: Proposal) -> dict[str, Any]:
    past = access.last_year(user, draft.negotiation)
    # Only the weights' proportions count, so a file may give them as fractions or as points.
    in_hundredths = max(draft.scenario["weights"].values()) <= 1
    return {
        "draft": draft,
        "negotiation": draft.negotiation,
        "is_open": draft.round.is_open,
        "past_year": next((str(row.year) for row in past.values()), ""),
        "kinds": Kind.choices,
        "senses": Sense.choices,
        "methods": METHOD_NAMES.items(),
        "protections": PROTECTIONS.items(),
        "risk_assumption": risk_assumption(),
        "weight_kind": "percent" if in_hundredths else "small",
        "presets": [(key, label) for key, (label, _weights) in PRESETS.items()],
        "budget_steps": section.budget_steps(),
        "inherited_locks": [_inherited(draft, lock) for lock in draft.inherited_locks],
        "data": _data(user, draft, past, 100 if in_hundredths else 1),
    }


def _inherited(draft: Proposal, lock: dict[str, Any]) -> dict[str, Any]:
    return {
        "priority": lock["priority"],
        "goal": describe_goal(lock["goal"], lock["of"], draft.scenario),
        "demand": f"{Sense(lock['sense']).label} {describe_level(lock['goal'], lock['level'])}",
    }


def _data(user: User, draft: Proposal, past: dict[str, PastActivity], weight_scale: int) -> dict[str, Any]:
    return {
        "url": reverse("workbench_save", args=[draft.pk]),
        "editor": str(user.pk),
        "version": draft.version,
        "revision": draft.revision,
        "draft": editable(draft),
        "shown": section.figures(Plan.of(draft)),
        "inheritedLocks": draft.inherited_locks,
        "linePrices": draft.round.line_prices,
        "lastYear": {code: _last_year(row) for code, row in past.items()},
        "presets": {
            key: {goal: points / weight_scale for goal, points in zip_longest(GOALS, weights, fillvalue=0)}
            for key, (_label, weights) in PRESETS.items()
        },
        "unsaved": _safe_keeping(user, draft),
        "words": WORDS,
        "goals": {key: _goal(key) for key in GOALS},
        "tableOfField": TABLE_OF_FIELD,
        "importanceRange": IMPORTANCE_RANGE,
        "usualOccupancy": OCCUPANCY_PERCENT / 100,
        "wardLimitUrl": reverse("api:ward-limit"),
        "kindNames": dict(Kind.choices),
        "fieldNames": FIELD_NAMES,
    }


def _goal(key: str) -> dict[str, Any]:
    goal = GOALS[key]
    kind = "small" if goal.is_mean else "number" if goal.decimals else "whole"
    return goal._asdict() | {"name": describe_goal(key), "senseName": Sense(goal.sense).label, "kind": kind}


def _last_year(row: PastActivity) -> dict[str, float]:
    if not row.cases:
        return {"cases": 0}
    return {
        "cases": row.cases,
        "mean_weight": float(row.weight / row.cases),
        "mean_stay": float(row.stays / row.cases),
    }


def _safe_keeping(user: User, draft: Proposal) -> dict[str, str]:
    """The name and the key under which the browser keeps this person's unsaved changes."""
    slot, key = (
        salted_hmac(f"workbench.{purpose}", f"{user.pk}:{draft.pk}", algorithm="sha256")
        for purpose in ("slot", "key")
    )
    return {"slot": slot.hexdigest(), "key": base64.b64encode(key.digest()).decode()}
