"""The results sheet: the plan by line, service, ward, resource, goal and lock."""

from decimal import Decimal
from typing import Any

from optimizer.goals import GOALS, WIDEST_FIRST, Goal
from optimizer.money import ZERO, exactly, to_cents, written
from optimizer.plan.full_wards import full_risk
from optimizer.plan.model import Capacity, GoalKey, unwanted
from optimizer.plan.reasons import reasons, shorter_stays
from optimizer.plan.scenario import Line, Lock, Resource, Service, Ward, json_value
from optimizer.plan.solution import Solution
from optimizer.plan.validation import INPATIENT_KINDS
from optimizer.plan.whole.rules import PLAN_TOLERANCE

Entry = dict[str, Any]

LONGER_STAYS = (Decimal("0.05"), Decimal("0.1"))


def tidy(figure: float) -> float:
    """Without the last bits of floating-point error, nor a negative zero."""
    return round(float(figure), 10) + 0.0


def _ratio(part: float, whole: float) -> float | None:
    return tidy(part / whole) if whole else None


def _load(ward: Ward, used: float) -> Entry:
    risk = tidy(full_risk(ward.beds, used / ward.days)) if ward.days else None
    return {"used": used, "occupancy": _ratio(used, ward.beds * ward.days), "full_risk": risk}


def results_sheet(solution: Solution) -> Entry:
    return _Sheet(solution).to_dict()


class _Sheet:
    def __init__(self, solution: Solution) -> None:
        self.solution, self.model = solution, solution.model
        self.scenario = self.model.scenario
        self.cases: list[int] = solution.cases.astype(int).tolist()
        self.stage1 = solution.stages.stage1.x.round(9).tolist()
        self.stage2 = solution.stages.stage2.round(9).tolist()
        self.weights = (self.model.weight * solution.cases).round(9).tolist()
        self.stays = (self.model.stay * solution.cases).round(9).tolist()
        self.amounts = solution.judge.tariff.line_amounts(self.cases, solution.contract)
        self.reasons = reasons(self.model, solution.stages, solution.cases)
        self.locked = {(lock.goal, lock.of) for lock in self.scenario.locks}
        self.capacities = {(capacity.kind, capacity.code): capacity for capacity in self.model.capacities}

    def to_dict(self) -> Entry:
        goals = self._goals()
        return {
            "lines": [self._line(line) for line in self.scenario.lines],
            "services": [self._service(service) for service in self.scenario.services],
            "wards": [self._ward(ward) for ward in self.scenario.wards],
            "resources": [self._resource(resource) for resource in self.scenario.resources],
            "goals": list(goals.values()),
            "locks": [self._lock(lock, goals[lock.goal, lock.of]) for lock in self.scenario.locks],
            "shorter_stays": shorter_stays(self.model, self.reasons, self.solution.cases),
        }

    def _line(self, line: Line) -> Entry:
        index = self.model.position[line.code]
        cases = self.cases[index]
        return {
            "code": line.code,
            "name": line.name,
            "service": line.service,
            "kind": line.kind,
            "target": line.target,
            "min": line.min,
            "max": line.max,
            "importance": json_value(line.importance),
            "stage1": self.stage1[index],
            "stage2": self.stage2[index],
            "plan": cases,
            "deviation": (cases - line.target) / line.target if line.target else None,
            "weight": self.weights[index],
            "stays": self.stays[index],
            "amount": str(self.amounts[index]),
            "bound": "fixed" if line.min == line.max else {line.min: "min", line.max: "max"}.get(cases),
            "locked": ("activity", line.code) in self.locked,
            "reason": reason._asdict() if (reason := self.reasons[index]) else None,
        }

    def _service(self, service: Service) -> Entry:
        members, lines = self.model.members[service.code], self.model.lines
        inpatient = [index for index in members if lines[index].kind in INPATIENT_KINDS]
        discharges = sum(self.cases[index] for index in inpatient)
        weight = sum(self.weights[index] for index in inpatient)
        stays = sum(self.stays[index] for index in inpatient)
        with exactly():
            funding = to_cents(sum((self.amounts[index] for index in members), ZERO))
        return {
            "code": service.code,
            "name": service.name,
            "ward": service.ward,
            "discharges": discharges,
            "target_discharges": sum(lines[index].target for index in inpatient),
            "other_cases": sum(self.cases[index] for index in members) - discharges,
            "weight": tidy(weight),
            "weight_target": service.weight_target or None,
            "weight_gap": _ratio(weight - service.weight_target, service.weight_target),
            "stays": tidy(stays),
            "mean_weight": _ratio(weight, discharges),
            "mean_stay": _ratio(stays, discharges),
            "funding": str(funding),
        }

    def _ward(self, ward: Ward) -> Entry:
        capacity = self.capacities["ward", ward.code]
        use = self._use(capacity)
        with exactly():
            longer = {share: written(use["used"]) * (1 + share) for share in LONGER_STAYS}
        return {
            "code": ward.code,
            "name": ward.name,
            "beds": json_value(ward.beds),
            **use,
            **_load(ward, use["used"]),
            "max_occupancy": ward.max_occupancy,
            "longer_stays": [
                {"longer": float(share), **_load(ward, float(used)), "overflows": used > capacity.available}
                for share, used in longer.items()
            ],
        }

    def _resource(self, resource: Resource) -> Entry:
        use = self._use(self.capacities["resource", resource.code])
        named = {"code": resource.code, "name": resource.name, "unit": resource.unit}
        return {**named, **use, "occupancy": _ratio(use["used"], resource.available)}

    def _use(self, capacity: Capacity) -> Entry:
        used, available = float(capacity.used(self.solution.cases)), float(capacity.available)
        is_full = bool(available - used < capacity.row.values.max(initial=0.0))
        return {"used": used, "available": available, "full": is_full}

    def _goals(self) -> dict[GoalKey, Entry]:
        return {
            (goal.key, member): self._goal(goal, member, level)
            for goal in WIDEST_FIRST
            for member, level in self.scenario.levels(goal).items()
        }

    def _goal(self, goal: Goal, member: str | None, level: Any) -> Entry:
        usual = Lock(goal.key, member, 0, goal.sense)
        reached, gap = self._reached(goal, member, level)
        gap = gap if abs(gap) > PLAN_TOLERANCE else 0.0
        return {
            "goal": goal.key,
            "of": member,
            "sense": goal.sense,
            "wanted": json_value(level) if isinstance(level, Decimal) else level,
            "reached": reached,
            "gap": gap,
            "deviation": unwanted(gap, goal.sense),
            "met": gap == 0 if goal.of == "line" else self.solution.meets(usual),
            "tolerance": self._tolerance(usual),
            "weighted": getattr(self.scenario.weights, goal.key) > 0,
            "locked": (goal.key, member) in self.locked,
        }

    def _tolerance(self, lock: Lock) -> str | float:
        """By how much, in the goal's own unit, the plan may differ from the level and still meet it."""
        judge = self.solution.judge
        if lock.goal == "budget":
            return str(to_cents(judge.tariff.dearest_case if lock.sense == "exactly" else ZERO))
        per = self.model.discharges(self.solution.cases) if GOALS[lock.goal].is_mean else 1
        return _ratio(judge.leeway(lock), per) or 0

    def _reached(self, goal: Goal, member: str | None, level: Any) -> tuple[Any, float]:
        """What the plan reaches, and its relative gap."""
        model, cases, total = self.model, self.solution.cases, self.solution.contract.total
        if goal.of == "line":
            planned = self.cases[model.position[str(member)]]
            return planned, (planned - level) / level
        if goal.key == "budget":
            with exactly():
                return str(total), float((total - level) / level)
        reached = model.reached(goal, member, cases)
        return reached and round(reached, 10 if goal.is_mean else 8), model.goals[goal.key, member].gap(cases)

    def _lock(self, lock: Lock, goal: Entry) -> Entry:
        met, wanted, reached = self.solution.meets(lock), goal["wanted"], goal["reached"]
        miss: str | float
        if lock.goal == "budget":
            with exactly():
                miss = str(to_cents(ZERO if met else abs(Decimal(reached) - Decimal(wanted))))
        else:
            miss = 0 if met else round(abs(reached - wanted), 10)
        deviation = 0.0 if met else unwanted(goal["gap"], lock.sense)
        return {
            **lock._asdict(),
            "wanted": wanted,
            "reached": reached,
            "miss": miss,
            "deviation": deviation,
            "met": met,
            "tolerance": self._tolerance(lock),
        }
