"""A result as plain-text tables, in English, for the command line."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from typing import Any

from optimizer.goals import GOALS
from optimizer.text_tables import exact, figure, one_line, percent, table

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
    parts = [one_line(name), *(_solved(result) if result["status"] == "solved" else _infeasible(result))]
    return "\n\n".join(part for part in parts if part)


def _words(key: str | None, member: str | None = None) -> str:
    return " ".join(filter(None, (key and key.replace("_", " "), member)))


def _infeasible(result: Entry) -> Iterator[str]:
    yield "Infeasible: the lines' minimums do not fit."
    yield "\n".join(map(_conflict, result["conflicts"]))
    yield _remedies(result["remedies"], [])


def _conflict(conflict: Entry) -> str:
    needed, available = (Decimal(str(conflict[key])) for key in ("needed", "available"))
    unit = "bed-days" if conflict["kind"] == "ward" else conflict["unit"] or "units"
    return one_line(
        f"{conflict['name'] or conflict['code']} needs {exact(needed)} {unit} and has {exact(available)}: "
        f"{exact(needed - available)} too few."
    )


def _solved(result: Entry) -> Iterator[str]:
    sheet = result["sheet"]
    yield _method(result)
    yield _locks(sheet["locks"])
    yield _stages(result)
    yield _lines(sheet["lines"])
    if shorter := sheet["shorter_stays"]:
        yield (
            f"Stays shorter by {percent(shorter['share'])}, or {figure(shorter['days'], 2)} days on average, "
            "would meet the mean-stay goal without its cuts."
        )
    yield _services(sheet["services"])
    yield _capacity("Wards, in bed-days", sheet["wards"])
    yield _full_wards(sheet["wards"])
    yield _capacity("Resources", sheet["resources"])
    yield _goals([goal for goal in sheet["goals"] if goal["goal"] != "activity"])
    yield table(
        "Contract", ("Row", "Unit", "Price €", "Units", "Amount €"), _contract_rows(result["contract"])
    )
    if "why" in result:
        mending = result["what_it_would_take"]
        yield _why(result["why"]["limits"])
        yield _remedies(mending["remedies"], sheet["locks"])
        yield _full_activity(mending["full_activity"])
        yield _curve(result["curve"]["points"])
        yield _weight_ranges(result["weight_ranges"]["weights"])
        if omitted := result["why"]["omitted"] + mending["omitted"]:
            yield f"Limits and locks left unstudied, or studied in part: {omitted}."


def _method(result: Entry) -> str:
    text = f"Solved by the {result['method']} method"
    if passes := result["passes"]:
        outcome = "settled" if passes["converged"] else "never settled"
        text += f"; the discharges {outcome} in {passes['done']} passes"
    return text + "."


def _level(goal: Entry, key: str) -> str:
    return figure(goal[key], GOALS[goal["goal"]].decimals)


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
    return table(
        "Locks, solved in order", ("Goal", "Priority", "Sense", "Wanted", "Reached", "Outcome"), rows
    )


def _stages(result: Entry) -> str:
    rows = (
        (
            title,
            figure(result[key]["funding"], 2),
            *(figure(result[key][total], 1) for total in ("discharges", "weight")),
            *(figure(result[key][mean], 4) for mean in ("mean_weight", "mean_stay")),
            percent(result[key]["max_deviation"]),
        )
        for key, title in (("stage1", "Stage 1"), ("stage2", "Stage 2"), ("plan", "Plan"))
    )
    headings = ("Step", "Funding €", "Discharges", "Weight", "Mean weight", "Mean stay", "Largest deviation")
    return table("Summary", headings, rows)


def _lines(lines: list[Entry]) -> str:
    rows = (
        (
            line["code"],
            figure(line["target"]),
            *(figure(line[stage], 2) for stage in ("stage1", "stage2")),
            figure(line["plan"]),
            percent(line["deviation"], "+"),
            figure(line["amount"], 2),
            line["bound"] or "",
            _reason(line["reason"]) if line["reason"] else "",
        )
        for line in lines
    )
    headings = ("Line", "Target", "Stage 1", "Stage 2", "Plan", "Deviation", "Amount €", "Bound", "Reason")
    return table("Lines", headings, rows)


def _reason(reason: Entry) -> str:
    if reason["kind"] in ("goal", "lock"):
        return f"{_words(reason['goal'], reason['of'])} {reason['kind']}"
    return _words(reason["kind"], reason["of"] or reason["bound"])


def _services(services: list[Entry]) -> str:
    rows = (
        (
            service["name"] or service["code"],
            figure(service["discharges"]),
            *(figure(service[key], 2) for key in ("weight", "weight_target", "stays", "funding")),
        )
        for service in services
    )
    return table("Services", ("Service", "Discharges", "Weight", "Weight target", "Stays", "Funding €"), rows)


def _capacity(title: str, entries: list[Entry]) -> str:
    rows = (
        (
            entry["name"] or entry["code"],
            *(figure(entry[key], 1) for key in ("used", "available")),
            percent(entry["occupancy"]),
            "yes" if entry["full"] else "",
        )
        for entry in entries
    )
    return table(title, ("Name", "Used", "Available", "Occupancy", "Full"), rows)


def _full_wards(wards: list[Entry]) -> str:
    rows = (
        (
            ward["name"] or ward["code"],
            percent(ward["full_risk"]),
            next((f"{one['longer']:.0%} longer" for one in ward["longer_stays"] if one["overflows"]), ""),
        )
        for ward in wards
    )
    headings = ("Name", "Admissions that find it full", "Overflows with stays")
    return table("Risk of a full ward, if admissions come at random", headings, rows)


def _weight_ranges(ranges: list[Entry]) -> str:
    rows = (
        (
            _words(one["goal"]),
            *(percent(one[key]) for key in ("share", "from", "to")),
            _words(one["no_effect"]),
        )
        for one in ranges
    )
    return table("Weights that give this plan", ("Goal", "Share", "From", "To", "No effect"), rows)


def _goals(goals: list[Entry]) -> str:
    rows = (
        (
            _words(goal["goal"], goal["of"]),
            _words(goal["sense"]),
            _level(goal, "wanted"),
            _level(goal, "reached"),
            percent(goal["gap"], "+"),
            "yes" if goal["locked"] else "",
        )
        for goal in goals
    )
    return table("Goals", ("Goal", "Sense", "Wanted", "Reached", "Gap", "Locked"), rows)


def _contract_rows(contract: Entry) -> Iterator[Sequence[str]]:
    for subtotal in contract["subtotals"]:
        section = subtotal["section"]
        places = 2 if section == "weight" else 0
        for row in contract["rows"]:
            if row["section"] == section:
                price = figure(row["price"], max(2, len(row["price"].partition(".")[2])))
                yield (
                    row["name"],
                    _words(row["unit"]),
                    price,
                    figure(row["units"], places),
                    figure(row["amount"], 2),
                )
        yield _SUBTOTALS[section], "", "", figure(subtotal["units"], places), figure(subtotal["amount"], 2)
        if section == "weight":
            yield "Total inpatient care", "", "", "", figure(contract["inpatient_total"], 2)
    yield "TOTAL", "", "", "", figure(contract["total"], 2)


def _changes(changes: list[Entry]) -> str:
    told = [
        f"{_words(change['field'], change['of'] and 'of ' + change['of'])} "
        f"from {exact(change['from'])} to {exact(change['to'])}"
        for change in changes[:_CHANGES_SHOWN]
    ]
    more = len(changes) - len(told)
    return "; ".join(told) + (f"; and {more} more" if more else "")


def _remedies(remedies: list[Entry], locks: list[Entry]) -> str:
    lines = []
    for remedy in remedies:
        lock = None if remedy["lock"] is None else locks[remedy["lock"]]
        purpose = f"For the lock on {_words(lock['goal'], lock['of'])}: " if lock else ""
        share = f"{remedy['kind']} moved by {percent(remedy['share'])}: " if remedy["share"] else ""
        lines.append(f"- {purpose}{share}{_changes(remedy['changes'])}")
    return "\n".join(["What it would take (any one of these)", *lines]) if lines else ""


def _why(limits: list[Entry]) -> str:
    rows = (
        (
            _changes(limit["changes"]) or f"no lock on {_words(limit['goal'], limit['of'])}",
            "yes" if limit["binds"] else "no",
            *(f"{limit['effect'][key]:+z,.2f}" for key in ("funding", "discharges", "weight")),
            percent(limit["effect"]["max_deviation"], "+"),
        )
        for limit in limits
    )
    return table("Why", ("With", "Binds", "Funding €", "Discharges", "Weight", "Largest deviation"), rows)


def _full_activity(full: Entry) -> str:
    text = f"A budget of {figure(full['budget'], 2)} € pays for every activity target that capacity allows."
    if full["short"]:
        text += f" Lines that would still fall short: {', '.join(line['code'] for line in full['short'])}."
    return text if full["confirmed"] else f"{text} Locks or other goals would still pull the plan off them."


def _curve(points: list[Entry]) -> str:
    rows = (
        (
            figure(point["budget"], 2) + (" (now)" if point["current"] else ""),
            *(figure(point[key], 1) for key in ("discharges", "weight")),
            percent(point["max_deviation"]),
        )
        for point in points
    )
    return table("Trade-off curve", ("Budget €", "Discharges", "Weight", "Largest deviation"), rows)
