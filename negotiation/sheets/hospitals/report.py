"""What `read_activity` prints. The JSON's keys are public."""

from collections.abc import Sequence
from itertools import groupby
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from negotiation.formatting import number
from negotiation.sheets.hospitals.catalogue import CatalogueReading
from negotiation.sheets.hospitals.lines import Line
from negotiation.sheets.hospitals.reading import Activity
from negotiation.sheets.inquiry import Inquiry
from negotiation.sheets.reasons import LeftOut, some_rows
from negotiation.sheets.tables import roles


def of_activity(activity: Activity, lines: list[Line], inquiry: Inquiry) -> dict[str, Any]:
    return {
        "shape": activity.shape,
        "discharges": sum(line.discharges for line in lines),
        "weight": float(sum(line.weight for line in lines)),
        "stays": float(sum(line.stays for line in lines)),
        "lines": [_line(line, activity) for line in lines],
        **_account(activity.skipped, inquiry),
    }


def _line(line: Line, activity: Activity) -> dict[str, Any]:
    return {
        "code": line.code,
        "service": line.service,
        "service_name": activity.services[line.service],
        "kind": line.kind,
        "drg": line.drgs[0] if line.drgs else None,
        "discharges": line.discharges,
        "weight": float(line.weight),
        "stays": float(line.stays),
        "mean_weight": round(float(line.weight / line.discharges), 6),
        "mean_stay": round(float(line.stays / line.discharges), 6),
    }


def of_catalogue(reading: CatalogueReading, inquiry: Inquiry) -> dict[str, Any]:
    return {
        "drgs": len({entry.code for entry in reading.entries}),
        "entries": [entry._asdict() for entry in reading.entries],
        **_account(reading.skipped, inquiry),
    }


def _account(skipped: list[LeftOut], inquiry: Inquiry) -> dict[str, Any]:
    rows = [
        {
            "sheet": group.sheet,
            "row": row,
            "code": group.reason,
            "reason": message,
            "drg": drg or None,
            "discharges": n,
        }
        for group, message in ((group, group.message) for group in skipped)
        for row, drg, n in zip(group.rows, group.drgs, group.discharges, strict=True)
    ]
    columns = {key: inquiry.headings[letter] for key, letter in inquiry.columns.items()}
    return {"columns": columns, "skipped": rows, "notes": inquiry.notes}


def as_text(result: dict[str, Any]) -> str:
    columns = [f"{roles.name_of(key)}: «{heading}»" for key, heading in result["columns"].items()]
    body = _lines_table(result) if "lines" in result else _catalogue_counts(result)
    return "\n\n".join(
        "\n".join(part) for part in (columns, body, _skipped(result["skipped"]), result["notes"]) if part
    )


def _lines_table(result: dict[str, Any]) -> list[str]:
    def figures(item: dict[str, Any]) -> list[str]:
        return [number(item["discharges"]), number(item["weight"], 2), number(item["stays"], 2)]

    headings = [pgettext("column", "Line"), *map(roles.name_of, ("service", *roles.FIGURES))]
    rows = [[line["code"], line["service_name"], *figures(line)] for line in result["lines"]]
    return _aligned([headings, *rows, [_("Total"), "", *figures(result)]])


def _aligned(rows: Sequence[list[str]]) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return [
        "  ".join(cell.ljust(widths[at]) if at < 2 else cell.rjust(widths[at]) for at, cell in enumerate(row))
        for row in rows
    ]


def _catalogue_counts(result: dict[str, Any]) -> list[str]:
    counts = {
        "drgs": number(result["drgs"]),
        "untyped": number(sum(not entry["kind"] for entry in result["entries"])),
        "unweighted": number(sum(entry["weight"] is None for entry in result["entries"])),
    }
    return [_("DRGs: %(drgs)s. With no type: %(untyped)s. With no weight: %(unweighted)s.") % counts]


def _skipped(skipped: list[dict[str, Any]]) -> list[str]:
    lines = []
    for (sheet, reason), group in groupby(skipped, lambda item: (item["sheet"], item["reason"])):
        items = list(group)
        rows = some_rows([item["row"] for item in items])
        line = _("Left out, rows %(rows)s: %(reason)s") % {
            "rows": f"{sheet} {rows}".strip(),
            "reason": reason,
        }
        if discharges := sum(item["discharges"] or 0 for item in items):
            line += " " + _("Discharges: %(count)s.") % {"count": number(discharges)}
        lines.append(line)
    return lines
