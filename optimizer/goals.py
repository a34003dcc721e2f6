"""The table of goals. Validation, the model, the results, the forms and the documents all loop over it."""

from decimal import Decimal
from typing import Any, NamedTuple

from optimizer.checking import MAX_AMOUNT, MAX_CASES

SENSES = ("exactly", "at_most", "at_least")
MAX_PER_CASE = 10_000


class Goal(NamedTuple):
    """One kind of goal. `key` names it in a scenario's `weights` and `locks`."""

    key: str
    # Its level is `document[table][field]`, or `field` in each entry of `table`. Absent or 0: no goal.
    table: str
    field: str
    # What each case adds to it: "cost", "cases", "inpatient" (1 for a discharge), "weight" or "stay".
    measure: str
    unit: str
    decimals: int
    highest: int
    # The usual sense: stage 1's, and a lock's unless it names another.
    sense: str
    # The least change of level that is worth proposing.
    step: Decimal = Decimal(1)
    draft_weight: float = 0.0
    # Whether the level is the measure's mean per discharge, and not its sum.
    is_mean: bool = False

    @property
    def of(self) -> str | None:
        """What a lock's `of` names: "line", "service", or None for a goal of the whole hospital."""
        return None if self.table == "goals" else self.table.removesuffix("s")

    def entries(self, document: dict[str, Any]) -> dict[str | None, dict[str, Any]]:
        """The objects of a scenario's document that hold this goal's `field`, by a lock's `of`."""
        held = document[self.table]
        return {entry["code"]: entry for entry in held} if self.of else {None: held}


_MEAN: dict[str, Any] = {"decimals": 4, "highest": MAX_PER_CASE, "step": Decimal("0.001"), "is_mean": True}
_ROWS = (
    Goal("budget", "goals", "budget", "cost", "euros", 2, MAX_AMOUNT, "exactly", draft_weight=0.6),
    Goal("activity", "lines", "target", "cases", "cases", 0, MAX_CASES, "exactly", draft_weight=0.4),
    Goal(
        "service_weight",
        "services",
        "weight_target",
        "weight",
        "weight",
        4,
        MAX_AMOUNT,
        "at_least",
        step=Decimal("0.01"),
    ),
    Goal("mean_weight", "goals", "mean_weight", "weight", "weight", sense="at_least", **_MEAN),
    Goal("mean_stay", "goals", "mean_stay", "stay", "days", sense="at_most", **_MEAN),
)
GOALS = {goal.key: goal for goal in _ROWS}
# The order of a result's goals: the hospital's, the services', the lines'.
WIDEST_FIRST = sorted(_ROWS, key=lambda goal: (None, "service", "line").index(goal.of))
HOSPITAL_GOALS = {goal.key: goal for goal in _ROWS if not goal.of}
