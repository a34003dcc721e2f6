"""How a file's services and DRGs fit into what the hospital already has."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal

from django.utils.translation import gettext as _

from negotiation.actions import inputs
from negotiation.actions.hospitals.hospital_data import drgs_of, refuse_shared_drgs
from negotiation.errors import Invalid
from negotiation.models import Hospital, Procedure, Service, Ward
from negotiation.sheets.cells.labels import drg_code
from negotiation.sheets.cells.text import as_code, folded
from negotiation.sheets.hospitals.lines import SingledOut
from negotiation.sheets.hospitals.reading import Activity
from negotiation.sheets.hospitals.services import service_named


@dataclass(frozen=True)
class NewProcedure:
    name: str
    drgs: Sequence[str]
    price: Decimal


@dataclass(frozen=True)
class Choices:
    """What the user decides in the preview. Services are named by their codes in the file."""

    year: int
    by_drg: bool = False
    # None for a new service. One that is not listed is matched by its code or name.
    services: Mapping[str, Service | None] = field(default_factory=dict)
    # None for no bed limit. One that is not listed stays where it is.
    wards: Mapping[str, Ward | None] = field(default_factory=dict)
    # The hospital's procedures to single out; None for all.
    procedures: Sequence[Procedure] | None = None
    new_procedures: Sequence[NewProcedure] = ()


def match_services(
    activity: Activity, existing: Sequence[Service], remembered: Mapping[str, str] | None = None
) -> dict[str, Service | None]:
    exactly = {service.code: service for service in existing}
    by_code = {folded(service.code): service for service in existing}
    by_name = {service_named(service.name).code: service for service in existing}
    return {
        code: exactly.get((remembered or {}).get(f"service.{code}", ""))
        or by_code.get(folded(code))
        or by_name.get(code)
        or by_name.get(service_named(name).code)
        for code, name in activity.services.items()
    }


def place_services(hospital: Hospital, activity: Activity, choices: Choices) -> dict[str, Service]:
    """Creates the new ones, and moves each to its ward."""
    existing = {service.pk: service for service in hospital.services.all()}
    wards = {None, *hospital.wards.values_list("pk", flat=True)}
    chosen = match_services(activity, list(existing.values())) | dict(choices.services)
    taken = {service.code for service in existing.values()}
    placed, new = {}, []
    for code, name in activity.services.items():
        given, ward = chosen[code], choices.wards.get(code)
        if (given and given.pk not in existing) or (ward and ward.pk) not in wards:
            raise Invalid.at("services", "unknown", _("This hospital has no such ward or service."))
        placed[code] = (
            existing[given.pk] if given else Service(hospital=hospital, code=_free(code, taken), name=name)
        )
        new += [] if given else [placed[code]]
    _move_to_wards(placed, choices.wards)
    Service.objects.bulk_create(new)
    Service.objects.bulk_update(existing.values(), ["ward"])
    return placed


def _move_to_wards(placed: dict[str, Service], wards: Mapping[str, Ward | None]) -> None:
    moved: set[str] = set()
    for code in placed.keys() & wards.keys():
        service, ward = placed[code], wards[code]
        if service.code in moved and service.ward != ward:
            message = _("“%(name)s” has been given two different wards.") % {"name": service.name}
            raise Invalid.at("services", "two_wards", message)
        service.ward = ward
        moved.add(service.code)


def _free(code: str, taken: set[str]) -> str:
    free = next(c for c in (code, *(f"{code}_{n}" for n in range(2, len(taken) + 3))) if c not in taken)
    taken.add(free)
    return free


def single_out(hospital: Hospital, activity: Activity, choices: Choices) -> list[SingledOut]:
    existing = list(hospital.procedures.all())
    wanted = existing if choices.procedures is None else choices.procedures
    singled_out = [SingledOut(p.code, p.name, drgs_of(p), p.price) for p in existing if p in wanted]
    owners = {drg: procedure.name for procedure in existing for drg in drgs_of(procedure)}
    taken = {p.code for p in existing} | set(hospital.past_activity.values_list("code", flat=True))
    for position, new in enumerate(choices.new_procedures):
        path = f"new_procedures[{position}]"
        name = inputs.title(new.name, f"{path}.name")
        drgs = _checked_drgs(new.drgs, activity, owners, f"{path}.drgs")
        price = inputs.amount(new.price, f"{path}.price", limit=inputs.MAX_PRICE)
        code = _free(as_code(name)[:40] or drgs[0], taken)
        singled_out.append(SingledOut(code, name, drgs, price))
        owners |= dict.fromkeys(drgs, name)
    return singled_out


def _checked_drgs(
    typed: Sequence[str], activity: Activity, owners: dict[str, str], path: str
) -> tuple[str, ...]:
    drgs = tuple(dict.fromkeys(map(drg_code, typed)))
    if not drgs or "" in drgs:
        raise Invalid.at(path, "invalid", _("Type DRG codes, separated by commas."))
    refuse_shared_drgs(drgs, owners, path)
    if absent := [drg for drg in drgs if drg not in activity.drg_names]:
        raise Invalid.at(path, "unknown", _("The file has no discharge of DRG %(drg)s.") % {"drg": absent[0]})
    return drgs
