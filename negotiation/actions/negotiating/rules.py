"""The Administration sets the settlement rules and the quality objectives, as it does the prices."""

from collections.abc import Mapping, Sequence
from typing import Any

from django.db import transaction

import optimizer
from negotiation import access
from negotiation.access import Permission
from negotiation.actions import inputs
from negotiation.actions.messages.audit import record
from negotiation.actions.negotiating import transitions
from negotiation.documents.negotiating.rules import with_placeholder
from negotiation.errors import Conflict, Invalid
from negotiation.models import Audience, Negotiation, User
from negotiation.wording.rules import rules_problems
from optimizer.settlement.rules import Rules, clean_rules, in_full

MAX_NAME, MAX_UNIT = 120, 20


@transaction.atomic
def set_rules(*, actor: User, negotiation: Negotiation, changes: Mapping[str, Any]) -> Negotiation:
    """Replaces whichever of `groups`, `ceiling` and `quality` are given, and outdates the proposals."""
    seat, negotiation = transitions.take_to_revise(actor, negotiation)
    before, rules = in_full(negotiation.round.settlement_rules), changed_rules(negotiation, changes)
    kinds = {
        "objectives_set" if key == "quality" else "rules_set"
        for key, value in in_full(rules).items()
        if value != before[key]
    }
    if kinds:
        negotiation.round.settlement_rules = rules
        negotiation.round.clauses = with_placeholder(negotiation.round.clauses, negotiation.round.language)
        transitions.revise(negotiation)
    for kind in sorted(kinds):
        record(seat, kind, audience=Audience.BOTH, negotiation=negotiation, page="rules")
    return negotiation


@transaction.atomic
def copy_rules(
    *, actor: User, source: Negotiation, targets: Sequence[Negotiation], with_objectives: bool
) -> None:
    """All or none. A line that a target does not have is left out: its code is another hospital's affair."""
    access.require(actor, Permission.SET_CONDITIONS, source.hospital_id)
    rules = in_full(access.get_negotiation(actor, source.pk).round.settlement_rules)
    # In one order, so that two copies at once cannot each wait for the other's lock.
    for target in sorted(targets, key=lambda negotiation: negotiation.pk):
        groups = _only_lines(rules["groups"], access.lockable(actor, target)["lines"])
        changes = {"groups": groups, "ceiling": rules["ceiling"]}
        try:
            set_rules(
                actor=actor, negotiation=target, changes=rules | changes if with_objectives else changes
            )
        except Conflict as error:
            raise Conflict(error.code, f"{target}: {error.message}") from None


def changed_rules(negotiation: Negotiation, changes: Mapping[str, Any]) -> Rules:
    """The rules as `set_rules` would store them, or Invalid with paths such as `groups[0].excess[1].from`."""
    try:
        rules = clean_rules(negotiation.round.settlement_rules | dict(changes))
    except optimizer.InvalidScenario as error:
        raise Invalid(rules_problems(error)) from None
    for index, group in enumerate(in_full(rules)["groups"]):
        group["name"] = inputs.line(group["name"], f"groups[{index}].name", limit=MAX_NAME, required=False)
    for index, objective in enumerate(in_full(rules)["quality"]["objectives"]):
        path = f"quality.objectives[{index}]"
        objective["name"] = inputs.line(objective["name"], f"{path}.name", limit=MAX_NAME)
        objective["unit"] = inputs.line(objective["unit"], f"{path}.unit", limit=MAX_UNIT, required=False)
    return rules


def _only_lines(groups: list[dict[str, Any]], known: Mapping[str, str]) -> list[dict[str, Any]]:
    kept = [group | {"lines": [code for code in group["lines"] if code in known]} for group in groups]
    return [group for group in kept if group["sections"] or group["lines"]]
