"""A settlement's workbook: the same steps as its document, as formulas that round where it does.

Differences of amounts are rounded too, or a float's last bit could tip a half cent the wrong way.
"""

from decimal import Decimal
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from negotiation.sheets.writer import RESULT_COLOUR, Book, Column, Formula, Sheet
from negotiation.wording.follow_up import month_name
from negotiation.wording.rules import DIRECTIONS, objective_name
from negotiation.wording.settlement import named_groups, row_name, steps

Entry = dict[str, Any]


def settlement_workbook(terms: Entry, note: str) -> bytes:
    """`note` says how firm the figures are."""
    title = _("Settlement of the programme contract %(year)s") % {"year": terms["year"]}
    book, result = Book(title), terms["result"]
    columns = [Column(_("Step"), "prose", 64), Column(_("Amount"), "money", 22)]
    first = Sheet(book, _("Settlement"), columns, RESULT_COLOUR)
    first.add_paragraph(f"{title} · {terms['hospital']['name']}", "title")
    first.add_paragraph(note, "note")
    first.add_headings()
    agreed, activity = _add_activity(book, result)
    cells = {
        "agreed": agreed,
        "activity_adjustment": activity,
        "quality": f"-{_add_quality(book, result['quality'], agreed)}",
        **_add_amounts(book, terms),
    }
    _add_steps(first, terms, cells)
    return book.close()


def _cell(sheet: Sheet, column: str, row: int | None = None) -> str:
    """A reference from another sheet; by default, to the row last written."""
    return f"'{sheet.worksheet.name}'!{column}{row or sheet.row - 1}"


def _formula(text: str, value: str | Decimal) -> Formula:
    return Formula(f"={text}", Decimal(value))


def _add_steps(sheet: Sheet, terms: Entry, cells: dict[str, str]) -> None:
    listed = steps(terms["result"])
    at = {key: f"B{sheet.row + index}" for index, key in enumerate(listed)}
    share, ceiling = (f"B{sheet.row + len(listed) + offset}" for offset in (1, 2))
    earned = f"ROUND(SUM({at['agreed']}:{at['other_adjustments']}),2)"
    capped = f"IF(ISNUMBER({share}),MIN({earned},{ceiling}),{earned})"
    cells = cells | {
        "limit_adjustment": f"ROUND(MAX({capped},0)-{earned},2)",
        "due": f"ROUND(SUM({at['agreed']}:{at['limit_adjustment']}),2)",
        "balance": f"ROUND({at['due']}+{at['paid']},2)",
    }
    for key, (name, amount) in listed.items():
        sheet.add(
            [name, _formula(cells[key], amount)], {"due": "subtotal", "balance": "total"}.get(key, "plain")
        )
    sheet.add([])
    given, amount = terms["rules"].get("ceiling"), terms["result"]["ceiling"]
    sheet.add([_("Ceiling, as a share of the total"), given and Decimal(given)], styles={1: "share"})
    formula = f'=IF(ISNUMBER({share}),ROUND({share}*{at["agreed"]},2),"")'
    sheet.add([_("Ceiling"), Formula(formula, Decimal(amount) if amount else "")])


def _add_activity(book: Book, result: Entry) -> tuple[str, str]:
    """Gives the cells of the agreed total and of the activity's adjustment."""
    item, worth = Column(pgettext("workbook", "Item"), "prose", 48), _money(_("Agreed (€)"), _("Done (€)"))
    units = [Column(_("Units agreed"), "decimal"), Column(_("Units done"), "decimal")]
    rows = Sheet(book, _("Activity"), [item, Column(_("Price"), "price"), *units, *worth])
    groups = Sheet(book, _("Differences"), [item, *worth, *_money(_("Difference (€)"), _("Adjustment (€)"))])
    shares = [
        Column(_("Band"), width=26),
        Column(pgettext("band", "From"), "share"),
        Column(_("Rate"), "share"),
    ]
    bands = Sheet(
        book, _("Bands"), [item, *shares, *_money(_("Starts at"), _("Part within it"), _("Amount"))]
    )
    for sheet in (rows, groups, bands):
        sheet.add_headings()
    for name, group, members in named_groups(result):
        first_row, first_band, line = rows.row, bands.row, groups.row
        for row in members:
            _add_row(rows, row)
        for side in ("excess", "shortfall"):
            _add_bands(bands, name, side, group[side], _cell(groups, "B", line), _cell(groups, "D", line))
        sums = [
            (rows, "E", first_row, "agreed"),
            (rows, "F", first_row, "done"),
            (bands, "G", first_band, "adjustment"),
        ]
        agreed, done, adjustment = (
            _sum(sheet, column, first, group[key]) for sheet, column, first, key in sums
        )
        groups.add([name, agreed, done, _formula(f"ROUND(C{line}-B{line},2)", group["gap"]), adjustment])
    rows.add(
        [
            _("Fixed amounts"),
            None,
            None,
            None,
            Decimal(result["fixed"]),
            _formula(f"E{rows.row}", result["fixed"]),
        ]
    )
    totals = _sum(rows, "E", 2, result["agreed"]), _sum(rows, "F", 2, result["done"])
    rows.add([_("Total"), None, None, None, *totals], "total")
    groups.add([_("Total"), None, None, None, _sum(groups, "E", 2, result["activity_adjustment"])], "total")
    return _cell(rows, "E"), _cell(groups, "E")


def _money(*headings: str) -> list[Column]:
    return [Column(heading, "money", 19) for heading in headings]


def _sum(sheet: Sheet, column: str, first: int, value: str | Decimal) -> Formula:
    if first == sheet.row:
        return _formula("0", value)
    return _formula(f"ROUND(SUM({_cell(sheet, column, first)}:{column}{sheet.row - 1}),2)", value)


def _add_row(sheet: Sheet, row: Entry) -> None:
    given = [Decimal(row[key]) for key in ("price", "agreed_units", "done_units")]
    worth = [
        _formula(f"ROUND(B{sheet.row}*{column}{sheet.row},2)", row[key])
        for column, key in (("C", "agreed"), ("D", "done"))
    ]
    sheet.add([row_name(row), *given, *worth])


def _add_bands(sheet: Sheet, name: str, side: str, bands: list[Entry], agreed: str, gap: str) -> None:
    minus, label = ("", _("Paid of an excess")) if side == "excess" else ("-", _("Deducted of a shortfall"))
    for band in bands:
        row = sheet.row
        end = f"{minus}{gap}" if band is bands[-1] else f"MIN({minus}{gap},E{row + 1})"
        steps = [
            _formula(f"ROUND(C{row}*{agreed},2)", band["start"]),
            _formula(f"ROUND(MAX({end}-E{row},0),2)", band["part"]),
            _formula(f"{minus}ROUND(D{row}*F{row},2)", minus + band["amount"]),
        ]
        sheet.add([name, label, Decimal(band["from"]), Decimal(band["rate"]), *steps])


def _add_quality(book: Book, quality: Entry, agreed: str) -> str:
    """Gives the cell of what is lost."""
    levels = [
        Column(heading, "fine")
        for heading in (
            _("Threshold"),
            pgettext("objective", "Target"),
            _("Result"),
            pgettext("objective", "Weight"),
        )
    ]
    cents = [
        Column(heading, "whole")
        for heading in (_("Weight that counts × 100"), _("Whole cents"), _("Remainder"))
    ]
    outcome = [*_money(_("At stake (€)")), Column(_("Score"), "fine"), *_money(_("Lost (€)"))]
    columns = [
        Column(_("Objective"), "prose", 48),
        Column(pgettext("objective", "Direction"), width=20),
        *levels,
        *cents,
        *outcome,
    ]
    sheet = Sheet(book, _("Quality"), columns)
    sheet.add([_("Share of the total at stake"), Decimal(quality["share"])], styles={1: "share"})
    sheet.add(
        [_("At stake (€)"), _formula(f"ROUND(B1*{agreed},2)", quality["at_stake"])], styles={1: "money"}
    )
    sheet.add_headings()
    first, objectives = sheet.row, quality["objectives"]
    weights = [0 if each["result"] is None else int(Decimal(each["weight"]) * 100) for each in objectives]
    for objective, weight in zip(objectives, weights, strict=True):
        shares = weight, *divmod(int(Decimal(quality["at_stake"]) * 100) * weight, sum(weights) or 1)
        _add_objective(sheet, objective, shares, first, first + len(objectives) - 1)
    sheet.add([_("Total"), *[None] * 10, _sum(sheet, "L", first, quality["lost"])], "total")
    return _cell(sheet, "L")


def _add_objective(sheet: Sheet, objective: Entry, shares: tuple[int, ...], first: int, last: int) -> None:
    r, cents = sheet.row, "ROUND($B$2*100,0)"
    weights, wholes, remainders = (f"${column}${first}:${column}${last}" for column in "GHI")
    # The spare cents go to the largest remainders, then to the earliest.
    ahead = f"SUMPRODUCT(({remainders}>I{r})+({remainders}=I{r})*(ROW({remainders})<ROW()))"
    reaches, fails = (">=", "<=") if objective["better"] == "higher" else ("<=", ">=")
    between = f"ROUND(ROUND(E{r}-C{r},4)/ROUND(D{r}-C{r},4),4)"
    score = f'=IF(ISNUMBER(E{r}),IF(E{r}{reaches}D{r},1,IF(E{r}{fails}C{r},0,{between})),"")'
    steps = [
        _formula(f"IF(ISNUMBER(E{r}),ROUND(F{r}*100,0),0)", str(shares[0])),
        _formula(f"IF(G{r}=0,0,INT({cents}*G{r}/SUM({weights})))", str(shares[1])),
        _formula(f"{cents}*G{r}-H{r}*SUM({weights})", str(shares[2])),
        _formula(f"IF(G{r}=0,0,(H{r}+IF({ahead}<{cents}-SUM({wholes}),1,0))/100)", objective["stake"]),
        Formula(score, Decimal(objective["score"]) if objective["score"] else ""),
        _formula(f"IF(ISNUMBER(E{r}),ROUND(J{r}*ROUND(1-K{r},4),2),0)", objective["lost"]),
    ]
    levels = [
        objective[key] and Decimal(objective[key]) for key in ("threshold", "target", "result", "weight")
    ]
    sheet.add([objective_name(objective), str(DIRECTIONS[objective["better"]]), *levels, *steps])


def _add_amounts(book: Book, terms: Entry) -> dict[str, str]:
    result = terms["result"]
    adjustments = Sheet(
        book, _("Other adjustments"), [Column(_("Reason"), "prose", 64), *_money(_("Amount"))]
    )
    adjustments.add_headings()
    for each in result["adjustments"]:
        adjustments.add([each["name"], Decimal(each["amount"])])
    adjustments.add([_("Total"), _sum(adjustments, "B", 2, result["other_adjustments"])], "total")

    payments = Sheet(book, _("Payments on account"), [Column(_("Month"), "prose", 64), *_money(_("Amount"))])
    payments.add_headings()
    amounts = list(map(Decimal, terms["payments"]))
    for month, amount in enumerate(amounts, 1):
        payments.add([month_name(month).capitalize(), amount])
    payments.add([_("Total"), _sum(payments, "B", 2, sum(amounts, Decimal(0)))], "total")
    if terms["paid_reason"]:
        name = _("Really paid: %(reason)s") % {"reason": terms["paid_reason"]}
        payments.add([name, Decimal(result["paid"])], "total")
    return {"other_adjustments": _cell(adjustments, "B"), "paid": f"-{_cell(payments, 'B')}"}
