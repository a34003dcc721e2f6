"""A result as plain-text tables, in English, for the command line."""

from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from typing import Any

Entry = dict[str, Any]

_CHANGES_SHOWN = 8
_SUBTOTALS = {
    "singular": "Total singled-out procedures",
    "weight": "Total general inpatient care",
    "outpatient": "Total outpatient care",
    "emergency": "Total emergencies",
    "minor_surgery": "Total minor surgery",
    "programme": "Total programmes",
    "fixed": "Total fixed amounts",
}


def report(name: str, result: Entry) -> str:
    parts = [_one_line(name), *(_solved(result) if result["status"] == "solved" else _infeasible(result))]
    return "\n\n".join(part for part in parts if part)


def _one_line(text: str) -> str:
    return " ".join(text.split())


def _figure(value: Any, places: int = 0) -> str:
    return "" if value is None else f"{Decimal(str(value)):z,.{places}f}"


def _exact(value: Any) -> str:
    return "" if value is None else f"{Decimal(str(value)).normalize():,f}"


def _percent(value: float | None, sign: str = "") -> str:
    return "" if value is None else f"{value:{sign}z.2%}"


def _words(key: str | None, member: str | None = None) -> str:
    return " ".join(filter(None, (key and key.replace("_", " "), member)))


def _table(title: str, headings: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    """The first column is text; the rest are aligned as figures."""
    cells = [headings, *([_one_line(cell) for cell in row] for row in rows)]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    lines = [
        "  ".join([row[0].ljust(widths[0]), *map(str.rjust, row[1:], widths[1:])]).rstrip() for row in cells
    ]
    rule = "  ".join("-" * width for width in widths)
    return "\n".join([title, lines[0], rule, *lines[1:]]) if len(cells) > 1 else ""


def _infeasible(result: Entry) -> Iterator[str]:
    yield "Infeasible: the lines' minimums do not fit."
    yield "\n".join(map(_conflict, result["conflicts"]))
    yield _remedies(result["remedies"], [])


def _conflict(conflict: Entry) -> str:
    needed, available = (Decimal(str(conflict[key])) for key in ("needed", "available"))
    unit = "bed-days" if conflict["kind"] == "ward" else conflict["unit"] or "units"
    return _one_line(
        f"{conflict['name'] or conflict['code']} needs {_exact(needed)} {unit} and has {_exact(available)}: "
        f"{_exact(needed - available)} too few."
    )


def _solved(result: Entry) -> Iterator[str]:
    sheet = result["sheet"]
    yield _method(result)
    yield _locks(sheet["locks"])
    yield _stages(result)
    yield _lines(sheet["lines"])
    yield _services(sheet["services"])
    yield _capacity("Wards, in bed-days", sheet["wards"])
    yield _capacity("Resources", sheet["resources"])
    yield _goals([goal for goal in sheet["goals"] if goal["goal"] != "activity"])
    yield _table(
        "Contract", ("Row", "Unit", "Price €", "Units", "Amount €"), _contract_rows(result["contract"])
    )
    if "why" in result:
        mending = result["what_it_would_take"]
        yield _why(result["why"]["limits"])
        yield _remedies(mending["remedies"], sheet["locks"])
        yield _full_activity(mending["full_activity"])
        yield _curve(result["curve"]["points"])
        if omitted := result["why"]["omitted"] + mending["omitted"]:
            yield f"Limits and locks left unstudied, or studied in part: {omitted}."


def _method(result: Entry) -> str:
    text = f"Solved by the {result['method']} method"
    if passes := result["passes"]:
        outcome = "settled" if passes["converged"] else "never settled"
        text += f"; the discharges {outcome} in {passes['done']} passes"
    return text + "."


def _level(goal: Entry, key: str) -> str:
    return _figure(goal[key], {"budget": 2, "activity": 0, "service_weight": 2}.get(goal["goal"], 4))


def _locks(locks: list[Entry]) -> str:
    rows = (
        (
            _words(lock["goal"], lock["of"]),
            str(lock["priority"]),
            _words(lock["sense"]),
            _level(lock, "wanted"),
            _level(lock, "reached"),
            "met" if lock["met"] else f"MISSED by {_level(lock, 'miss')}",
        )
        for lock in sorted(locks, key=lambda lock: lock["priority"])
    )
    return _table(
        "Locks, solved in order", ("Goal", "Priority", "Sense", "Wanted", "Reached", "Outcome"), rows
    )


def _stages(result: Entry) -> str:
    rows = (
        (
            title,
            _figure(result[key]["funding"], 2),
            *(_figure(result[key][total], 1) for total in ("discharges", "weight")),
            *(_figure(result[key][mean], 4) for mean in ("mean_weight", "mean_stay")),
            _percent(result[key]["max_deviation"]),
        )
        for key, title in (("stage1", "Stage 1"), ("stage2", "Stage 2"), ("plan", "Plan"))
    )
    headings = ("Step", "Funding €", "Discharges", "Weight", "Mean weight", "Mean stay", "Largest deviation")
    return _table("Summary", headings, rows)


def _lines(lines: list[Entry]) -> str:
    rows = (
        (
            line["code"],
            _figure(line["target"]),
            *(_figure(line[stage], 2) for stage in ("stage1", "stage2")),
            _figure(line["plan"]),
            _percent(line["deviation"], "+"),
            _figure(line["amount"], 2),
            line["bound"] or "",
        )
        for line in lines
    )
    return _table(
        "Lines", ("Line", "Target", "Stage 1", "Stage 2", "Plan", "Deviation", "Amount €", "Bound"), rows
    )


def _services(services: list[Entry]) -> str:
    rows = (
        (
            service["name"] or service["code"],
            _figure(service["discharges"]),
            *(_figure(service[key], 2) for key in ("weight", "weight_target", "stays", "funding")),
        )
        for service in services
    )
    return _table(
        "Services", ("Service", "Discharges", "Weight", "Weight target", "Stays", "Funding €"), rows
    )


def _capacity(title: str, entries: list[Entry]) -> str:
    rows = (
        (
            entry["name"] or entry["code"],
            *(_figure(entry[key], 1) for key in ("used", "available")),
            _percent(entry["occupancy"]),
            "yes" if entry["full"] else "",
        )
        for entry in entries
    )
    return _table(title, ("Name", "Used", "Available", "Occupancy", "Full"), rows)


def _goals(goals: list[Entry]) -> str:
    rows = (
        (
            _words(goal["goal"], goal["of"]),
            _words(goal["sense"]),
            _level(goal, "wanted"),
            _level(goal, "reached"),
            _percent(goal["gap"], "+"),
            "yes" if goal["locked"] else "",
        )
        for goal in goals
    )
    return _table("Goals", ("Goal", "Sense", "Wanted", "Reached", "Gap", "Locked"), rows)


def _contract_rows(contract: Entry) -> Iterator[Sequence[str]]:
    for subtotal in contract["subtotals"]:
        section = subtotal["section"]
        places = 2 if section == "weight" else 0
        for row in contract["rows"]:
            if row["section"] == section:
                price = _figure(row["price"], max(2, len(row["price"].partition(".")[2])))
                yield (
                    row["name"],
                    _words(row["unit"]),
                    price,
                    _figure(row["units"], places),
                    _figure(row["amount"], 2),
                )
        yield _SUBTOTALS[section], "", "", _figure(subtotal["units"], places), _figure(subtotal["amount"], 2)
        if section == "weight":
            yield "Total inpatient care", "", "", "", _figure(contract["inpatient_total"], 2)
    yield "TOTAL", "", "", "", _figure(contract["total"], 2)


def _changes(changes: list[Entry]) -> str:
    told = [
        f"{_words(change['field'], change['of'] and 'of ' + change['of'])} "
        f"from {_exact(change['from'])} to {_exact(change['to'])}"
        for change in changes[:_CHANGES_SHOWN]
    ]
    more = len(changes) - len(told)
    return "; ".join(told) + (f"; and {more} more" if more else "")


def _remedies(remedies: list[Entry], locks: list[Entry]) -> str:
    lines = []
    for remedy in remedies:
        lock = None if remedy["lock"] is None else locks[remedy["lock"]]
        purpose = f"For the lock on {_words(lock['goal'], lock['of'])}: " if lock else ""
        share = f"{remedy['kind']} moved by {_percent(remedy['share'])}: " if remedy["share"] else ""
        lines.append(f"- {purpose}{share}{_changes(remedy['changes'])}")
    return "\n".join(["What it would take (any one of these)", *lines]) if lines else ""


def _why(limits: list[Entry]) -> str:
    rows = (
        (
            _changes(limit["changes"]) or f"no lock on {_words(limit['goal'], limit['of'])}",
            "yes" if limit["binds"] else "no",
            *(f"{limit['effect'][key]:+z,.2f}" for key in ("funding", "discharges", "weight")),
            _percent(limit["effect"]["max_deviation"], "+"),
        )
        for limit in limits
    )
    return _table("Why", ("With", "Binds", "Funding €", "Discharges", "Weight", "Largest deviation"), rows)


def _full_activity(full: Entry) -> str:
    text = f"A budget of {_figure(full['budget'], 2)} € pays for every activity target that capacity allows."
    if full["short"]:
        text += f" Lines that would still fall short: {', '.join(line['code'] for line in full['short'])}."
    return text if full["confirmed"] else f"{text} Locks or other goals would still pull the plan off them."


def _curve(points: list[Entry]) -> str:
    rows = (
        (
            _figure(point["budget"], 2) + (" (now)" if point["current"] else ""),
            *(_figure(point[key], 1) for key in ("discharges", "weight")),
            _percent(point["max_deviation"]),
        )
        for point in points
    )
    return _table("Trade-off curve", ("Budget €", "Discharges", "Weight", "Largest deviation"), rows)
