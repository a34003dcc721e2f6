"""What has changed in the hospital's data since a draft was made, and bringing that into the draft."""

import copy
import hashlib
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from django.utils.translation import gettext as _

from negotiation import access
from negotiation.actions.negotiating import drafts, from_activity
from negotiation.actions.negotiating.basis import capacity_of
from negotiation.actions.negotiating.conditions import Document
from negotiation.errors import Conflict
from negotiation.models import Proposal, User
from negotiation.models.negotiating.proposals import DraftBasis
from optimizer.goals import GOALS

Items = dict[tuple[str, str], Document]

_TABLES = ("wards", "resources", "services", "lines")
_VOLUMES = ("target", "min", "max")
# The field of a change that adds or removes a whole row.
INCLUDED = "included"


@dataclass(frozen=True)
class Change:
    table: str
    code: str
    name: str
    field: str
    was: Any
    now: Any
    drafted: Any
    # The draft no longer has what the data said, so taking this would undo someone's edit.
    is_edited: bool

    @property
    def item(self) -> str:
        return f"{self.table}.{self.code}"


@dataclass(frozen=True)
class DataChanges:
    draft: Proposal
    changes: list[Change]
    # Today's data, to be remembered in place of the old.
    tables: Document
    recipe: Document

    @property
    def fingerprint(self) -> str:
        return hashlib.sha256(repr((self.draft.version, self.changes)).encode()).hexdigest()


def data_changes(draft: Proposal) -> DataChanges:
    """A draft that was not made from past activity follows only wards, resources and its own services."""
    is_editable = draft.is_draft and draft.round.is_open
    basis = DraftBasis.objects.filter(proposal=draft).first() if is_editable else None
    if basis is None:
        return DataChanges(draft, [], {}, {})
    tables, recipe = _today(draft, basis)
    if tables == basis.tables:
        return DataChanges(draft, [], tables, recipe)
    before, after = (_items(_with_goals(each, draft)) for each in (basis.tables, tables))
    changes = [
        change
        for change in _differences(before, after, draft.scenario)
        if not _is_the_administrations(change, draft)
        and (recipe or (change.table, change.field) != ("services", INCLUDED))
    ]
    return DataChanges(draft, changes, tables, recipe)


def take_data_changes(
    *, actor: User, draft: Proposal, fingerprint: str, overwrite: Collection[str] = ()
) -> Proposal:
    """What was edited in the draft stays, but for the items named in `overwrite`."""
    found = _as_shown(actor, draft, fingerprint)
    taken = [change for change in found.changes if not change.is_edited or change.item in overwrite]
    scenario = _merged(found.draft.scenario, taken, _items(found.tables))
    saved = drafts.save_draft(actor=actor, draft=draft, version=found.draft.version, scenario=scenario)
    _remember(found)
    return saved


def leave_data_changes(*, actor: User, draft: Proposal, fingerprint: str) -> None:
    """The draft stays as it is, and tells only of later changes."""
    _remember(_as_shown(actor, draft, fingerprint))


def _as_shown(actor: User, draft: Proposal, fingerprint: str) -> DataChanges:
    found = data_changes(access.get_proposal_to_edit(actor, draft.pk))
    if not found.changes or found.fingerprint != fingerprint:
        message = _(
            "The draft or the hospital's data has changed again. Look at the changes as they are now."
        )
        raise Conflict("stale", message)
    return found


def _remember(found: DataChanges) -> None:
    DraftBasis.objects.filter(proposal=found.draft).update(tables=found.tables, recipe=found.recipe)


def _today(draft: Proposal, basis: DraftBasis) -> tuple[Document, Document]:
    hospital, recipe = draft.negotiation.hospital, basis.recipe
    if not recipe:
        return capacity_of(hospital), {}
    years = from_activity.activity_years(hospital)
    if not years:
        # With no activity left to follow, there is no plan to be made from the data.
        return basis.tables, recipe
    usual = from_activity.usual_year(years, draft.negotiation)
    if usual != recipe["usual_year"] or recipe["year"] not in years:
        recipe = recipe | {"year": usual, "usual_year": usual}
    growth, band = Decimal(recipe["growth"]), Decimal(recipe["band"])
    past = list(from_activity.planned_activity(hospital, recipe["year"]))
    return from_activity.tables_of(hospital, past, growth, band, recipe["waiting_list"]), recipe


def _with_goals(tables: Document, draft: Proposal) -> Document:
    """Both versions are costed at today's prices, so that a new price is no change of the hospital's."""
    return from_activity.priced(tables, draft.negotiation) if "lines" in tables else tables


def _items(document: Document) -> Items:
    rows = {(table, row["code"]): row for table in _TABLES for row in document.get(table, [])}
    return {("goals", ""): document.get("goals", {})} | rows


def _differs(field: str, one: Document, other: Document) -> bool:
    """A stored scenario leaves out what is empty, and has its own way to write an amount."""
    first, second = (each.get(field) or None for each in (one, other))
    if first and second and field in ("price", "budget"):
        return Decimal(first) != Decimal(second)
    return first != second


def _differences(before: Items, after: Items, scenario: Document) -> Iterator[Change]:
    drafted = _items(scenario)
    locked = {(GOALS[lock["goal"]].table, lock.get("of")) for lock in scenario["locks"]}
    for key in after | before:
        was, now, mine = before.get(key), after.get(key), drafted.get(key)
        if now is not None and mine is not None:
            yield from _changed_fields(key, was or {}, now, mine)
        elif now is not None and was is None:
            yield Change(*key, now["name"], INCLUDED, False, True, False, is_edited=False)
        elif was is not None and mine is not None:
            is_edited = key in locked or any(_differs(field, was, mine) for field in was | mine)
            yield Change(*key, was["name"], INCLUDED, True, False, True, is_edited)


def _changed_fields(key: tuple[str, str], was: Document, now: Document, mine: Document) -> Iterator[Change]:
    for field in now | was:
        if _differs(field, was, now) and _differs(field, mine, now):
            # A target and its bounds make sense only together.
            is_edited = any(
                _differs(each, was, mine) for each in (_VOLUMES if field in _VOLUMES else [field])
            )
            name = now.get("name", "")
            yield Change(*key, name, field, was.get(field), now.get(field), mine.get(field), is_edited)


def _is_the_administrations(change: Change, draft: Proposal) -> bool:
    """A level that it has locked, with its bounds, and the row that holds it."""
    return any(
        (GOALS[lock["goal"]].table, lock["of"]) == (change.table, change.code)
        and change.field in (GOALS[lock["goal"]].field, INCLUDED, *_VOLUMES)
        for lock in draft.inherited_locks
    )


def _merged(scenario: Document, changes: list[Change], today: Items) -> Document:
    items = copy.deepcopy(_items(scenario))
    for change in changes:
        key = change.table, change.code
        if change.field == INCLUDED and change.now:
            items[key] = today[key]
        elif change.field == INCLUDED:
            del items[key]
        elif change.now is None:
            del items[key][change.field]
        else:
            items[key][change.field] = change.now
    _keep_what_is_used(items, today | _items(scenario))
    tables = {table: [row for (its, _code), row in items.items() if its == table] for table in _TABLES}
    locks = [lock for lock in scenario["locks"] if (GOALS[lock["goal"]].table, lock.get("of", "")) in items]
    return scenario | tables | {"goals": items["goals", ""], "locks": locks}


def _keep_what_is_used(items: Items, known: Items) -> None:
    for table in ("lines", "services"):
        for row in [row for (its, _code), row in items.items() if its == table]:
            used = [("services", row.get("service", "")), ("wards", row.get("ward") or "")]
            for key in [*used, *(("resources", code) for code in row.get("uses", {}))]:
                if key in known and key not in items:
                    items[key] = known[key]
