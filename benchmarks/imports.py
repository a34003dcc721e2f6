"""Reading a million discharges, against a bare pandas.read_csv of the same file.

Run from the project's root: python -m benchmarks.imports
"""

import datetime
import json
import os
import platform
import random
import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from importlib.metadata import version
from pathlib import Path

REPEATS = 3
SMALL, LARGE = 100_000, 1_000_000
LIMIT_TIMES_PANDAS, LIMIT_TIMES_SMALL, LIMIT_MEGABYTES = 1.5, 12, 500
HEADINGS = (
    "Historia;Servicio;Fecha de Ingreso;Fecha de Fin Contacto;GRD APR;Tipo GRD APR;Severidad;Peso;Edad;Sexo"
)


def write_extract(path: Path, rows: int) -> list[int]:
    """Invented discharges, timed to the minute. Returns their count, weight in ten-thousandths, and stays."""
    rng = random.Random(rows)
    days = [f"{datetime.date(2025, 11, 1) + datetime.timedelta(day):%d/%m/%Y}" for day in range(426)]
    times = [f"{minute // 60:02}:{minute % 60:02}" for minute in range(1440)]
    groups = [
        (f"S{rng.randrange(30)}", drg, "MQ"[drg % 2], level, rng.randint(2000, 60_000))
        for drg in range(1, 331)
        for level in range(1, 5)
    ]
    weights = stays = 0
    with path.open("w", encoding="utf-8-sig") as file:
        print(HEADINGS, file=file)
        for row in range(rows):
            service, drg, kind, level, weight = rng.choice(groups)
            left, stay = rng.randrange(61, 426), min(int(rng.expovariate(1 / 6)), 60)
            dates = [f"{days[day]} {rng.choice(times)}" for day in (left - stay, left)]
            figure = f"{weight // 10_000},{weight % 10_000:04}"
            cells = [f"H{row:09}", service, *dates, f"{drg:03}", kind, level, figure, row % 97, "HM"[row % 2]]
            file.write(";".join(map(str, cells)) + "\n")
            weights, stays = weights + weight, stays + stay
    return [rows, weights, stays]


def with_pandas() -> Callable[[Path], list[int]]:
    import pandas

    return lambda path: [len(pandas.read_csv(path, sep=";"))]


def with_our_reader() -> Callable[[Path], list[int]]:
    import django

    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "negotiation.site.settings")
    django.setup()
    from negotiation.sheets.hospitals.lines import build_lines
    from negotiation.sheets.hospitals.reading import read_activity
    from negotiation.sheets.inquiry import Inquiry

    def read(path: Path) -> list[int]:
        with path.open("rb") as file:
            lines = build_lines(read_activity(file, Inquiry()))
        weight, stays = sum(line.weight for line in lines), sum(line.stays for line in lines)
        return [sum(line.discharges for line in lines), round(weight * 10_000), round(stays)]

    return read


READERS = {"pandas.read_csv": with_pandas, "read_activity": with_our_reader}


def run_once(reader: str, path: Path) -> int:
    """In a process of its own, so that the peak memory is its own. Imports are not timed."""
    read = READERS[reader]()
    started = time.perf_counter()
    totals = read(path)
    seconds = time.perf_counter() - started
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    print(json.dumps([seconds, peak / 1e6, totals]))
    return 0


def measure(reader: str, path: Path, truth: list[int]) -> tuple[float, float]:
    command = [sys.executable, "-m", "benchmarks.imports", reader, str(path)]
    seconds, megabytes, totals = json.loads(
        subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout
    )
    if totals != truth[: len(totals)]:
        sys.exit(f"{reader} read {totals}, and the file has {truth}.")
    return seconds, megabytes


def main() -> int:
    cases = [("pandas.read_csv", LARGE), ("read_activity", LARGE), ("read_activity", SMALL)]
    with tempfile.TemporaryDirectory() as folder:
        paths = {rows: Path(folder, f"{rows}.csv") for rows in (SMALL, LARGE)}
        truths = {rows: write_extract(path, rows) for rows, path in paths.items()}
        size = paths[LARGE].stat().st_size / 1e6
        rounds = [[measure(reader, paths[n], truths[n]) for reader, n in cases] for _ in range(REPEATS)]
    seconds = [min(run[0] for run in runs) for runs in zip(*rounds, strict=True)]
    megabytes = [max(run[1] for run in runs) for runs in zip(*rounds, strict=True)]
    print(f"{platform.platform()}, {os.cpu_count()} cores, Python {platform.python_version()}, ", end="")
    print(f"pandas {version('pandas')}. Best of {REPEATS}; the large file has {size:.0f} MB.\n")
    print("| Reader | Discharges | Seconds | Peak MB |\n|---|---:|---:|---:|")
    for (reader, rows), taken, peak in zip(cases, seconds, megabytes, strict=True):
        print(f"| `{reader}` | {rows:,} | {taken:.2f} | {peak:.0f} |")
    checks = [
        ("Times `pandas.read_csv`", seconds[1] / seconds[0], LIMIT_TIMES_PANDAS),
        ("Times our 100,000", seconds[1] / seconds[2], LIMIT_TIMES_SMALL),
        ("Peak MB", megabytes[1], LIMIT_MEGABYTES),
    ]
    print("\n| A million discharges | Measured | Limit | |\n|---|---:|---:|---|")
    for name, value, limit in checks:
        print(f"| {name} | {value:.1f} | {limit} | {'met' if value <= limit else 'MISSED'} |")
    return int(any(value > limit for _name, value, limit in checks))


if __name__ == "__main__":
    sys.exit(run_once(sys.argv[1], Path(sys.argv[2])) if len(sys.argv) > 1 else main())
