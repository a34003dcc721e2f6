"""A plan's figures worked out in fractions. Shares no code with the optimizer."""

import math
from fractions import Fraction
from functools import cache, partial

INPATIENT = ("medical", "surgical", "singular")
SENSES = {
    "budget": "exactly",
    "activity": "exactly",
    "service_weight": "at_least",
    "mean_weight": "at_least",
    "mean_stay": "at_most",
}


@cache
def exact(figure):
    return Fraction(str(figure))


def half_up(figure):
    return Fraction(math.floor(figure * 100 + Fraction(1, 2)), 100)


def sense_of(lock):
    return lock.get("sense") or SENSES[lock["goal"]]


class Arithmetic:
    def __init__(self, document):
        self.document, self.lines = document, document["lines"]
        self.budget = exact(document["goals"]["budget"])
        self.inpatient = [line for line in self.lines if line["kind"] in INPATIENT]
        self.dearest = max(map(self.cost, self.lines))

    def cost(self, line):
        if "price" in line:
            return exact(line["price"])
        return exact(line["mean_weight"]) * exact(self.document["prices"][line["kind"]])

    def sum_of(self, key, cases, lines=None):
        return sum(
            exact(line[key]) * cases[line["code"]] for line in (self.inpatient if lines is None else lines)
        )

    def fixed_amounts(self):
        return [exact(fixed["amount"]) for fixed in self.document.get("fixed_amounts", [])]

    def funding(self, cases):
        return sum(self.cost(line) * cases[line["code"]] for line in self.lines) + sum(self.fixed_amounts())

    def total(self, cases):
        amounts = [exact(line["price"]) * cases[line["code"]] for line in self.lines if "price" in line]
        for kind, price in self.document["prices"].items():
            lines = [line for line in self.lines if line["kind"] == kind]
            amounts.append(exact(price) * half_up(self.sum_of("mean_weight", cases, lines)))
        return sum(map(half_up, amounts + self.fixed_amounts()))

    def capacities(self, cases):
        """What is used, and what is available."""
        ward_of = {service["code"]: service.get("ward") for service in self.document["services"]}
        for ward in self.document.get("wards", []):
            lines = [line for line in self.inpatient if ward_of[line["service"]] == ward["code"]]
            bed_days = (
                exact(ward["beds"]) * exact(ward.get("days", 365)) * exact(ward.get("max_occupancy", 1))
            )
            yield self.sum_of("mean_stay", cases, lines), bed_days
        for resource in self.document.get("resources", []):
            uses = [
                exact(line.get("uses", {}).get(resource["code"], 0)) * cases[line["code"]]
                for line in self.lines
            ]
            yield sum(uses), exact(resource["available"])

    def range_of(self, line):
        return range(line["min"], (line["max"] if line["target"] else line["min"]) + 1)

    def within_limits(self, cases):
        within_bounds = all(cases[line["code"]] in self.range_of(line) for line in self.lines)
        return within_bounds and all(used <= available for used, available in self.capacities(cases))

    def gap(self, goal, member, cases):
        if goal == "budget":
            return self.funding(cases) / self.budget - 1
        if goal == "activity":
            return (
                cases[member] / next(exact(line["target"]) for line in self.lines if line["code"] == member)
                - 1
            )
        if goal == "service_weight":
            wanted = next(one["weight_target"] for one in self.document["services"] if one["code"] == member)
            lines = [line for line in self.inpatient if line["service"] == member]
            return self.sum_of("mean_weight", cases, lines) / exact(wanted) - 1
        mean, discharges = (
            exact(self.document["goals"][goal]),
            sum(cases[line["code"]] for line in self.inpatient),
        )
        return (self.sum_of(goal, cases) - mean * discharges) / (
            mean * sum(line["target"] for line in self.inpatient)
        )

    def deviation(self, lock, cases):
        gap = self.gap(lock["goal"], lock.get("of"), cases)
        return {"exactly": abs(gap), "at_most": max(0, gap), "at_least": max(0, -gap)}[sense_of(lock)]

    def leeway(self, lock):
        """The most that one case changes the gap of a weight or a mean locked `exactly`."""
        if sense_of(lock) != "exactly" or lock["goal"] in ("budget", "activity"):
            return 0
        return max(map(abs, self.linear_gap(lock)[1].values()))

    def linear_gap(self, lock):
        """The gap with no cases, and what a case of each line adds to it."""
        none = dict.fromkeys((line["code"] for line in self.lines), 0)
        gap = partial(self.gap, lock["goal"], lock.get("of"))
        start = gap(none)
        return start, {code: gap(none | {code: 1}) - start for code in none}

    def meets(self, lock, cases):
        if lock["goal"] != "budget":
            return self.deviation(lock, cases) <= 1e-12 + self.leeway(lock)
        short = self.budget - self.total(cases)
        return {
            "exactly": short == 0 or 0 < short < self.dearest,
            "at_most": short >= 0,
            "at_least": short <= 0,
        }[sense_of(lock)]

    def kept_by(self, stage2):
        """Whether the total must stay within the budget, and the locks that stage 2 met."""
        locks = self.document.get("locks", [])
        has_floor = any(lock["goal"] == "budget" and sense_of(lock) == "at_least" for lock in locks)
        capped = not has_floor and self.funding(stage2) <= float(self.budget) * (1 + 1e-12) + 0.004
        return capped, [lock for lock in locks if self.deviation(lock, stage2) <= 1e-9]

    def most_cases(self, stage2):
        """Each line's maximum; what was asked, if the fair method kept stage 2 within that."""
        most = {line["code"]: self.range_of(line)[-1] for line in self.lines}
        asked = {
            line["code"]: min(most[line["code"]], max(line["target"], line["min"])) for line in self.lines
        }
        is_fair = self.document.get("method") == "fair"
        return asked if is_fair and all(stage2[code] <= asked[code] + 1e-6 for code in asked) else most
