"""`what_it_would_take` on 686 lines, beside the first release: python -m benchmarks.analyses

The example misses no lock, which leaves nothing to study, so this one is squeezed until it misses six. Exits
with 1 unless we give every answer that the first release gives, in a quarter of its time.
"""

import json
import subprocess
import sys
from pathlib import Path
from statistics import median
from typing import Any, NamedTuple

from benchmarks.first_release import ROOT, first_release
from benchmarks.solve import machine
from tests.optimizer.scenarios import squeezed_temple

ROUNDS = 3
TARGET = 0.25
# Run in a release's folder, which is where it finds `optimizer`.
TIMER = """
import json, sys, time, optimizer
scenario = optimizer.Scenario.from_dict(json.load(sys.stdin))
elapsed, processor = time.perf_counter(), time.process_time()
answer = optimizer.what_it_would_take(scenario)
times = [time.perf_counter() - elapsed, time.process_time() - processor]
print(json.dumps([*times, answer, optimizer.__file__]))
"""


class Run(NamedTuple):
    elapsed: float
    processor: float
    answer: dict[str, Any]


def run(release: Path, method: str) -> Run:
    document = json.dumps(squeezed_temple() | {"method": method})
    output = subprocess.check_output([sys.executable, "-c", TIMER], input=document, cwd=release, text=True)
    *figures, source = json.loads(output)
    if Path(source).resolve().parents[1] != release.resolve():
        sys.exit(f"The optimizer of {release} was to be measured, but {source} was imported.")
    return Run(*figures)


def typical(runs: tuple[Run, ...]) -> Run:
    return Run(median(one.elapsed for one in runs), median(one.processor for one in runs), runs[0].answer)


def has_every_answer(ours: dict[str, Any], theirs: dict[str, Any]) -> bool:
    """The first release stops at its limit on solves, so we may have more."""
    same_remedies = ours["remedies"][: len(theirs["remedies"])] == theirs["remedies"] != []
    return same_remedies and ours["full_activity"] == theirs["full_activity"]


def main() -> int:
    with first_release() as first:
        rows = (("First", first, "standard"), ("This", ROOT, "standard"), ("This", ROOT, "fair"))
        rounds = [[run(folder, method) for _, folder, method in rows] for _ in range(ROUNDS)]
    theirs, ours, _ = results = [typical(runs) for runs in zip(*rounds, strict=True)]
    print("| Release | Method | Remedies | Locks not fully studied | Processor | Elapsed | Ratio |")
    print("|---|---|--:|--:|--:|--:|--:|")
    for (release, _, method), (elapsed, processor, answer) in zip(rows, results, strict=True):
        print(
            f"| {release} | `{method}` | {len(answer['remedies'])} | {answer['omitted']} "
            f"| {processor:.2f} s | {elapsed:.2f} s | {elapsed / theirs.elapsed:.2f} |"
        )
    verdicts = {
        f"At most {TARGET} of the first release's elapsed time": ours.elapsed <= TARGET * theirs.elapsed,
        "Every answer of the first release": has_every_answer(ours.answer, theirs.answer),
    }
    print()
    for target, is_met in verdicts.items():
        print(f"{target}: {'met' if is_met else 'MISSED'}.")
    print(f"Medians of {ROUNDS}. {machine()}.")
    return 0 if all(verdicts.values()) else 1


if __name__ == "__main__":
    sys.exit(main())
