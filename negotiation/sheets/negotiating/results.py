"""Writes the sheets that report a plan. They are a record: editing the inputs does not move them."""

from collections import defaultdict
from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from negotiation.sheets.negotiating.layout import KINDS, SENSES
from negotiation.sheets.writer import RESULT_COLOUR, Book, Column, Formula, Sheet, Value
from negotiation.wording import verdicts
from negotiation.wording.goals import describe_goal, is_money
from negotiation.wording.plans import line_reasons
from negotiation.wording.scenario_problems import conflict_sentences
from negotiation.wording.wards import open_bed_days, risk_assumption
from optimizer.goals import GOALS
from optimizer.plan.validation import INPATIENT_KINDS

Entry = dict[str, Any]


def add_summary(
    book: Book, scenario: Entry, result: Entry, title: str, subtitle: str, warnings: Sequence[str]
) -> None:
    columns = [Column("", "prose", 44), *[Column("", width=18)] * 5]
    sheet = Sheet(book, _("Summary"), columns, RESULT_COLOUR)
    sheet.worksheet.hide_gridlines(2)
    sheet.add_paragraph(title, "title")
    sheet.add_paragraph(subtitle, "note")
    for warning in (*warnings, *_faults(scenario, result)):
        sheet.add_paragraph(warning, "warning")
    if result["status"] != "solved":
        return
    sheet.add_paragraph(
        _("Sheets with a green tab show the plan as solved. Editing the others does not change them."),
        "note",
    )
    _add_stages(sheet, result)
    locks = sorted(result["sheet"]["locks"], key=lambda lock: lock["priority"])
    _add_goals(sheet, pgettext("workbook", "Lock"), locks, scenario)
    # Each line's target is on the next sheet.
    _add_goals(
        sheet, _("Goal"), [goal for goal in result["sheet"]["goals"] if goal["goal"] != "activity"], scenario
    )
    _add_wards(sheet, result["sheet"]["wards"], scenario)
    _add_resources(sheet, result["sheet"]["resources"])


def _faults(scenario: Entry, result: Entry) -> list[str]:
    if result["status"] != "solved":
        return [_("No plan fits this scenario."), *conflict_sentences(scenario, result)]
    missed = any(not lock["met"] for lock in result["sheet"]["locks"])
    return [_("This plan misses a lock: see the table of locks below.")] if missed else []


def _add_stages(sheet: Sheet, result: Entry) -> None:
    sheet.add([])
    stages = {"plan": _("Plan"), "stage1": _("Stage 1"), "stage2": _("Stage 2")}
    sheet.start_table([Column(_("Whole hospital")), *(Column(name, "whole") for name in stages.values())])
    for key, name, style in (
        ("funding", _("Funding"), "money"),
        ("discharges", _("Discharges"), "whole"),
        ("mean_weight", _("Mean weight"), "fine"),
        ("mean_stay", _("Mean stay"), "decimal"),
        ("max_deviation", _("Largest gap from a target"), "percent"),
    ):
        figures = [_figure(result[stage][key]) for stage in stages]
        sheet.add([name, *figures], styles=dict.fromkeys((1, 2, 3), style))


def _add_goals(sheet: Sheet, heading: str, goals: list[Entry], scenario: Entry) -> None:
    if not goals:
        return
    sheet.add([])
    sheet.start_table(
        [
            Column(heading, "prose"),
            Column(pgettext("workbook", "Sense")),
            Column(pgettext("workbook", "Wanted"), "fine"),
            Column(pgettext("workbook", "Reached"), "fine"),
            Column(pgettext("workbook", "Difference"), "fine"),
            Column(pgettext("lock", "Outcome"), "word"),
        ]
    )
    for goal in goals:
        name = describe_goal(goal["goal"], goal["of"], scenario)
        wanted, reached = _figure(goal["wanted"]), _figure(goal["reached"])
        difference = None
        if wanted is not None and reached is not None:
            difference = Formula(f"=D{sheet.row}-C{sheet.row}", reached - wanted)
        sheet.add(
            [
                f"{goal['priority']}. {name}" if "priority" in goal else name,
                None if is_money(goal["goal"]) and "priority" not in goal else str(SENSES[goal["sense"]]),
                *(wanted, reached, difference),
                verdicts.verdict(goal).text,
            ],
            "warning" if "priority" in goal and not goal["met"] else "plain",
            dict.fromkeys((2, 3, 4), _goal_style(goal["goal"])),
        )
        if "priority" in goal and (allowance := verdicts.allowance(goal)):
            sheet.add_paragraph(allowance, "note")


def _goal_style(goal: str) -> str:
    return "money" if is_money(goal) else "fine" if GOALS[goal].decimals else "whole"


def _add_wards(sheet: Sheet, wards: list[Entry], scenario: Entry) -> None:
    if not wards:
        return
    sheet.add([])
    sheet.start_table(
        [
            Column(pgettext("workbook", "Ward (bed-days)"), "prose"),
            Column(pgettext("workbook", "Used"), "whole"),
            Column(_("Bed-days open"), "whole"),
            *(Column(name, "percent") for name in (_("Occupancy"), _("Limit"), _("Risk of a full ward"))),
        ]
    )
    bed_days = open_bed_days(scenario)
    for ward in wards:
        shares = [ward["occupancy"], ward["max_occupancy"], ward.get("full_risk")]
        sheet.add([ward["name"] or ward["code"], ward["used"], bed_days[ward["code"]], *shares])
    sheet.add_paragraph(risk_assumption(), "note")


def _add_resources(sheet: Sheet, resources: list[Entry]) -> None:
    if not resources:
        return
    sheet.add([])
    amounts = [
        Column(pgettext("workbook", "Used"), "whole"),
        Column(pgettext("workbook", "Available"), "whole"),
    ]
    sheet.start_table([Column(_("Resource"), "prose"), *amounts, Column(_("Occupancy"), "percent")])
    for one in resources:
        name = (one["name"] or one["code"]) + (f" ({one['unit']})" if one["unit"] else "")
        sheet.add([name, one["used"], one["available"], one["occupancy"]])


def _figure(value: str | float | None) -> Decimal | None:
    return None if value is None else Decimal(str(value))


def add_services(book: Book, scenario: Entry, result: Entry) -> None:
    """Discharges and other cases have a column each, since their sum would mean nothing."""
    columns = [
        Column(_("Service and line"), width=44),
        Column(pgettext("workbook", "Kind"), width=22),
        Column(pgettext("workbook", "Target"), "whole", 11),
        Column(_("Stage 1"), "decimal", 11),
        Column(_("Stage 2"), "decimal", 11),
        Column(_("Planned discharges"), "whole", 12),
        Column(_("Other planned cases"), "whole", 13),
        Column(_("Gap from target"), "change", 12),
        Column(pgettext("workbook", "DRG weight"), "decimal", 12),
        Column(_("Mean weight"), "fine", 10),
        Column(pgettext("workbook", "Bed-days"), "whole", 11),
        Column(_("Mean stay"), "decimal", 10),
        Column(_("Funding"), "money", 18),
        Column(_("Why it is off its target"), width=70),
    ]
    sheet = Sheet(book, _("Results by service"), columns, RESULT_COLOUR)
    sheet.add_headings(frozen_columns=1)
    lines_of, reasons = defaultdict(list), line_reasons(scenario, result)
    for line in result["sheet"]["lines"]:
        lines_of[line["service"]].append(line)
    for service in result["sheet"]["services"]:
        if lines := lines_of[service["code"]]:
            name = service["name"] or service["code"]
            sheet.add([name], "group")
            first = sheet.row
            for line in lines:
                sheet.add([*_line_row(line, sheet.row), reasons.get(line["code"])])
            label = _("Total %(name)s") % {"name": name}
            sheet.add([label, *_totals(lines, first, sheet.row)], "subtotal")
    sheet.add([_("Total activity"), *_totals(result["sheet"]["lines"], 2, sheet.row)], "total")


def _line_row(line: Entry, row: int) -> list[Value]:
    is_inpatient = line["kind"] in INPATIENT_KINDS
    plan = f"{'F' if is_inpatient else 'G'}{row}"
    gap = None if line["deviation"] is None else Formula(f"={plan}/C{row}-1", line["deviation"])
    name = f"{line['code']} · {line['name']}" if line["name"] not in ("", line["code"]) else line["code"]
    start = [name, str(KINDS[line["kind"]]), line["target"], line["stage1"], line["stage2"]]
    if not is_inpatient:
        return [*start, None, line["plan"], gap, None, None, None, None, Decimal(line["amount"])]
    weight = [line["weight"], _mean("I", row, line["weight"], line["plan"])]
    stays = [line["stays"], _mean("K", row, line["stays"], line["plan"])]
    return [*start, line["plan"], None, gap, *weight, *stays, Decimal(line["amount"])]


def _totals(lines: list[Entry], first: int, row: int) -> list[Value]:
    def total(column: str, value: Decimal | float) -> Formula:
        # SUBTOTAL leaves out the other subtotals within its range.
        return Formula(f"=SUBTOTAL(9,{column}{first}:{column}{row - 1})", value)

    discharges = sum(line["plan"] for line in lines if line["kind"] in INPATIENT_KINDS)
    weight, stays, cases = (sum(line[key] for line in lines) for key in ("weight", "stays", "plan"))
    return [
        *[None] * 4,
        total("F", discharges),
        total("G", cases - discharges),
        None,
        total("I", weight),
        _mean("I", row, weight, discharges),
        total("K", stays),
        _mean("K", row, stays, discharges),
        total("M", sum(Decimal(line["amount"]) for line in lines)),
    ]


def _mean(column: str, row: int, total: float, discharges: int) -> Formula | None:
    return Formula(f"={column}{row}/F{row}", total / discharges) if discharges else None
