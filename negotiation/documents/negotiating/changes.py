"""What an amendment changes in the contract in force, as data and as tables for its page and its PDF."""

from collections import Counter
from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from negotiation.documents.negotiating.line_changes import changed_particulars
from negotiation.documents.signing.terms import plain_figure, without_floats
from negotiation.documents.tables import Column, Row, Table, figure, figures
from negotiation.formatting import number
from negotiation.models import Proposal
from negotiation.wording.contract_rows import item_name
from negotiation.wording.goals import describe_goal, names_in
from optimizer.goals import HOSPITAL_GOALS

Changes = dict[str, Any]
Entry = dict[str, Any]


def changes_between(before: Proposal, after: Proposal) -> Changes:
    """Each list has the entries that differ, with a `before` and an `after`, of which one may be null."""
    measures, particulars = changed_particulars(before.scenario, after.scenario)
    return without_floats(
        {
            "total": {"before": f"{before.total:.2f}", "after": f"{after.total:.2f}"},
            "rows": _differing(_rows(before), _rows(after)),
            "lines": _differing(_lines(before), _lines(after)),
            "limits": _differing(dict(_limits(before)), dict(_limits(after))) + measures,
            "particulars": particulars,
            "clauses": (before.clauses, before.round.language) != (after.clauses, after.round.language),
            "settlement_rules": before.settlement_rules != after.settlement_rules,
        }
    )


def is_empty(changes: Changes) -> bool:
    return not any(changed for part, changed in changes.items() if part != "total")


def difference(change: Entry) -> Decimal:
    return Decimal(change["after"] or 0) - Decimal(change["before"] or 0)


def _differing(before: dict[Any, tuple[Entry, Any]], after: dict[Any, tuple[Entry, Any]]) -> list[Entry]:
    found = []
    for key, (about, _value) in (after | before | after).items():
        old, new = (side[key][1] if key in side else None for side in (before, after))
        if old != new:
            found.append(about | {"before": old, "after": new})
    return found


def _rows(proposal: Proposal) -> dict[Any, tuple[Entry, Any]]:
    rows, seen = {}, Counter[tuple[str, str]]()
    for row in proposal.result["contract"]["rows"]:
        # Fixed amounts have no code, and two may share a name.
        key = (row["kind"], row["code"] or row["name"])
        seen[key] += 1
        about = {name: row[name] for name in ("section", "kind", "code", "name", "unit")}
        priced = {"price": plain_figure(row["price"]), "units": row["units"], "amount": row["amount"]}
        rows[key, seen[key]] = about, priced | {"drgs": sorted(row["drgs"] or ())}
    return rows


def _lines(proposal: Proposal) -> dict[Any, tuple[Entry, Any]]:
    cases = proposal.result["plan"]["cases"]
    names = names_in(proposal.scenario, "lines")
    return {code: ({"code": code, "name": name}, cases[code]) for code, name in names.items()}


def _limits(proposal: Proposal) -> Iterator[tuple[Any, tuple[Entry, Any]]]:
    """What the annexes bind the hospital to, besides its cases."""
    scenario = proposal.scenario
    for group, fields in (("wards", ("beds", "days", "max_occupancy")), ("resources", ("available",))):
        for item in scenario.get(group, []):
            for field in fields:
                about = {"field": field, "name": item.get("name") or item["code"]}
                yield (group, item["code"], field), (about, plain_figure(item[field]))
    for key, goal in HOSPITAL_GOALS.items():
        if key != "budget" and scenario["goals"].get(goal.field):
            yield key, ({"field": key, "name": ""}, plain_figure(scenario["goals"][goal.field]))


def change_tables(changes: Changes) -> list[Table]:
    tables = [_funding(changes), _cases(changes["lines"]), _limit_table(changes["limits"])]
    return [table for table in tables if table.rows]


def _columns(first: str) -> list[Column]:
    return [
        Column(first),
        *figures(pgettext("amendment", "Before"), pgettext("amendment", "After"), _("Difference")),
    ]


def _funding(changes: Changes) -> Table:
    rows = [row for change in changes["rows"] if _changes_a_figure(change) for row in _priced(change)]
    if rows:
        rows.append(_compared(_("Total of the programme contract (€)"), changes["total"], 2, "total"))
    return Table("changes", _("Funding"), _columns(pgettext("contract table", "Item")), rows)


def _changes_a_figure(change: Entry) -> bool:
    """Other DRGs alone are among the particulars."""
    old, new = ((change[side] or {}) | {"drgs": None} for side in ("before", "after"))
    return old != new


def _priced(change: Entry) -> Iterator[Row]:
    old, new = change["before"] or {}, change["after"] or {}
    price, units, amount = (
        {"before": old.get(name), "after": new.get(name)} for name in ("price", "units", "amount")
    )
    yield Row([item_name(change | {"drgs": (new or old)["drgs"]})], "group")
    if change["section"] != "fixed":
        decimals = max(len(each.partition(".")[2]) for each in price.values() if each)
        yield _compared(
            _("Price (€)"), price, max(decimals, 2), "with-next", has_difference=bool(old and new)
        )
        yield _compared(
            pgettext("contract table", "Units"), units, 2 * (change["unit"] == "weight"), "with-next"
        )
    yield _compared(_("Amount (€)"), amount, 2, "subtotal")


def _cases(lines: list[Entry]) -> Table:
    rows = [_compared(line["name"], line, 0) for line in lines]
    return Table("changes", _("Cases for the whole year"), _columns(_("Line")), rows)


def _limit_table(limits: list[Entry]) -> Table:
    names = {
        "beds": _("%(name)s: beds"),
        "days": _("%(name)s: days open"),
        "max_occupancy": _("%(name)s: highest occupancy (%%)"),
        "available": _("%(name)s: available"),
        "line_weight": _("%(name)s: mean weight"),
        "line_stay": _("%(name)s: mean stay (days)"),
        "use": _("%(name)s: use of %(resource)s by each case"),
        "weight_target": _("%(name)s: reference weight"),
    }
    rows = []
    for limit in limits:
        scale = 100 if limit["field"] == "max_occupancy" else 1
        old, new = (limit[side] and Decimal(limit[side]) * scale for side in ("before", "after"))
        name = names[limit["field"]] % limit if limit["field"] in names else describe_goal(limit["field"])
        places = max(len(plain_figure(each).partition(".")[2]) for each in (old, new) if each is not None)
        rows.append(_compared(name, {"before": old, "after": new}, places))
    return Table("changes", _("Capacity and indicators"), _columns(pgettext("contract table", "Item")), rows)


def _compared(name: str, change: Entry, places: int, style: str = "", *, has_difference: bool = True) -> Row:
    sides = (figure(change[side], places) for side in ("before", "after"))
    return Row(
        [name, *sides, number(difference(change), places, signed=True) if has_difference else "—"], style
    )
