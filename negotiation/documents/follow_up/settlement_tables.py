"""A settlement step by step, for its document and its page. They print figures and work nothing out."""

import datetime
from collections.abc import Iterator
from decimal import Decimal
from typing import Any, NamedTuple

from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from negotiation.documents.signing.terms import Terms
from negotiation.documents.tables import Column, Row, Table, figure, figures, written_day
from negotiation.formatting import NO_BREAK, exact, money, number
from negotiation.wording.follow_up import month_list, month_name
from negotiation.wording.rules import DIRECTIONS, objective_name, share
from negotiation.wording.settlement import named_groups, row_name, steps

Entry = dict[str, Any]

# A longer list in a note ends with how many more there are.
MOST_LISTED = 20


class Part(NamedTuple):
    title: str
    introduction: str
    tables: list[Table]
    notes: list[str]


def steps_table(result: Entry) -> Table:
    looks = {"due": "subtotal", "balance": "total"}
    rows = [
        Row([name, number(amount, 2, signed=key not in ("agreed", "due"))], looks.get(key, ""))
        for key, (name, amount) in steps(result).items()
        if amount or key != "limit_adjustment"
    ]
    return Table("settlement-steps", "", [Column(_("Step")), *figures(_("Amount (€)"))], rows)


def parts(terms: Terms) -> list[Part]:
    result = terms["result"]
    found = [_activity(terms), _differences(result)]
    if result["quality"]["objectives"]:
        found.append(_quality(terms))
    if result["adjustments"] or result["ceiling"]:
        found.append(_adjustments(terms))
    return [*found, _payments(terms)]


def cautions(terms: Terms) -> Iterator[str]:
    """What the figures of activity do not show."""
    if cases := terms["provisional"]["cases"]:
        yield _(
            "Discharges with no DRG or no weight: %(cases)s. They are provisional, and count at the agreed "
            "mix and weight, %(weight)s weight units in all."
        ) % {"cases": number(cases), "weight": number(terms["provisional"]["weight"], 2)}
    if outside := sorted(terms["outside"], key=lambda each: -each["cases"]):
        listed = _listed([f"{each['label']} ({number(each['cases'])})" for each in outside])
        yield _("Activity outside the contract, which is not paid, with its cases: %(list)s.") % {
            "list": listed
        }
    if terms["unreported"]:
        lines = [f"{each['name']} ({month_list(each['months'])})" for each in terms["unreported"]]
        yield _("Some lines came with no figure for some months, which count as no activity: %(list)s.") % {
            "list": _listed(lines)
        }
    if early := [sent["month"] for sent in terms["returns"] if _is_early(sent, terms["year"])]:
        text = _("Some returns were sent before their month had ended, and count as whole months: %(list)s.")
        yield text % {"list": month_list(early)}


def _is_early(sent: Entry, year: int) -> bool:
    day = datetime.date.fromisoformat(sent["date"])
    return (day.year, day.month) == (year, sent["month"])


def _listed(items: list[str]) -> str:
    more = [_("and %(count)s more") % {"count": number(len(items) - MOST_LISTED)}]
    return "; ".join(items if len(items) <= MOST_LISTED else items[:MOST_LISTED] + more)


def _worth(entry: Entry) -> list[str]:
    return [number(entry["agreed"], 2), number(entry["done"], 2)]


def _activity(terms: Terms) -> Part:
    result = terms["result"]
    rows: list[Row] = []
    alone: list[Row] = []
    for name, group, members in named_groups(result):
        if len(members) == 1:
            alone.append(_activity_row(members[0]))
        else:
            total = Row([_("Total: %(name)s") % {"name": name}, "", "", "", *_worth(group)], "subtotal")
            rows += [Row([name], "group"), *map(_activity_row, members), total]
    if rows and alone:
        rows.append(Row([_("Rows settled by themselves")], "group"))
    rows += alone
    if Decimal(result["fixed"]):
        rows.append(Row([_("Fixed amounts"), "", "", "", *[number(result["fixed"], 2)] * 2]))
    rows.append(Row([_("Total"), "", "", "", *_worth(result)], "total"))
    columns = [Column(pgettext("contract table", "Item")), *figures(_("Price (€)"), _("Units agreed"))]
    columns += figures(_("Units done"), _("Agreed (€)"), _("Done (€)"))
    introduction = _("Each row is worth its price times its units, rounded to the cent.")
    return Part(
        _("Activity"), introduction, [Table("settlement-rows", "", columns, rows)], list(cautions(terms))
    )


def _activity_row(row: Entry) -> Row:
    places = 2 if row["item"]["section"] == "weight" else 0
    units = [exact(row[key], places) for key in ("agreed_units", "done_units")]
    return Row([row_name(row), exact(row["price"], 2), *units, *_worth(row)])


def _differences(result: Entry) -> Part:
    rows = [row for name, group, _rows in named_groups(result) for row in _group_rows(name, group)]
    rows.append(Row([_("Total"), "", "", number(result["activity_adjustment"], 2, signed=True)], "total"))
    columns = [Column(pgettext("contract table", "Item")), *figures(_("Difference (€)"), _("Rate"))]
    introduction = _(
        "The difference is what was done less what was agreed. Its rate says how much of it is paid or "
        "deducted, rounded to the cent. A band starts at its share of the agreed amount, also rounded."
    )
    table = Table("settlement-groups", "", [*columns, *figures(_("Adjustment (€)"))], rows)
    return Part(_("Differences"), introduction, [table], [])


def _group_rows(name: str, group: Entry) -> Iterator[Row]:
    gap = Decimal(group["gap"])
    bands, sign = (group["shortfall"], -1) if gap < 0 else (group["excess"], 1)

    def cells(band: Entry) -> list[str]:
        part, amount = (number(sign * Decimal(band[key]), 2, signed=True) for key in ("part", "amount"))
        return [part, share(band["rate"]), amount]

    bands = [band for band in bands if band is bands[0] or Decimal(band["part"])]
    if len(bands) == 1:
        yield Row([name, *cells(bands[0])])
        return
    yield Row([name, number(gap, 2, signed=True), "", ""], "with-next")
    for band in bands:
        start = {"share": share(band["from"]), "amount": money(band["start"])}
        yield Row([_("· Band from %(share)s (%(amount)s)") % start, *cells(band)])


def _quality(terms: Terms) -> Part:
    quality, told = terms["result"]["quality"], terms["quality_results"]
    objectives = quality["objectives"]
    results = [_result_row(each, told[each["code"]]["reported"]) for each in objectives]
    stakes = [
        Row(
            [
                each["name"],
                exact(each["weight"]),
                number(each["stake"], 2),
                figure(each["score"], 4),
                number(each["lost"], 2),
            ]
        )
        for each in objectives
    ]
    stakes.append(Row([_("Total"), "", "", "", number(quality["lost"], 2)], "total"))
    first = [Column(_("Objective"))]
    tables = [
        Table(
            "settlement-results",
            "",
            first
            + figures(_("Threshold"), pgettext("objective", "Target"), _("Hospital's figure"), _("Result")),
            results,
        ),
        Table(
            "settlement-stakes",
            "",
            first + figures(pgettext("objective", "Weight"), _("At stake (€)"), _("Score"), _("Lost (€)")),
            stakes,
        ),
    ]
    introduction = _(
        "At stake is %(share)s of the total: %(amount)s. It is divided by weight among the objectives with a "
        "result, in whole cents. The score runs from 0 at the threshold to 1 at the target, to four "
        "decimals, and an objective loses its part times one less its score."
    ) % {"share": share(quality["share"]), "amount": money(quality["at_stake"])}
    notes = [_result_note(each, reason) for each in objectives if (reason := told[each["code"]]["reason"])]
    return Part(_("Quality"), introduction, tables, notes)


def _result_row(objective: Entry, reported: str | None) -> Row:
    levels = [objective["threshold"], objective["target"], reported, objective["result"]]
    name = f"{objective_name(objective)}. {DIRECTIONS[objective['better']]}"
    return Row([name, *("—" if level is None else exact(level) for level in levels)])


def _result_note(objective: Entry, reason: str) -> str:
    unmeasured = _("%(name)s could not be measured. The Administration's reason: “%(reason)s”")
    sentence = (
        unmeasured
        if objective["result"] is None
        else _("On %(name)s, the Administration notes: “%(reason)s”")
    )
    return sentence % {"name": objective["name"], "reason": reason}


def _adjustments(terms: Terms) -> Part:
    result, notes = terms["result"], []
    rows = [Row([each["name"], number(each["amount"], 2, signed=True)]) for each in result["adjustments"]]
    total = Row([_("Total"), number(result["other_adjustments"], 2, signed=True)], "total")
    table = Table(
        "settlement-adjustments", "", [Column(_("Reason")), *figures(_("Amount (€)"))], [*rows, total]
    )
    if result["ceiling"]:
        amounts = {key: money(result[key]) for key in ("ceiling", "before_limits")}
        note = _(
            "The ceiling is %(share)s of the total: %(ceiling)s. Without it, %(before_limits)s would be due."
        )
        notes.append(note % (amounts | {"share": share(terms["rules"]["ceiling"])}))
    added = _("The Administration adds these. They do not follow from the settlement rules.")
    if not rows:
        return Part(_("Ceiling"), notes[0], [], [])
    return Part(_("Other adjustments"), added, [table], notes)


def _payments(terms: Terms) -> Part:
    sent = {each["month"]: each for each in terms["returns"]}
    rows = [
        Row([month_name(month).capitalize(), *_return_cells(sent.get(month)), number(amount, 2)])
        for month, amount in enumerate(terms["payments"], 1)
    ]
    scheduled = sum(map(Decimal, terms["payments"]), Decimal(0))
    rows.append(Row([_("Total"), "", "", number(scheduled, 2)], "total"))
    columns = [
        Column(_("Month")),
        *figures(_("Version of the return"), _("Sent on"), _("Payment on account (€)")),
    ]
    notes = []
    if scheduled != Decimal(terms["result"]["agreed"]):
        notes.append(
            _("The payments differ from the total, since those still to come could not carry an amendment.")
        )
    if terms["paid_reason"]:
        note = _("The Administration states that %(paid)s was really paid, for this reason: “%(reason)s”")
        notes.append(note % {"paid": money(terms["result"]["paid"]), "reason": terms["paid_reason"]})
    introduction = _("The activity is that of the latest return of each month.")
    return Part(
        _("Returns and payments on account"),
        introduction,
        [Table("settlement-months short", "", columns, rows)],
        notes,
    )


def _return_cells(sent: Entry | None) -> list[str]:
    return (
        [str(sent["version"]), written_day(sent["date"], "medium").replace(" ", NO_BREAK)]
        if sent
        else ["—", "—"]
    )
