"""What moving each goal's weight would do."""

from typing import Any

from django.utils.translation import gettext as _

from negotiation.formatting import percent
from negotiation.web.negotiating.results.plan import Row


def ranges(analysis: Row) -> dict[str, Any]:
    return {"ranges": {weight["goal"]: _range(weight) for weight in analysis["weights"]}}


def _range(weight: Row) -> str:
    no_effect = {
        "no_goal": _("No effect here: this goal has no level."),
        "locked": _("No effect here: its lock comes before every weight."),
        "only_weight": _("No effect here: no other goal has a weight."),
        "met": _("No effect here: this goal is met anyway."),
        "outweighed": _("No effect here: the limits and the other goals settle the plan."),
    }
    if weight["no_effect"]:
        return no_effect[weight["no_effect"]]
    ends = {"low": percent(weight["from"], 0), "high": percent(weight["to"], 0)}
    if ends["low"] != ends["high"]:
        return _("The plan stays as it is from %(low)s to %(high)s.") % ends
    return _("Any change moves the plan.") if weight["share"] else _("Off. Any weight moves the plan.")
