"""The five annexes. Each is always there, since clauses cite them by number."""

from collections import defaultdict
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from negotiation.documents.signing.terms import Terms
from negotiation.documents.tables import Column, Row, Table, figure, figures, written_day
from negotiation.formatting import NO_BREAK, exact, number, percent
from negotiation.models.accounts.people import Side
from negotiation.models.hospitals.hospitals import INPATIENT_KINDS, Kind
from negotiation.models.negotiating.offers import Offer
from negotiation.wording import verdicts
from negotiation.wording.goals import describe_goal, shown_places, with_unit
from negotiation.wording.plans import describe_protection
from negotiation.wording.wards import open_bed_days, risk_assumption
from optimizer.goals import GOALS, HOSPITAL_GOALS

Entry = dict[str, Any]


@dataclass(frozen=True)
class Annex:
    numeral: str
    title: str
    introduction: str
    tables: list[Table] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


def annexes(terms: Terms) -> list[Annex]:
    return [_activity(terms), _indicators(terms), _occupancy(terms), _locks(terms), _offers(terms)]


def _name(entry: Entry) -> str:
    return entry["name"] or entry["code"]


def _activity(terms: Terms) -> Annex:
    introduction = _(
        "How the agreed activity is shared among the services. The amounts leave out fixed amounts. "
        "Weights and stays are rounded here; the table of activity and funding prevails."
    )
    tables = [_services_table(terms["result"]), _lines_table(terms["result"]["sheet"])]
    return Annex(
        "I", _("Activity by service"), introduction, tables, _note_on_protection(terms["result"]["sheet"])
    )


def _note_on_protection(sheet: Entry) -> list[str]:
    note = _(
        "A line's protection kept it nearer its target when the plan was made: one of 3 takes a third of the "
        "cut of a normal line. It does not change any price."
    )
    return [note] if any(map(_protection, sheet["lines"])) else []


def _protection(line: Entry) -> str:
    importance = line.get("importance", 1)
    return f" · {_('Protection')}: {describe_protection(importance)}" if float(importance) != 1 else ""


def _services_table(result: Entry) -> Table:
    services = result["sheet"]["services"]
    whole = result["plan"] | {
        "other_cases": sum(service["other_cases"] for service in services),
        "funding": sum(Decimal(service["funding"]) for service in services),
    }

    def cells(entry: Entry) -> list[str]:
        counts = [number(entry["discharges"]), number(entry["weight"], 2), number(entry["stays"])]
        others = [number(entry["other_cases"])] if whole["other_cases"] else []
        return [*counts, *others, number(entry["funding"], 2)]

    rows = [Row([_name(service), *cells(service)]) for service in services]
    rows.append(Row([_("All services"), *cells(whole)], "total"))
    others = [_("Other cases")] if whole["other_cases"] else []
    columns = figures(_("Discharges"), _("DRG weight"), _("Stays"), *others, _("Amount (€)"))
    return Table("services", _("Summary"), [Column(_("Service")), *columns], rows)


def _lines_table(sheet: Entry) -> Table:
    by_service = defaultdict(list)
    for line in sheet["lines"]:
        by_service[line["service"]].append(line)
    rows = []
    for service in sheet["services"]:
        if lines := by_service[service["code"]]:
            rows.append(Row([_name(service)], "group"))
            # A page break never parts one line from the rest of its service.
            tied = {0, len(lines) - 2} - {len(lines) - 1}
            rows += [
                Row(_line(line), "with-next" if index in tied else "") for index, line in enumerate(lines)
            ]
    columns = figures(_("Cases"), _("DRG weight"), _("Stays"), _("Amount (€)"))
    return Table("lines", _("Detail by line"), [Column(_("Code"), "tag"), Column(_("Line")), *columns], rows)


def _line(line: Entry) -> list[str]:
    kind = str(Kind(line["kind"]).label)
    name = kind if line["name"] in {"", line["code"]} else line["name"]
    if line["kind"] in {Kind.MEDICAL, Kind.SURGICAL} and kind.lower() not in name.lower():
        name = f"{name} ({kind.lower()})"
    is_inpatient = line["kind"] in INPATIENT_KINDS
    load = [number(line["weight"], 2), number(line["stays"])] if is_inpatient else ["—", "—"]
    return [line["code"], name + _protection(line), number(line["plan"]), *load, number(line["amount"], 2)]


def _indicators(terms: Terms) -> Annex:
    plan, sheet = terms["result"]["plan"], terms["result"]["sheet"]
    goals = {goal["goal"]: goal for goal in sheet["goals"] if not goal["of"]}

    def row(key: str, title: str) -> Row:
        if goal := goals.get(key):
            return Row([title, verdicts.reached(goal), verdicts.wanted(goal), verdicts.verdict(goal).text])
        shown = with_unit(key, figure(plan[key], shown_places(key))) if key in GOALS else number(plan[key])
        return Row([title, shown, "—", "—"])

    titles = {"discharges": _("Discharges"), "stays": _("Stays")}
    # The budget is no indicator, and the plan has no figure of that name.
    titles |= {key: describe_goal(key) for key in HOSPITAL_GOALS if key in plan}
    columns = [Column(_("Indicator")), *figures(_("Agreed value"), _("Reference goal"))]
    columns.append(Column(pgettext("lock", "Outcome"), "word"))
    introduction = _(
        "The agreed values follow from the agreed activity. The reference goals are for comparison: "
        "a goal binds the plan only if Annex IV locks it."
    )
    whole = Table("indicators", _("The whole hospital"), columns, [row(*item) for item in titles.items()])
    tables = [table for table in (whole, _means_table(sheet)) if table.rows]
    return Annex("II", _("Agreed indicators"), introduction, tables)


def _means_table(sheet: Entry) -> Table:
    rows = [
        Row(
            [
                _name(service),
                figure(service["mean_weight"], 3),
                figure(service["mean_stay"], 2),
                number(service["weight"], 2),
                figure(service["weight_target"], 2),
            ]
        )
        for service in sheet["services"]
        if service["discharges"]
    ]
    columns = figures(_("Mean weight"), _("Mean stay (days)"), _("DRG weight"), _("Reference weight"))
    return Table("means", _("By service"), [Column(_("Service")), *columns], rows)


def _occupancy(terms: Terms) -> Annex:
    sheet = terms["result"]["sheet"]
    has_risks = any("full_risk" in ward for ward in sheet["wards"])
    wards = _wards_table(sheet, open_bed_days(terms["scenario"]), has_risks=has_risks)
    tables = [table for table in (wards, _resources_table(sheet)) if table.rows]
    introduction = (
        _("What the agreed activity takes of the Hospital's capacity.")
        if tables
        else _("The parties set no limit of beds or other resources.")
    )
    meaning = _("The risk of a full ward is the share of admissions that would find no bed in it.")
    notes = [f"{meaning} {risk_assumption()}"] if has_risks else []
    return Annex("III", _("Occupancy"), introduction, tables, notes)


def _share(fraction: str | None) -> str:
    return "—" if fraction is None else percent(fraction)


def _wards_table(sheet: Entry, bed_days: dict[str, Decimal], *, has_risks: bool) -> Table:
    rows = [
        Row(
            [
                _name(ward),
                exact(ward["beds"]),
                number(bed_days[ward["code"]]),
                number(ward["used"]),
                _share(ward["occupancy"]),
                _share(ward["max_occupancy"]),
                *([_share(ward["full_risk"])] if has_risks else []),
            ]
        )
        for ward in sheet["wards"]
    ]
    columns = figures(_("Beds"), _("Bed-days open"), _("Stays planned"), _("Occupancy"), _("Limit"))
    columns += figures(_("Risk of a full ward")) if has_risks else []
    return Table("wards", _("Wards"), [Column(_("Ward")), *columns], rows)


def _resources_table(sheet: Entry) -> Table:
    rows = [
        Row(
            [
                _name(each),
                each["unit"],
                number(each["used"], 1),
                number(each["available"], 1),
                _share(each["occupancy"]),
            ]
        )
        for each in sheet["resources"]
    ]
    columns = [Column(_("Resource")), Column(pgettext("contract table", "Unit"), "tag")]
    columns += figures(_("Planned use"), _("Available"), _("Occupancy"))
    return Table("resources", _("Other resources"), columns, rows)


def _locks(terms: Terms) -> Annex:
    sheet, title = terms["result"]["sheet"], _("Locks and waivers")
    if not sheet["locks"]:
        return Annex("IV", title, _("No goal was locked, and so none was waived."))
    locks = sorted(sheet["locks"], key=lambda lock: lock["priority"])
    rows = [_lock(lock, terms) for lock in locks]
    columns = [Column(_("Priority"), "word"), Column(_("Goal")), Column(_("Set by"), "word")]
    columns += [
        Column(_("Condition"), "word"),
        *figures(_("Agreed value")),
        Column(pgettext("lock", "Outcome"), "word"),
    ]
    introduction = _(
        "A lock fixes the level of a goal. The plan attends to the locks in order of priority, before any "
        "other goal. The Administration accepts a plan that misses one of its locks only by waiving it."
    )
    notes = [*_allowances(locks), *map(describe_waiver, terms["waivers"])]
    return Annex("IV", title, introduction, [Table("locks", "", columns, rows)], notes)


def _allowances(locks: list[Entry]) -> list[str]:
    return [
        f"{_('Priority %(priority)s') % {'priority': lock['priority']}}. {allowance}"
        for lock in locks
        if (allowance := verdicts.allowance(lock))
    ]


def _lock(lock: Entry, terms: Terms) -> Row:
    is_inherited = lock["priority"] <= len(terms["locks"])
    if lock["met"]:
        outcome = pgettext("contract lock", "Met")
    elif any(waiver["priority"] == lock["priority"] for waiver in terms["waivers"]):
        outcome = pgettext("contract lock", "Missed; waived")
    else:
        outcome = pgettext("contract lock", "Missed")
    return Row(
        [
            str(lock["priority"]),
            describe_goal(lock["goal"], lock["of"], terms["scenario"]),
            _("Administration") if is_inherited else _("The proposal"),
            verdicts.wanted(lock),
            verdicts.reached(lock),
            outcome,
        ]
    )


def describe_waiver(waiver: Entry) -> str:
    sentence = _(
        "On %(date)s, %(by)s waived the lock of priority %(priority)s on behalf of the Administration, "
        "for this reason: “%(reason)s”"
    )
    return sentence % (waiver | {"date": written_day(waiver["date"])})


def _offers(terms: Terms) -> Annex:
    title = _("Offers exchanged")
    if not terms["offers"]:
        return Annex("V", title, _("No offer has been made yet."))
    rows = [
        Row(
            [
                str(offer["number"]),
                written_day(offer["date"], "medium").replace(" ", NO_BREAK),
                str(Side(offer["side"]).label),
                offer["title"],
                number(offer["total"], 2),
                str(Offer.State(offer["state"]).label),
            ]
        )
        for offer in terms["offers"]
    ]
    columns = [
        Column(pgettext("number", "No."), "word"),
        Column(_("Date"), "word"),
        Column(_("Offered by"), "word"),
        Column(_("Title")),
    ]
    columns += [*figures(_("Amount (€)")), Column(pgettext("offer", "Outcome"), "word")]
    introduction = _("The offers that each party made to the other, in order.")
    return Annex("V", title, introduction, [Table("offers", "", columns, rows)])
