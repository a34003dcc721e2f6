"""`what_it_would_take` on 686 lines, beside the first release: python -m benchmarks.analyses

The example misses no lock, which leaves nothing to study, so it is squeezed in several ways. Exits with 1
unless we give every remedy that the first release gives, in a quarter of its time over the whole set.
"""

import json
import subprocess
import sys
from pathlib import Path
from typing import Any, NamedTuple

from benchmarks.first_release import ROOT, first_release
from benchmarks.solve import machine
from tests.optimizer.scenarios import largest_lines_locked, lock, locked_temple, squeezed_temple

TARGET = 0.25
# A remedy that is hard to round may ask for this much more than the least change: see docs/model.md.
LARGER = 0.02
SCENARIOS = {
    "Ten lines": squeezed_temple(),
    "Five lines, in a full ward": locked_temple(*largest_lines_locked(5), beds=426),
    "Mean stay": locked_temple(lock("mean_stay"), mean_stay=5.4),
    "Mean weight": locked_temple(lock("mean_weight"), mean_weight=2.02),
    "Both means": locked_temple(lock("mean_stay"), lock("mean_weight"), mean_stay=5.2, mean_weight=2.2),
    "A budget too low": locked_temple(budget="90000000"),
    "A budget too high": locked_temple(budget="125000000") | {"locks": [lock("budget", sense="at_least")]},
}
TOO_SLOW_FOR_THE_FIRST = {
    "Three services": locked_temple(
        *(lock("service_weight", of=code) for code in ("MDC05", "MDCPRE", "MDC04")), budget="98000000"
    ),
}
# Run in a release's folder, which is where it finds `optimizer`.
TIMER = """
import json, sys, time, optimizer
runs = {}
for name, document in json.load(sys.stdin).items():
    scenario = optimizer.Scenario.from_dict(document)
    start = time.process_time()
    answer = optimizer.what_it_would_take(scenario)
    runs[name] = [time.process_time() - start, answer]
print(json.dumps([runs, optimizer.__file__]))
"""


class Run(NamedTuple):
    seconds: float
    answer: dict[str, Any]

    def __str__(self) -> str:
        return f"{self.seconds:.2f} s | {len(self.answer['remedies'])} ({self.answer['omitted']})"

    def sizes(self) -> dict[tuple[Any, ...], float]:
        """How much each remedy changes, by its lock and what it changes."""
        return {
            (one["lock"], one["kind"], one["goal"], one["of"]): one["share"]
            or abs(float(one["changes"][0]["to"]) - float(one["changes"][0]["from"]))
            for one in self.answer["remedies"]
        }


def run(release: Path, scenarios: dict[str, Any], method: str) -> dict[str, Run]:
    documents = json.dumps({name: document | {"method": method} for name, document in scenarios.items()})
    output = subprocess.check_output([sys.executable, "-c", TIMER], input=documents, cwd=release, text=True)
    runs, source = json.loads(output)
    if Path(source).resolve().parents[1] != release.resolve():
        sys.exit(f"The optimizer of {release} was to be measured, but {source} was imported.")
    return {name: Run(*figures) for name, figures in runs.items()}


def excess(ours: Run, theirs: Run) -> float:
    """The most by which a change of ours is larger than the first release's; infinite if one is missing."""
    sizes = ours.sizes()
    return max(sizes.get(key, float("inf")) / size - 1 for key, size in theirs.sizes().items())


def main() -> int:
    with first_release() as first:
        theirs = run(first, SCENARIOS, "standard")
    ours, fair = (run(ROOT, SCENARIOS | TOO_SLOW_FOR_THE_FIRST, method) for method in ("standard", "fair"))
    print("| Locked | First release | Remedies | This | Remedies | Ratio | Larger by | `fair` | Remedies |")
    print("|---|--:|--:|--:|--:|--:|--:|--:|--:|")
    for name, today in ours.items():
        before, compared = "not run |", "|"
        if old := theirs.get(name):
            before, compared = str(old), f"{today.seconds / old.seconds:.2f} | {excess(today, old):.1%}"
        print(f"| {name} | {before} | {today} | {compared} | {fair[name]} |")
    ratio = sum(ours[name].seconds for name in theirs) / sum(old.seconds for old in theirs.values())
    verdicts = {
        f"At most {TARGET} of the first release's time in all ({ratio:.2f})": ratio <= TARGET,
        f"Every remedy of the first release, none over {LARGER:.0%} larger": all(
            excess(ours[name], old) <= LARGER for name, old in theirs.items()
        ),
        "The same price of the targets": all(
            ours[name].answer["full_activity"] == old.answer["full_activity"] for name, old in theirs.items()
        ),
    }
    print()
    for target, is_met in verdicts.items():
        print(f"{target}: {'met' if is_met else 'MISSED'}.")
    print(f"Processor time of one run. In brackets, the locks not fully studied. {machine()}.")
    return 0 if all(verdicts.values()) else 1


if __name__ == "__main__":
    sys.exit(main())
