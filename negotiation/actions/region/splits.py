"""The Administration starts, edits, copies and deletes its splits."""

from collections.abc import Mapping
from decimal import Decimal
from typing import Any
from uuid import UUID

from django.db import transaction
from django.utils.translation import gettext as _

from negotiation import access, formatting
from negotiation.access import Permission, Seat
from negotiation.access.region.splits import get_split, stakes
from negotiation.actions import inputs
from negotiation.actions.messages.audit import record
from negotiation.errors import Conflict, Invalid, Problem
from negotiation.models import Audience, Hospital, User
from negotiation.models.region import Split
from optimizer.splitting.validation import MAX_HOSPITALS

MAX_SPLITS_A_YEAR = 100
# Per figure: its least, its most and its decimals.
RANGES: dict[str, tuple[Decimal, Decimal, int]] = {
    "budget": (Decimal("0.01"), inputs.MAX_AMOUNT, 2),
    "reserve": (Decimal(0), inputs.MAX_AMOUNT, 2),
    "rate": (Decimal("0.0001"), inputs.MAX_PRICE, 4),
    "most_fall": (Decimal(-1), Decimal(1), 4),
    "most_rise": (Decimal(-1), Decimal(10), 4),
    "medical_price": (Decimal("0.01"), inputs.MAX_PRICE, 2),
    "surgical_price": (Decimal("0.01"), inputs.MAX_PRICE, 2),
    "figure": (Decimal("0.01"), inputs.MAX_AMOUNT, 2),
    "importance": (Decimal("0.1"), Decimal(100), 2),
    "fixed": (Decimal(0), inputs.MAX_AMOUNT, 2),
}
OF_A_HOSPITAL = ("figure", "importance", "fixed")


@transaction.atomic
def create_split(*, actor: User, year: int, choices: Mapping[str, Any], key: UUID | None = None) -> Split:
    """`choices` needs a name and a budget. The measure starts as the first that some hospital has."""
    seat = access.require(actor, Permission.RUN_REGION)
    split = Split(pk=inputs.id_for(actor, key, "split"), year=inputs.year(year), saved_by=actor)
    if "measure" not in choices:
        split.measure = _usual_measure(actor, year)
    clean = _clean(split.choices | dict(choices))
    if Split.objects.filter(year=year).exclude(pk=split.pk).count() >= MAX_SPLITS_A_YEAR:
        message = _("A year may have at most %(limit)s splits. Delete one first.")
        raise Conflict("too_many", message % {"limit": MAX_SPLITS_A_YEAR})
    split, is_new = Split.objects.get_or_create(
        pk=split.pk, defaults={"year": year, "saved_by": actor, **clean}
    )
    if is_new:
        record_about(seat, "split_created", split)
    return split


def copy_split(*, actor: User, split: Split, key: UUID | None = None) -> Split:
    split = get_split(actor, split.pk)
    name = (_("%(title)s (copy)") % {"title": split.name})[: inputs.MAX_TITLE]
    return create_split(actor=actor, year=split.year, choices=split.choices | {"name": name}, key=key)


def save_split(*, actor: User, split: Split, version: int, choices: Mapping[str, Any]) -> Split:
    """Stores an edit made on top of `version`. The choices that are left out stay as they are."""
    current = get_split(actor, split.pk)
    access.require(actor, Permission.RUN_REGION)
    clean = _clean(current.choices | dict(choices))
    if clean == current.choices:
        return current  # Nothing new, as when a request is sent again because its answer was lost.
    changes = clean | {"version": version + 1, "saved_by": actor}
    # One conditional statement: of two saves on one version, the second finds no row.
    if version != current.version or not Split.objects.filter(pk=split.pk, version=version).update(**changes):
        message = _("%(name)s saved this split in the meantime. Look at that version before you go on.")
        raise Conflict("stale", message % {"name": get_split(actor, split.pk).saved_by})
    for name, value in changes.items():
        setattr(current, name, value)
    return current


@transaction.atomic
def delete_split(*, actor: User, split: Split) -> None:
    """The locks that it set stay."""
    split = get_split(actor, split.pk)
    record_about(access.require(actor, Permission.RUN_REGION), "split_deleted", split)
    split.delete()


def record_about(seat: Seat, kind: str, split: Split) -> None:
    record(seat, kind, audience=Audience.ADMINISTRATION, name=split.name, year=split.year)


def _usual_measure(actor: User, year: int) -> str:
    found = stakes(actor, year)
    if any(stake.last_year for stake in found):
        return Split.Measure.LAST_YEAR
    return Split.Measure.ASKED if any(stake.asked for stake in found) else Split.Measure.OWN


def _clean(choices: dict[str, Any]) -> dict[str, Any]:
    choices["name"] = inputs.title(choices["name"], "name")
    inputs.choice(choices["measure"], "measure", Split.Measure.values)
    if choices["budget"] is None:
        raise Invalid.at("budget", "required", _("This cannot be left empty."))
    for name in choices.keys() & RANGES.keys():
        default = Split._meta.get_field(name).get_default()  # type: ignore[union-attr]
        choices[name] = default if choices[name] is None else _figure(choices[name], name, name)
    if problems := _contradictions(choices):
        raise Invalid(problems)
    return choices | {"hospitals": _hospitals(choices["hospitals"])}


def _contradictions(choices: dict[str, Any]) -> list[Problem]:
    fall, rise = choices["most_fall"], choices["most_rise"]
    problems = []
    if choices["reserve"] > choices["budget"]:
        problems.append(Problem("reserve", "out_of_range", _("The reserve cannot be above the budget.")))
    if fall is not None and rise is not None and -fall > rise:
        problems.append(Problem("most_rise", "out_of_range", _("No amount could keep both guarantees.")))
    return problems


def require_within_limit(hospitals: int) -> None:
    """For callers to ask before they read every hospital's figures."""
    if hospitals > MAX_HOSPITALS:
        message = _("A split may have figures for at most %(limit)s hospitals.")
        raise Invalid.at("hospitals", "too_many", message % {"limit": formatting.number(MAX_HOSPITALS)})


def _hospitals(given: Mapping[Any, Mapping[str, Any]]) -> dict[str, dict[str, str]]:
    known = {str(pk) for pk in Hospital.objects.order_by().values_list("pk", flat=True)} if given else set()
    hospitals = {}
    for pk, figures in given.items():
        if str(pk) not in known:
            raise Invalid.at("hospitals", "unknown", _("One of these hospitals does not exist."))
        hospitals[str(pk)] = {
            name: f"{_figure(figures[name], name, f'hospitals.{pk}.{name}'):f}"
            for name in OF_A_HOSPITAL
            if figures.get(name) is not None
        }
    return {pk: figures for pk, figures in hospitals.items() if figures}


def _figure(value: Decimal | int | str, name: str, path: str) -> Decimal:
    least, most, places = RANGES[name]
    # Adding 0 drops the sign of a typed "-0".
    return inputs.amount(value, path, places=places, limit=most, least=least) + 0
