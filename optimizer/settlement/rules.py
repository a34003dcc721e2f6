"""A contract's settlement rules, and the contract settled under them.

Rules name sections and lines rather than rows, and give the ceiling as a share of the total, so that they
still fit when an amendment adds a line or money. No rules at all, `{}`, are the default clause.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from decimal import Decimal
from typing import Any

from optimizer import fields
from optimizer.checking import CODE, FAULTY, FORMAT, NAME, REQUIRED, Shape, Values, as_given
from optimizer.money import ZERO, exactly
from optimizer.plan.validation import KINDS
from optimizer.settlement.steps import as_strings, settle
from optimizer.settlement.validation import DIRECTIONS, SettlementChecker

Rules = dict[str, Any]
Row = dict[str, Any]

# The two weight rows are sections of their own.
SECTIONS = KINDS
MAX_GROUPS = 10
MAX_LINES_IN_GROUP = 100
MAX_BANDS = 4
MAX_OBJECTIVES = 30
MAX_LEVEL = 10**9
PLACES = 4
NO_RULES: Rules = {"groups": [], "ceiling": None, "quality": {"share": "0", "objectives": []}}


def _figure(most: int, *, least: Decimal | None = None, places: int = PLACES) -> fields.Reader:
    read_decimal = fields.decimal(most)

    def read(value: Any) -> Decimal:
        with exactly():
            figure = read_decimal(value).normalize()
        if least is not None and figure < least:
            raise fields.Refused("too_small", limit=least)
        if figure != round(figure, places):
            raise fields.Refused("too_precise", limit=places)
        return figure

    return read


def _yes_or_no(value: Any) -> bool:
    if not isinstance(value, bool):
        raise fields.Refused("not_a_choice", choices="true, false")
    return value


_RULES: Shape = {
    "groups": (as_given, ()),
    # Never below the total, or doing just what was agreed would not earn it.
    "ceiling": (_figure(2, least=Decimal(1)), None),
    "quality": (as_given, NO_RULES["quality"]),
}
_GROUP: Shape = {
    "name": NAME,
    "pooled": (_yes_or_no, True),
    **dict.fromkeys(("sections", "lines", "excess", "shortfall"), (as_given, ())),
}


class _RulesChecker(SettlementChecker):
    most_bands, most_objectives = MAX_BANDS, MAX_OBJECTIVES
    band_shape: Shape = {"from": (_figure(1), REQUIRED), "rate": (_figure(2), REQUIRED)}
    quality_shape: Shape = {"share": (_figure(1), ZERO), "objectives": (as_given, ())}
    objective_shape: Shape = {
        "code": CODE,
        "name": (fields.text, REQUIRED),
        "unit": NAME,
        "better": (fields.choice(*DIRECTIONS), REQUIRED),
        "threshold": (_figure(MAX_LEVEL), REQUIRED),
        "target": (_figure(MAX_LEVEL), REQUIRED),
        "weight": (_figure(100, least=Decimal("0.01"), places=2), Decimal(1)),
    }

    def rules(self, given: Any) -> Values:
        rules = self.record(given, "", _RULES)
        groups = self.table(rules["groups"], "groups", self.group, MAX_GROUPS)
        quality = self.quality(rules["quality"])
        if not self.errors and quality["share"] and not quality["objectives"]:
            self.refuse("quality.objectives", "required")
        return rules | {"groups": groups, "quality": quality}

    def group(self, given: Any, path: str) -> Values:
        group = self.record(given, path, _GROUP)
        if FAULTY not in group.values() and not (group["sections"] or group["lines"]):
            self.refuse(f"{path}.sections", "required")
        members = {
            "sections": self.members(group, path, "sections", fields.choice(*SECTIONS), len(SECTIONS)),
            "lines": self.members(group, path, "lines", fields.code, MAX_LINES_IN_GROUP),
        }
        return group | members | self.both_bands(group, path)


def clean_rules(given: object) -> Rules:
    """The rules as they are stored: one spelling for one meaning. Raises InvalidScenario."""
    checker = _RulesChecker()
    values = checker.rules(given)
    checker.raise_errors()
    for group in values["groups"]:
        group["sections"].sort(key=SECTIONS.index)
        group["lines"].sort()
    rules = as_strings(values)
    return {} if rules == NO_RULES else rules


def in_full(rules: Rules) -> Rules:
    return NO_RULES | rules


def settle_contract(
    contract: Mapping[str, Any],
    rules: Rules,
    units_done: Callable[[Row], Decimal],
    results: Mapping[str, Decimal | None] | None = None,
    adjustments: Sequence[Mapping[str, Any]] = (),
    paid: Decimal | None = None,
) -> dict[str, Any]:
    """`settle` for a plan's `contract`. Each row of the result has the contract's own row as its `item`."""
    rules, rows = in_full(rules), _coded_rows(contract)
    objectives = [
        each | {"result": (results or {}).get(each["code"])} for each in rules["quality"]["objectives"]
    ]
    with exactly():
        document = {
            "format": FORMAT,
            "rows": [
                {"code": code, "price": row["price"], "agreed": row["units"], "done": units_done(row)}
                for code, row in rows.items()
            ],
            "fixed": sum(Decimal(row["amount"]) for row in contract["rows"] if row["section"] == "fixed"),
            "groups": list(_groups(rules["groups"], rows)),
            "quality": rules["quality"] | {"objectives": objectives},
            "adjustments": list(adjustments),
            "ceiling": rules["ceiling"] and Decimal(rules["ceiling"]) * Decimal(contract["total"]),
            "paid": paid,
        }
    result = settle(document)
    return result | {"rows": [row | {"item": rows[row["code"]]} for row in result["rows"]]}


def _coded_rows(contract: Mapping[str, Any]) -> dict[str, Row]:
    """The weight rows go by `medical` and `surgical`. A line with either code gets asterisks after it."""
    rows = [row for row in contract["rows"] if row["section"] != "fixed"]
    taken = {row["code"] or row["kind"] for row in rows}
    coded = {}
    for row in rows:
        code = row["code"] or row["kind"]
        while row["code"] in ("medical", "surgical") and code in taken:
            code += "*"
        coded[code] = row
    return coded


def _groups(groups: list[Values], rows: dict[str, Row]) -> Iterator[Values]:
    """A row goes to the group that names its line, or failing that to the one that names its section."""
    named = {line for group in groups for line in group["lines"]}
    for group in groups:
        members = [
            code
            for code, row in rows.items()
            if (row["code"] in group["lines"] if row["code"] in named else row["kind"] in group["sections"])
        ]
        bands = {"excess": group["excess"], "shortfall": group["shortfall"]}
        if not group["pooled"]:
            yield from (bands | {"rows": [code]} for code in members)
        elif members:
            yield bands | {"name": group["name"], "rows": members}
