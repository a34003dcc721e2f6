"""Asks CBC for a whole plan that keeps a lock which our rounding gave up.

To try many seeds: python -m tests.optimizer.missed_locks 2000
"""

import sys
from collections import Counter

import pulp

from tests.optimizer.arithmetic import Arithmetic, exact, half_up, sense_of
from tests.optimizer.generated import locked_scenario
from tests.optimizer.scenarios import solved

NODES = 20_000
PROCESSOR_SECONDS = 2


def verdicts(document):
    """For each lock that stage 2 met and the plan misses: "no plan", "undecided" or "PLAN FOUND"."""
    result, figures = solved(document), Arithmetic(document)
    plan, stage2 = result["plan"]["cases"], result["stage2"]["cases"]
    capped, locks = figures.kept_by(stage2)
    met = [lock for lock in locks if figures.meets(lock, plan)]
    if capped and figures.total(plan) <= figures.budget:
        met.append({"goal": "budget", "sense": "at_most", "priority": 0})
    for lock in locks:
        if lock not in met:
            wanted = [lock, *(other for other in met if other["priority"] <= lock["priority"])]
            yield _WholePlans(figures, figures.most_cases(stage2), wanted).verdict()


class _WholePlans:
    def __init__(self, figures, most, locks):
        self.figures, self.locks, self.problem = figures, locks, pulp.LpProblem("whole")
        self.x = {
            line["code"]: self.whole(line["code"], line["min"], most[line["code"]]) for line in figures.lines
        }
        self.problem += pulp.lpSum(self.x.values()) >= 0
        none = dict.fromkeys(self.x, 0)
        uses = {code: list(figures.capacities(none | {code: 1})) for code in self.x}
        for row, (_, available) in enumerate(figures.capacities(none)):
            self.problem += self.sum({code: use[row][0] for code, use in uses.items()}) <= float(available)
        self.total = self.contract_total()
        for lock in locks:
            self.keep(lock)

    def whole(self, name, low=0, high=None):
        return self.problem.add_variable(name, low, high, cat="Integer")

    def sum(self, per_case):
        return pulp.lpSum(float(figure) * self.x[code] for code, figure in per_case.items())

    def rounded(self, name, figure):
        hundredths = self.whole(name)
        self.problem += 100 * figure - hundredths >= -0.5
        self.problem += 100 * figure - hundredths <= 0.4999
        return hundredths * 0.01

    def contract_total(self):
        lines = self.figures.lines
        rows = [(exact(line["price"]), 1, self.x[line["code"]]) for line in lines if "price" in line]
        for kind, price in self.figures.document["prices"].items():
            weight = self.sum({line["code"]: line["mean_weight"] for line in lines if line["kind"] == kind})
            rows.append((exact(price), 100, self.rounded(kind, weight)))
        amounts = (
            self.rounded(f"row{index}", float(price) * units) if price * 100 % per else float(price) * units
            for index, (price, per, units) in enumerate(rows)
        )
        return pulp.lpSum(amounts) + float(sum(map(half_up, self.figures.fixed_amounts())))

    def keep(self, lock):
        figures, sense = self.figures, sense_of(lock)
        if lock["goal"] == "budget":
            excess, over = self.total - float(figures.budget), 0.001
            under = float(figures.dearest) - 0.001 if sense == "exactly" else 0.001
        else:
            start, per_case = figures.linear_gap(lock)
            scale = 100 / (max(map(abs, per_case.values())) or 1)
            excess = self.sum({code: gain * scale for code, gain in per_case.items()}) + float(start * scale)
            over = under = float(figures.leeway(lock) * scale)
        if sense != "at_least":
            self.problem += excess <= over
        if sense != "at_most":
            self.problem += excess >= -under

    def verdict(self):
        limits = {"maxNodes": NODES, "timeLimit": PROCESSOR_SECONDS, "timeMode": "cpu"}
        self.problem.solve(pulp.COIN_CMD(path=pulp.PULP_CBC_CMD.pulp_cbc_path, msg=False, **limits))
        if self.problem.status == pulp.LpStatusInfeasible:
            return "no plan"
        plan = {code: round(variable.value() or 0) for code, variable in self.x.items()}
        is_valid = self.figures.within_limits(plan) and all(
            self.figures.meets(lock, plan) for lock in self.locks
        )
        return "PLAN FOUND" if is_valid else "undecided"


if __name__ == "__main__":
    counts = Counter()
    for seed in range(int(sys.argv[1])):
        for verdict in verdicts(locked_scenario(seed)):
            counts[verdict] += 1
            if verdict != "no plan":
                print(f"seed {seed}: {verdict}", flush=True)
    print(dict(counts))
    sys.exit("PLAN FOUND" in counts)
