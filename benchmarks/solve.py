"""The optimizer's whole solve against what an analyst would write in PuLP + CBC.

Run from the project's root: python -m benchmarks.solve
"""

import os
import platform
import random
import resource
import subprocess
import sys
import time
from collections.abc import Callable
from functools import partial
from importlib.metadata import version
from itertools import product
from pathlib import Path
from statistics import median
from typing import Any

import optimizer

Document = dict[str, Any]

# Lines, scenarios, and how many times faster we must be.
SIZES = ((16, 40, 5), (160, 20, 6), (1600, 8, 20))
METHODS = ("standard", "fair")
REPEATS = 3
LIMIT_LINES = 5000
LIMIT_MEGABYTES = 500


def scenario(lines: int, seed: int, method: str = "standard") -> Document:
    """An invented hospital whose targets cost more than its budget, with three locks and some full wards."""
    draw = random.Random(f"{lines}/{seed}")
    services = max(8, min(lines // 8, 40))
    document: Document = {
        "format": 1,
        "method": method,
        "prices": {"medical": "1830", "surgical": "2460"},
        "services": [{"code": f"S{n}", "ward": f"W{n // 3}"} for n in range(services)],
        "lines": [_line(draw, f"L{n}", f"S{n % services}") for n in range(lines)],
        "weights": {
            "budget": 0.4,
            "activity": 0.25,
            "service_weight": 0.15,
            "mean_weight": 0.1,
            "mean_stay": 0.1,
        },
        "locks": [
            {"goal": "budget", "priority": 1, "sense": draw.choice(("exactly", "at_most"))},
            {"goal": "activity", "of": f"L{draw.randrange(lines)}", "priority": 2},
            {"goal": "mean_stay", "priority": 3},
        ],
    }
    _set_levels(draw, document)
    return document


def _line(draw: random.Random, code: str, service: str) -> Document:
    target = round(draw.lognormvariate(5, 1)) + 1
    kind = draw.choices(("medical", "surgical", "singular"), (9, 9, 2))[0]
    line = {"code": code, "service": service, "kind": kind, "target": target}
    line |= {"min": int(target * 0.88), "max": int(target * 1.12) + 1}
    line |= {"mean_weight": round(draw.uniform(0.4, 3.5), 4), "mean_stay": round(draw.uniform(0.5, 11), 2)}
    return line | {"price": str(draw.randrange(1000, 10_000))} if kind == "singular" else line


def _set_levels(draw: random.Random, document: Document) -> None:
    lines, prices = document["lines"], document["prices"]

    def total(key: str, services: list[str] | None = None) -> float:
        return sum(
            line[key] * line["target"] for line in lines if services is None or line["service"] in services
        )

    wards: dict[str, list[str]] = {}
    for service in document["services"]:
        service["weight_target"] = round(total("mean_weight", [service["code"]]) * draw.uniform(0.95, 1), 1)
        wards.setdefault(service["ward"], []).append(service["code"])
    document["wards"] = [
        {"code": code, "beds": int(total("mean_stay", services) * draw.uniform(0.92, 1.2) / 365) + 1}
        for code, services in wards.items()
    ]
    cost = sum(
        line["target"]
        * (float(line["price"]) if "price" in line else line["mean_weight"] * int(prices[line["kind"]]))
        for line in lines
    )
    discharges = sum(line["target"] for line in lines)
    document["goals"] = {
        "budget": str(round(cost * draw.uniform(0.93, 0.98))),
        "mean_weight": round(total("mean_weight") / discharges * draw.uniform(0.99, 1.01), 3),
        "mean_stay": round(total("mean_stay") / discharges * draw.uniform(0.985, 1.01), 3),
    }


def analyst(document: Document) -> tuple[float, float]:
    """Locks, stage 1 and the plain stage 2. No lexicographic minimax, whole cases, pricing or checks."""
    # Imported here so that the run at the limit measures our memory alone.
    from tests.optimizer.reference import Reference

    reference = Reference(document)
    reference.locks()
    reference.no_more_than_asked()
    objective = reference.stage1()
    reference.hold(reference.summary())
    return objective, reference.largest_deviation()


def document_to_result(document: Document) -> Document:
    return optimizer.solve(optimizer.Scenario.from_dict(document)).to_dict()


def timed(work: Callable[[], Any]) -> tuple[float, Any]:
    """The median of a few runs, in milliseconds, and the answer."""
    times = []
    for _ in range(REPEATS):
        start = time.perf_counter()
        answer = work()
        times.append((time.perf_counter() - start) * 1000)
    return median(times), answer


def compare(document: Document) -> tuple[float, float, float]:
    parsed = optimizer.Scenario.from_dict(document)
    theirs, (objective, largest) = timed(lambda: analyst(document))
    ours, _ = timed(lambda: optimizer.solve(parsed))
    end_to_end, result = timed(lambda: document_to_result(document))
    if (
        abs(result["stage1"]["objective"] - objective) > 1e-5
        or abs(result["stage2"]["max_deviation"] - largest) > 1e-4
    ):
        sys.exit("The two solvers disagree, so their times cannot be compared.")
    return theirs, ours, end_to_end


def at_the_limit() -> None:
    times = [timed(partial(document_to_result, scenario(LIMIT_LINES, seed)))[0] for seed in range(5)]
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (
        2**20 if sys.platform == "darwin" else 2**10
    )
    too_long = scenario(LIMIT_LINES + 1, 0)
    print(
        f"At {LIMIT_LINES:,} lines, with validation and the results sheet: median {median(times):.0f} ms, "
        f"slowest {max(times):.0f} ms, peak memory {megabytes:.0f} MB (limit {LIMIT_MEGABYTES}). "
        f"One line more is refused in {timed(lambda: _refusal(too_long))[0]:.2f} ms."
    )
    sys.exit(megabytes > LIMIT_MEGABYTES)


def _refusal(document: Document) -> None:
    try:
        optimizer.Scenario.from_dict(document)
    except optimizer.InvalidScenario:
        return
    sys.exit("A scenario over the limit was accepted.")


def machine() -> str:
    info = Path("/proc/cpuinfo")
    names = [line for line in info.read_text().splitlines() if "model name" in line] if info.exists() else []
    processor = names[0].partition(":")[2].strip() if names else platform.machine()
    return (
        f"{processor}, {os.cpu_count()} cores, {platform.system()}, Python {platform.python_version()}, "
        f"SciPy {version('scipy')}, PuLP {version('pulp')}"
    )


def main() -> None:
    # First, while this process is small: a child inherits its parent's peak memory.
    limit = subprocess.run(
        [sys.executable, "-m", "benchmarks.solve", "--limit"], stdout=subprocess.PIPE, text=True
    )
    print("| Method | Lines | Scenarios | PuLP + CBC | `solve` | Faster by | Target | With the sheet |")
    print("|---|---|---|---|---|---|---|---|")
    missed = False
    for method, (lines, count, target) in product(METHODS, SIZES):
        runs = [compare(scenario(lines, seed, method)) for seed in range(count)]
        theirs, ours, end_to_end = map(median, zip(*runs, strict=True))
        missed |= theirs / ours < target
        print(
            f"| `{method}` | {lines:,} | {count} | {theirs:,.1f} ms | {ours:.1f} ms "
            f"| {theirs / ours:.1f}× | {target}× | {end_to_end:.1f} ms, {theirs / end_to_end:.1f}× |",
            flush=True,
        )
    print(f"\n{limit.stdout}\nMedians. {machine()}.")
    sys.exit(missed or limit.returncode)


if __name__ == "__main__":
    at_the_limit() if "--limit" in sys.argv else main()
