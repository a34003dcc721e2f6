"""The results sheet: the plan by line, service, ward, resource, goal and lock."""

from decimal import Decimal
from typing import Any

from optimizer.money import ZERO, exactly, to_cents
from optimizer.plan.model import Capacity, unwanted
from optimizer.plan.scenario import Line, Lock, Resource, Service, Ward, json_value
from optimizer.plan.solution import Solution
from optimizer.plan.validation import DEFAULT_SENSES, INPATIENT_KINDS
from optimizer.plan.whole.rules import PLAN_TOLERANCE

Entry = dict[str, Any]


def tidy(figure: float) -> float:
    """Without the last bits of floating-point error, nor a negative zero."""
    return round(float(figure), 10) + 0.0


def _ratio(part: float, whole: float) -> float | None:
    return tidy(part / whole) if whole else None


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
            "stage1": self.stage1[index],
            "stage2": self.stage2[index],
            "plan": cases,
            "deviation": (cases - line.target) / line.target if line.target else None,
            "weight": self.weights[index],
            "stays": self.stays[index],
            "amount": str(self.amounts[index]),
            "bound": "fixed" if line.min == line.max else {line.min: "min", line.max: "max"}.get(cases),
            "locked": ("activity", line.code) in self.locked,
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
        use = self._use(self.capacities["ward", ward.code])
        return {
            "code": ward.code,
            "name": ward.name,
            "beds": json_value(ward.beds),
            **use,
            "occupancy": _ratio(use["used"], ward.beds * ward.days),
            "max_occupancy": ward.max_occupancy,
        }

    def _resource(self, resource: Resource) -> Entry:
        use = self._use(self.capacities["resource", resource.code])
        named = {"code": resource.code, "name": resource.name, "unit": resource.unit}
        return {**named, **use, "occupancy": _ratio(use["used"], resource.available)}

    def _use(self, capacity: Capacity) -> Entry:
        used, available = float(capacity.used(self.solution.cases)), float(capacity.available)
        is_full = bool(available - used < capacity.row.values.max(initial=0.0))
        return {"used": used, "available": available, "full": is_full}

    def _goals(self) -> dict[tuple[str, str | None], Entry]:
        model, cases, wanted = self.model, self.solution.cases, self.scenario.goals
        goals = [self._budget()]
        for kind, per_case in (("mean_weight", model.weight), ("mean_stay", model.stay)):
            if goal := model.goals.get((kind, None)):
                mean = model.mean(per_case, cases)
                goals.append(
                    self._goal(kind, None, getattr(wanted, kind), mean and tidy(mean), goal.gap(cases))
                )
        for code, _, _, level in self.scenario.services:
            if goal := model.goals.get(("service_weight", code)):
                gap = goal.gap(cases)
                goals.append(self._goal("service_weight", code, level, round(level * (1 + gap), 8), gap))
        for line in self.scenario.lines:
            if line.target:
                reached = self.cases[model.position[line.code]]
                gap = (reached - line.target) / line.target
                goals.append(self._goal("activity", line.code, line.target, reached, gap))
        return {(goal["goal"], goal["of"]): goal for goal in goals}

    def _budget(self) -> Entry:
        budget, total = self.scenario.goals.budget, self.solution.contract.total
        with exactly():
            entry = self._goal(
                "budget", None, json_value(budget), str(total), float((total - budget) / budget)
            )
        return entry | {"met": self.solution.judge.meets_budget("exactly", total)}

    def _goal(self, kind: str, member: str | None, wanted: Any, reached: Any, gap: float) -> Entry:
        gap = gap if abs(gap) > PLAN_TOLERANCE else 0.0
        deviation = unwanted(gap, DEFAULT_SENSES[kind])
        return {
            "goal": kind,
            "of": member,
            "sense": DEFAULT_SENSES[kind],
            "wanted": wanted,
            "reached": reached,
            "gap": gap,
            "deviation": deviation,
            "met": deviation == 0,
            "locked": (kind, member) in self.locked,
        }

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
        }
