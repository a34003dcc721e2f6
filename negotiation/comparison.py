"""What differs between proposals, as plain data. `values` has an entry per proposal, None where absent."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from negotiation.documents.negotiating.rules import objective_paragraphs, rule_paragraphs
from negotiation.models import Proposal, Suggestion
from negotiation.wording.goals import names_in
from optimizer.goals import GOALS

Document = dict[str, Any]
Key = tuple[str, str]

GROUPS = [
    "goals",
    "locks",
    "weights",
    "prices",
    "method",
    "fixed_amounts",
    "wards",
    "resources",
    "services",
    "lines",
]
PLAN_FIGURES = ["discharges", "weight", "mean_weight", "mean_stay", "max_deviation"]
_LISTS = ["wards", "resources", "services", "lines"]


@dataclass(frozen=True)
class InputRow:
    """`field` is a key of the scenario, `uses.<resource>`, a lock's sense, or `included`."""

    group: str
    code: str
    name: str
    field: str
    values: list[Any]


@dataclass(frozen=True)
class ServiceRow:
    code: str
    name: str
    discharges: list[int | None]
    weight: list[float | None]
    funding: list[Decimal | None]


@dataclass(frozen=True)
class ClauseRow:
    title: str
    values: list[str | None]


@dataclass(frozen=True)
class Comparison:
    inputs: list[InputRow]
    clauses: list[ClauseRow]
    # The settlement rules and the quality objectives, in words.
    rules: list[ClauseRow]
    # `total`, `fixed_amounts`, and the plan's figures.
    figures: dict[str, list[Any]]
    services: list[ServiceRow]


def compare(proposals: Sequence[Proposal]) -> Comparison:
    results = [proposal.result for proposal in proposals]
    return Comparison(
        inputs=list(_differing_inputs([proposal.scenario for proposal in proposals])),
        clauses=_differing_clauses([proposal.clauses for proposal in proposals]),
        rules=_differing_rules(proposals),
        figures={
            "total": [proposal.total for proposal in proposals],
            "fixed_amounts": [_fixed_total(result) for result in results],
            **{name: [result.get("plan", {}).get(name) for result in results] for name in PLAN_FIGURES},
        },
        services=_services(results),
    )


def _differing_inputs(scenarios: list[Document]) -> Iterator[InputRow]:
    items = [_items(scenario) for scenario in scenarios]
    for group, code in sorted(_union(items), key=lambda key: GROUPS.index(key[0])):
        versions = [each.get((group, code)) for each in items]
        present = [version for version in versions if version is not None]
        name = present[-1].get("name") or code
        partial = len(present) < len(versions)
        if partial and group in _LISTS:
            yield InputRow(group, code, name, "included", [version is not None for version in versions])
        for field in _union(present):
            values = [version and version.get(field) for version in versions]
            differs = any(version.get(field) != present[0].get(field) for version in present)
            # What a new line holds is a change too, except its name and a normal protection.
            is_usual = field == "name" or (field, present[0].get(field)) == ("importance", 1)
            if differs or (partial and not is_usual):
                yield InputRow(group, code, name, field, values)


def _items(scenario: Document) -> dict[Key, Document]:
    total_weight = sum(scenario["weights"].values())
    items: dict[Key, Document] = {
        ("goals", ""): scenario["goals"] | {"budget": Decimal(scenario["goals"]["budget"])},
        ("weights", ""): {goal: round(scenario["weights"].get(goal, 0) / total_weight, 9) for goal in GOALS},
        ("prices", ""): {kind: Decimal(price) for kind, price in scenario["prices"].items()},
        ("method", ""): {"method": scenario["method"], "passes": scenario.get("passes", 1)},
    }
    for lock in scenario.get("locks", []):
        senses = items.setdefault(("locks", f"{lock['goal']}:{lock.get('of') or ''}"), {})
        senses[lock["sense"]] = min(lock["priority"], senses.get(lock["sense"], lock["priority"]))
    amounts = scenario.get("fixed_amounts", [])
    for name, fixed in zip(_told_apart(fixed.get("name", "") for fixed in amounts), amounts, strict=True):
        items["fixed_amounts", name] = {"amount": Decimal(fixed["amount"])}
    for group in _LISTS:
        items |= {(group, item["code"]): _flat(item) for item in scenario.get(group, [])}
    for line in scenario["lines"]:
        items["lines", line["code"]].setdefault("importance", 1)
    return items


def _flat(item: Document) -> Document:
    flat = {
        key: value
        for key, value in item.items()
        if key not in ("code", "uses") and value not in (None, "", [])
    }
    if "price" in flat:
        flat["price"] = Decimal(flat["price"])
    return flat | {f"uses.{resource}": use for resource, use in item.get("uses", {}).items()}


def _differing_clauses(wordings: list[list[Document]]) -> list[ClauseRow]:
    texts = [
        dict(
            zip(
                _told_apart(clause["title"] for clause in clauses),
                (clause["text"] for clause in clauses),
                strict=True,
            )
        )
        for clauses in wordings
    ]
    rows = [ClauseRow(title, [each.get(title) for each in texts]) for title in _union(texts)]
    differing = [row for row in rows if len(set(row.values)) > 1]
    common = [[title for title in each if all(title in other for other in texts)] for each in texts]
    if any(order != common[0] for order in common):
        # A row with no title holds the order of the clauses.
        differing.append(ClauseRow("", ["\n".join(each) for each in texts]))
    return differing


def _differing_rules(proposals: Sequence[Proposal]) -> list[ClauseRow]:
    versions, names = [each.settlement_rules for each in proposals], names_in(proposals[-1].scenario, "lines")
    worded = {
        Suggestion.Subject.RULES: [rule_paragraphs(rules, names) for rules in versions],
        Suggestion.Subject.OBJECTIVES: [objective_paragraphs(rules) for rules in versions],
    }
    rows = [
        ClauseRow(str(subject.label), ["\n".join(each) for each in texts])
        for subject, texts in worded.items()
    ]
    return [row for row in rows if len(set(row.values)) > 1]


def _services(results: list[Document]) -> list[ServiceRow]:
    sheets = [{row["code"]: row for row in result.get("sheet", {}).get("services", [])} for result in results]
    rows = []
    for code in _union(sheets):
        versions = [sheet.get(code, {}) for sheet in sheets]
        rows.append(
            ServiceRow(
                code=code,
                name=next((version["name"] for version in reversed(versions) if version.get("name")), code),
                discharges=[version.get("discharges") for version in versions],
                weight=[version.get("weight") for version in versions],
                funding=[Decimal(version["funding"]) if version else None for version in versions],
            )
        )
    return rows


def _fixed_total(result: Document) -> Decimal | None:
    if "contract" not in result:
        return None
    return sum(
        (Decimal(row["amount"]) for row in result["contract"]["rows"] if row["section"] == "fixed"),
        Decimal(0),
    )


def _union(mappings: Iterable[dict[Any, Any]]) -> list[Any]:
    return list(dict.fromkeys(key for mapping in mappings for key in mapping))


def _told_apart(names: Iterable[str]) -> Iterator[str]:
    seen: Counter[str] = Counter()
    for name in names:
        seen[name] += 1
        yield name if seen[name] == 1 else f"{name} ({seen[name]})"
