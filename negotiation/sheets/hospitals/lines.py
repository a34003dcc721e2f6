"""Groups a reading's sums into the lines of a scenario."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from math import fsum

from negotiation.sheets.cells.labels import MEDICAL
from negotiation.sheets.hospitals.reading import Activity
from negotiation.sheets.hospitals.sums import Sum

SINGULAR = "singular"
# A few discharges with no date do not change a line's seasons.
_MOST_UNDATED = 0.05


@dataclass(frozen=True)
class SingledOut:
    code: str
    name: str
    drgs: tuple[str, ...]
    price: Decimal


@dataclass(frozen=True)
class Line:
    code: str
    name: str
    service: str
    kind: str
    discharges: int
    weight: Decimal
    stays: Decimal
    drgs: tuple[str, ...] = ()
    # The discharges of each month, None where the file has no such month. Empty if it does not give months.
    months: tuple[int | None, ...] = ()


def build_lines(
    activity: Activity,
    *,
    by_drg: bool = False,
    procedures: Sequence[SingledOut] = (),
    renamed: Mapping[str, str] | None = None,
) -> list[Line]:
    """A procedure takes its DRGs from every service. `renamed` maps the file's service codes to others."""
    procedure_of = {drg: procedure for procedure in procedures for drg in procedure.drgs}
    singled_out: dict[SingledOut, list[Sum]] = defaultdict(list)
    others: dict[tuple[str, str, str], list[Sum]] = defaultdict(list)
    for item in activity.sums:
        item = item._replace(service=(renamed or {}).get(item.service, item.service))
        if item.drg in procedure_of:
            singled_out[procedure_of[item.drg]].append(item)
        else:
            others[item.service, item.drg if by_drg else "", item.kind].append(item)
    covered = {item.month for item in activity.sums if item.since == item.month}
    lines = [
        _line(_code(service, drg, kind), _name(activity, drg), kind, sums, (drg,) if drg else (), covered)
        for (service, drg, kind), sums in sorted(others.items())
    ]
    return lines + [_line(p.code, p.name, SINGULAR, sums, p.drgs, covered) for p, sums in singled_out.items()]


def _code(service: str, drg: str, kind: str) -> str:
    return "-".join(filter(None, [service, drg, "M" if kind == MEDICAL else "Q"]))


def _name(activity: Activity, drg: str) -> str:
    return f"{drg} {activity.drg_names.get(drg, '')}".strip()[:200]


def _line(code: str, name: str, kind: str, sums: list[Sum], drgs: tuple[str, ...], covered: set[int]) -> Line:
    by_service: Counter[str] = Counter()
    for item in sorted(sums):
        by_service[item.service] += item.discharges
    weight, stays = fsum(item.weight for item in sums), fsum(item.stays for item in sums)
    busiest = by_service.most_common(1)[0][0]
    return Line(
        code,
        name,
        busiest,
        kind,
        by_service.total(),
        _exact(weight),
        _exact(stays),
        drgs,
        _months(sums, covered),
    )


def _months(sums: list[Sum], covered: set[int]) -> tuple[int | None, ...]:
    counts: Counter[int] = Counter()
    for item in sums:
        counts[item.month if item.since == item.month else 0] += item.discharges
    if counts[0] > _MOST_UNDATED * counts.total():
        return ()
    return tuple(counts[month] if month in covered else None for month in range(1, 13))


def _exact(figure: float) -> Decimal:
    return Decimal(f"{figure:.6f}")
