"""Seeded scenarios, awkward on purpose."""

import random

INPATIENT = ("medical", "surgical", "singular")
OTHER = ("outpatient", "emergency", "minor_surgery", "programme")
GOALS = ("budget", "activity", "service_weight", "mean_weight", "mean_stay")
SENSES = ("exactly", "at_most", "at_least")


def awkward_scenario(seed):
    """Feasible, but often only just."""
    return _Maker(seed, tiny=False).scenario()


def tiny_scenario(seed):
    """Few enough whole plans to try them all."""
    return _Maker(seed, tiny=True).scenario()


def with_importances(document, seed):
    draw = random.Random(f"importance {seed}")
    lines = [
        line | {"importance": draw.choice((1, 1, 1, 0.1, 0.5, 3, 10, 100))} for line in document["lines"]
    ]
    return document | {"lines": lines}


def fair_scenario(seed, make=awkward_scenario):
    """The same under the fair method; every other one has importances."""
    document = make(seed) | {"method": "fair"}
    return with_importances(document, seed) if seed % 2 else document


def as_a_new_draft(document):
    """The fair method with its default weights, and only the budget locked, as a ceiling."""
    weights = dict.fromkeys(GOALS, 0) | {"budget": 0.6, "activity": 0.4}
    ceiling = {"goal": "budget", "priority": 1, "sense": "at_most"}
    return document | {"method": "fair", "weights": weights, "locks": [ceiling]}


def locked_scenario(seed):
    """Up to 40 lines under any method, with many locks of every sense."""
    maker = _Maker(seed, tiny=False)
    document = maker.scenario(maker.random.choice((3, 4, 5, 6, 8, 12, 17, 25, 40)))
    document["locks"] += [maker.lock() | {"sense": maker.random.choice(SENSES)} for _ in range(seed % 5)]
    return document | {"method": "fair"} if seed % 3 == 0 else document


def lopsided_scenario(seed):
    """An awkward scenario with a figure or two at the edge of what validation lets through."""
    draw, document = random.Random(seed), awkward_scenario(seed)
    for _ in range(draw.choice((1, 1, 2))):
        line = draw.choice(document["lines"])
        edges = [
            ([line], {"max": [10**8]}),
            ([line], {"target": [10**8], "max": [10**8]}),
            ([line] * ("price" in line), {"price": ["1000000000", "0.0001"]}),
            ([line] * ("mean_weight" in line), {"mean_weight": [0, 1e-9, 1e-6, 10_000]}),
            ([line] * ("mean_stay" in line), {"mean_stay": [1e-7, 1e-9, 1 / 3]}),
            ([document["goals"]], {"budget": ["0.01", "19", "1000000000000"]}),
            ([document["prices"]], {draw.choice(INPATIENT[:2]): ["0", "0.01", "1000000000"]}),
            ([document["weights"]], {draw.choice(GOALS): [1e15, 1e-12, 5e-324, 1e6]}),
            ([document["goals"]], {draw.choice(GOALS[3:]): [0.001, 10_000]}),
            ([draw.choice(document["services"])], {"weight_target": [0.001, 1e12]}),
            (document["lines"], {"min": [0], "max": [10**6, 10**8]}),
        ]
        entries, values = draw.choice(edges)
        for entry in entries:
            entry |= {key: draw.choice(choices) for key, choices in values.items()}
    return document


def cost_of(document, line):
    if "price" in line:
        return float(line["price"])
    return line["mean_weight"] * float(document["prices"][line["kind"]])


class _Maker:
    def __init__(self, seed, tiny):
        self.random, self.tiny = random.Random(seed), tiny
        self.day_cases_only, self.extreme_sizes = self.chance(0.08), self.chance(0.25)
        self.decimals = self.random.choice((1, 2, 2, 4, 4))

    def chance(self, probability):
        return self.random.random() < probability

    def figure(self, least, most):
        return round(self.random.uniform(least, most), self.decimals)

    def price(self, least, most):
        return str(round(self.random.uniform(least, most), self.random.choice((0, 0, 2, 3))))

    def scenario(self, count=None):
        pick = self.random.choice
        count = count or pick((1, 2, 3, 3, 4, 4, 5, 7) if self.tiny else (1, 2, 3, 5, 8, 12, 17, 17, 30, 60))
        wards = [f"W{index}" for index in range(pick((0, 1, 2, 4)))]
        resources = [f"R{index}" for index in range(pick((0, 0, 1, 2)))]
        services = [
            {"code": f"S{index}", "ward": pick([*wards, *wards, None])}
            for index in range(self.random.randint(1, min(count + 1, 8)))
        ]
        document = self.document = {
            "format": 1,
            "method": pick(("standard", "standard", "paper")),
            "passes": pick((1, 1, 5)),
            "prices": {"medical": self.price(1000, 3000), "surgical": self.price(1500, 4000)},
            "services": services,
            "lines": [self.line(index, count, services, resources) for index in range(count)],
            "fixed_amounts": [
                {"name": "F", "amount": self.price(0, 50_000)} for _ in range(pick((0, 0, 1, 2)))
            ],
        }
        document["wards"] = [self.ward(code) for code in wards]
        document["resources"] = [self.resource(code) for code in resources]
        document["goals"], document["weights"] = self.goals(), self.weights()
        document["locks"] = [self.lock() for _ in range(pick((0, 1, 1, 2, 3, 4, 6)))]
        return document

    def line(self, index, count, services, resources):
        pick = self.random.choice
        kind = pick(INPATIENT if index == 0 else INPATIENT * 4 + OTHER)
        line = {
            "code": f"L{index}",
            "service": pick(services)["code"],
            "kind": kind,
            **self.volumes(index, count),
        }
        if kind in INPATIENT:
            stay = 0 if self.day_cases_only or self.chance(0.1) else self.figure(0.5, 20)
            line |= {"mean_weight": self.figure(0.2, 25 if self.chance(0.05) else 4), "mean_stay": stay}
        if kind not in ("medical", "surgical"):
            line["price"] = (
                "0" if self.chance(0.03) else self.price(*((500, 12_000) if kind == "singular" else (5, 300)))
            )
        line["uses"] = {code: self.figure(0.1, 4) for code in resources if self.chance(0.5)}
        return line

    def volumes(self, index, count):
        whole, pick = self.random.randint, self.random.choice
        if self.tiny:
            target, room = whole(1, 40), 2 if count > 5 else 4
            low, high = max(0, target - whole(0, room)), target + whole(0, room)
        else:
            target = pick((1, 1, 7, 20_000, 500_000)) if self.extreme_sizes else whole(1, pick((30, 3000)))
            room = pick((0.05, 0.1, 0.1, 0.3, 1))
            low, high = int(target * (1 - room)), int(target * (1 + room)) + 1
        if self.chance(0.07):
            low = high = whole(low, high)
        if self.chance(0.07):
            target = pick((high + whole(1, 1 + high // 3), max(1, low - whole(1, 1 + low // 3))))
        return {"target": 0 if index and self.chance(0.06) else target, "min": low, "max": high}

    def total(self, per_case, key="target"):
        return sum(per_case(line) * line[key] for line in self.document["lines"])

    def capacity(self, per_case):
        """From exactly what the minimums need to more than the targets do."""
        least, wanted = self.total(per_case, "min"), self.total(per_case)
        share = self.random.choice((0, self.random.random(), self.random.random(), 1, 3))
        return round(least + share * max(0, wanted - least), 4)

    def ward(self, code):
        services = {service["code"] for service in self.document["services"] if service["ward"] == code}
        bed_days = self.capacity(lambda line: line.get("mean_stay", 0) * (line["service"] in services))
        if self.tiny or self.chance(0.3):
            return {"code": code, "beds": bed_days, "days": 1}
        return {"code": code, "beds": int(bed_days / (365 * 0.85)) + 1, "max_occupancy": 0.85}

    def resource(self, code):
        return {"code": code, "available": self.capacity(lambda line: line["uses"].get(code, 0))}

    def near(self, level, spread):
        return level * (1 if self.chance(0.15) else self.random.uniform(1 - spread, 1 + spread))

    def goals(self):
        document = self.document
        for service in document["services"]:
            weight = self.total(
                lambda line, code=service["code"]: line.get("mean_weight", 0) * (line["service"] == code)
            )
            if self.chance(0.7):
                service["weight_target"] = round(self.near(weight or 5, 0.1), self.decimals)
        cost = self.total(lambda line: cost_of(document, line))
        cost += sum(float(fixed["amount"]) for fixed in document["fixed_amounts"])
        budget = 2e9 if self.chance(0.04) else max(1, self.near(cost, self.random.choice((0.03, 0.08, 0.3))))
        goals = {"budget": f"{budget:.{self.random.choice((0, 2))}f}"}
        discharges = self.total(lambda line: line["kind"] in INPATIENT)
        for mean in ("mean_weight", "mean_stay"):
            if self.chance(0.75):
                level = self.total(lambda line, mean=mean: line.get(mean, 0)) / discharges or 1
                goals[mean] = max(0.01, round(self.near(level, 0.04), self.random.choice((2, 3))))
        return goals

    def weights(self):
        weights = {goal: 0 if self.chance(0.15) else round(self.random.uniform(0.01, 1), 3) for goal in GOALS}
        return weights if any(weights.values()) else weights | {"activity": 1}

    def lock(self):
        document = self.document
        goals = [
            *({"goal": goal} for goal in (*document["goals"], "budget")),
            {
                "goal": "activity",
                "of": self.random.choice([line["code"] for line in document["lines"] if line["target"]]),
            },
            *[
                {"goal": "service_weight", "of": one["code"]}
                for one in document["services"]
                if one.get("weight_target")
            ][:2],
        ]
        lock = self.random.choice(goals) | {"priority": self.random.randint(1, 4)}
        return lock | {"sense": self.random.choice(SENSES)} if self.chance(0.4) else lock
