"""The model as an analyst would write it in PuLP and solve it with CBC. Shares no code with the optimizer."""

import pulp

from tests.optimizer.arithmetic import INPATIENT, SENSES


class ReferenceFailed(Exception):
    """CBC called a feasible program infeasible, as it does when an optimum is held too tightly."""


class Reference:
    """One PuLP problem, to which each step adds its rows. `slack` is the room left around a held optimum."""

    def __init__(self, document, slack=1e-7, options=()):
        self.document, self.slack, self.lines = document, slack, document["lines"]
        self.solver = pulp.COIN_CMD(path=pulp.PULP_CBC_CMD.pulp_cbc_path, msg=False, options=list(options))
        self.problem, self.count = pulp.LpProblem("plan"), 0
        self.x = {
            line["code"]: self.variable(line["min"], line["max"] if line["target"] else line["min"])
            for line in self.lines
        }
        self.inpatient = [line for line in self.lines if line["kind"] in INPATIENT]
        self.targets = {line["code"]: line["target"] for line in self.lines if line["target"]}
        self.importance = {line["code"]: line.get("importance", 1) for line in self.lines}
        self.is_fair = document.get("method") == "fair"
        self.discharges = pulp.lpSum(self.x[line["code"]] for line in self.inpatient)
        self.target_discharges = sum(line["target"] for line in self.inpatient)
        self.funding = pulp.lpSum(self.cost(line) * self.x[line["code"]] for line in self.lines)
        self.funding += sum(float(fixed["amount"]) for fixed in document.get("fixed_amounts", []))
        self.budget = float(document["goals"]["budget"])
        self.hard_limits()

    def variable(self, low=0, high=None):
        self.count += 1
        return self.problem.add_variable(f"v{self.count}", low, high)

    def cost(self, line):
        if "price" in line:
            return float(line["price"])
        return line["mean_weight"] * float(self.document["prices"][line["kind"]])

    def total(self, key, lines):
        return pulp.lpSum(line[key] * self.x[line["code"]] for line in lines)

    def hard_limits(self):
        ward_of = {service["code"]: service.get("ward") for service in self.document["services"]}
        # Also puts every line into the problem, so that each gets a value.
        self.problem += pulp.lpSum(self.x.values()) >= 0
        for ward in self.document.get("wards", []):
            lines = [line for line in self.inpatient if ward_of[line["service"]] == ward["code"]]
            bed_days = ward["beds"] * ward.get("days", 365) * ward.get("max_occupancy", 1)
            self.problem += self.total("mean_stay", lines) <= bed_days
        for resource in self.document.get("resources", []):
            uses = (
                line.get("uses", {}).get(resource["code"], 0) * self.x[line["code"]] for line in self.lines
            )
            self.problem += pulp.lpSum(uses) <= resource["available"]

    def gap(self, goal, member=None, assumed=None):
        if goal == "budget":
            return self.funding / self.budget - 1
        if goal == "activity":
            return self.x[member] * (1 / self.targets[member]) - 1
        if goal == "service_weight":
            wanted = next(one["weight_target"] for one in self.document["services"] if one["code"] == member)
            return (
                self.total("mean_weight", [one for one in self.inpatient if one["service"] == member])
                / wanted
                - 1
            )
        mean, total = self.document["goals"][goal], self.total(goal, self.inpatient)
        if assumed:
            return total / (mean * assumed) - 1
        return (total - mean * self.discharges) / (mean * self.target_discharges)

    def deviation(self, gap, sense):
        over, under = self.variable(), self.variable()
        self.problem += gap == over - under
        return {"exactly": over + under, "at_most": over, "at_least": under}[sense]

    def minimise(self, objective):
        # CBC takes a cost of a few millionths for zero.
        self.problem.setObjective(1e6 * objective)
        if self.problem.solve(self.solver) != pulp.LpStatusOptimal:
            raise ReferenceFailed
        return pulp.value(objective)

    def priorities(self):
        return sorted({lock["priority"] for lock in self.document["locks"]})

    def lock_deviation(self, priority):
        return pulp.lpSum(
            self.deviation(self.gap(lock["goal"], lock.get("of")), lock.get("sense", SENSES[lock["goal"]]))
            for lock in self.document["locks"]
            if lock["priority"] == priority
        )

    def locks(self):
        for priority in self.priorities():
            deviation = self.lock_deviation(priority)
            least = self.minimise(deviation)
            self.problem += deviation <= least + self.slack

    def hold_locks(self, deviations):
        for priority, deviation in zip(self.priorities(), deviations, strict=False):
            self.problem += self.lock_deviation(priority) <= deviation + self.slack

    def no_more_than_asked(self):
        if self.is_fair:
            above = self.variable()
            for line in self.lines:
                self.problem += self.x[line["code"]] <= max(line["target"], line["min"]) * (1 + above)
            self.problem += above <= self.minimise(above) + self.slack

    def stage1(self):
        """One pass."""
        document = self.document
        is_paper = document.get("method") == "paper"
        members = {
            "activity": list(self.targets),
            "service_weight": [one["code"] for one in document["services"] if one.get("weight_target")],
            **{goal: [None] for goal in document["goals"]},
        }
        terms = []
        for goal, codes in members.items():
            weight = document["weights"][goal] / sum(document["weights"].values())
            counts = {code: self.importance[code] if goal == "activity" else 1 for code in codes}
            divisor = 1 if is_paper else sum(counts.values())
            for code in codes:
                gap = self.gap(goal, code, self.target_discharges if is_paper else None)
                terms.append(weight * counts[code] / divisor * self.deviation(gap, SENSES[goal]))
        return self.minimise(pulp.lpSum(terms))

    def summary(self):
        discharges = pulp.value(self.discharges)
        means = {
            mean: pulp.value(self.total(mean, self.inpatient)) / discharges if discharges else None
            for mean in ("mean_weight", "mean_stay")
        }
        return {"funding": pulp.value(self.funding), **means}

    def hold(self, stage1):
        goals, is_paper = self.document["goals"], self.document.get("method") == "paper"
        most = max(stage1["funding"], self.budget) if self.is_fair else stage1["funding"]
        self.problem += (self.funding - most) / self.budget <= self.slack
        if not self.is_fair:
            self.problem += (self.funding - most) / self.budget >= -self.slack
        for mean, sign, looser in (("mean_weight", -1, min), ("mean_stay", 1, max)):
            is_off = self.is_fair and not self.document["weights"][mean]
            if stage1[mean] is not None and (is_paper or mean in goals) and not is_off:
                level = stage1[mean] if is_paper else looser(stage1[mean], goals[mean])
                excess = sign * (self.total(mean, self.inpatient) - level * self.discharges)
                self.problem += excess / self.target_discharges <= self.slack

    def largest_deviation(self, codes=None):
        """The plain stage 2."""
        largest = self.variable()
        for code in codes or self.targets:
            self.problem += self.importance[code] * self.gap("activity", code) <= largest
            self.problem += self.importance[code] * self.gap("activity", code) >= -largest
        return self.minimise(largest)

    def least_deviation(self, code, allowed):
        """Of one line, when each other line may deviate as far as `allowed` says."""
        for other, target in self.targets.items():
            self.problem += self.x[other] <= target * (
                1 + allowed[other] / self.importance[other] + self.slack
            )
            self.problem += self.x[other] >= target * (
                1 - allowed[other] / self.importance[other] - self.slack
            )
        return self.largest_deviation([code])
