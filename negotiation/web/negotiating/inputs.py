"""A proposal's scenario, arranged for reading."""

from collections import defaultdict
from typing import Any

from negotiation.models import Goal, Kind, Proposal
from negotiation.wording.goals import describe_goal, describe_level, describe_lock, names_in
from negotiation.wording.plans import describe_protection

Document = dict[str, Any]


def hospital_levels(scenario: Document) -> list[tuple[str, str]]:
    levels = scenario["goals"]
    return [(describe_goal(goal), describe_level(goal, levels[goal])) for goal in Goal if goal in levels]


def weight_shares(scenario: Document) -> list[tuple[str, float]]:
    weights = scenario["weights"]
    return [(str(goal.label), weights.get(goal, 0) / sum(weights.values())) for goal in Goal]


def ranked_locks(proposal: Proposal) -> list[Document]:
    """The Administration's, then the side's own, each at the level of its goal."""
    sheet = proposal.result.get("sheet", {})
    levels = {(lock["goal"], lock["of"]): lock["wanted"] for lock in sheet.get("locks", [])}
    own = [
        lock | {"level": level} if (level := levels.get((lock["goal"], lock.get("of")))) else lock
        for lock in sorted(proposal.own_locks, key=lambda lock: lock["priority"])
    ]
    return [
        {"priority": lock["priority"], "text": describe_lock(lock, proposal.scenario), "inherited": inherited}
        for inherited, locks in ((True, proposal.inherited_locks), (False, own))
        for lock in locks
    ]


def services_with_lines(scenario: Document) -> list[Document]:
    wards, resources = names_in(scenario, "wards"), names_in(scenario, "resources")
    lines = defaultdict(list)
    for line in scenario["lines"]:
        uses = [(resources[code], use) for code, use in line.get("uses", {}).items()]
        protection = describe_protection(line["importance"]) if "importance" in line else ""
        described = {"kind_label": Kind(line["kind"]).label, "named_uses": uses, "protection": protection}
        lines[line["service"]].append(line | described)
    return [
        service | {"ward_name": wards.get(service["ward"]), "lines": lines[service["code"]]}
        for service in scenario["services"]
    ]
