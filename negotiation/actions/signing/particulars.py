"""Each party keeps its own particulars. A change reaches only the documents that are not yet agreed."""

from django.db import models, transaction
from django.utils.translation import gettext as _
from stdnum.es import nif
from stdnum.exceptions import ValidationError

from negotiation import access
from negotiation.access import Permission
from negotiation.actions import inputs
from negotiation.actions.locking import lock_negotiation
from negotiation.actions.messages.audit import record
from negotiation.documents import fonts
from negotiation.documents.signing.logo import redrawn
from negotiation.errors import Invalid
from negotiation.models import Administration, Audience, Hospital, Negotiation, User
from negotiation.models.region import is_placeholder

MAX_LINE = 200
MAX_TAX_NUMBER = 20
MAX_FILE_NUMBER = 60


def describe_administration(*, actor: User, logo: bytes | None = None, **texts: str) -> None:
    """`texts` are any of `name`, `tax_number` and `address`. An empty logo removes it."""
    seat = access.require(actor, Permission.RUN_REGION)
    values = _cleaned(texts)
    if logo is not None:
        values["logo"] = redrawn(logo) if logo else ""
    with transaction.atomic():
        administration = Administration.objects.select_for_update().get_or_create(pk=1)[0]
        changed = _update(administration, values)
        if "name" in changed:
            record(seat, "administration_named", audience=Audience.ADMINISTRATION, name=administration.name)
        if changed - {"name"}:
            record(seat, "administration_described", audience=Audience.ADMINISTRATION)


@transaction.atomic
def name_at_setup(*, name: str) -> bool:
    """For whoever installs the server. It never replaces a name, and tells whether it gave one."""
    if Administration.current().is_named:
        return False
    values = _cleaned({"name": name})
    Administration.objects.update_or_create(pk=1, defaults=values)
    record(None, "administration_named", audience=Audience.ADMINISTRATION, name=values["name"])
    return True


@transaction.atomic
def describe_hospital(*, actor: User, hospital: Hospital, **texts: str) -> Hospital:
    """`texts` are any of `legal_name`, `tax_number` and `address`."""
    seat = access.require(actor, Permission.KEEP_DATA, hospital)
    hospital = Hospital.objects.select_for_update(no_key=True).get(pk=hospital.pk)
    if _update(hospital, _cleaned(texts)):
        record(seat, "hospital_described", audience=Audience.BOTH, hospital=hospital)
    return hospital


@transaction.atomic
def set_file_number(*, actor: User, negotiation: Negotiation, file_number: str) -> None:
    seat = access.require(actor, Permission.SET_CONDITIONS, negotiation.hospital_id)
    negotiation = lock_negotiation(negotiation.pk)
    number = _printable(file_number, "file_number", MAX_FILE_NUMBER)
    if _update(negotiation, {"file_number": number}):
        kind = "file_number_set" if number else "file_number_removed"
        record(seat, kind, audience=Audience.BOTH, negotiation=negotiation, file_number=number)


def _update(row: models.Model, values: dict[str, str]) -> set[str]:
    changed = {name for name, value in values.items() if getattr(row, name) != value}
    for name in changed:
        setattr(row, name, values[name])
    row.save(update_fields=changed)
    return changed


def _cleaned(texts: dict[str, str]) -> dict[str, str]:
    values = {name: _printable(text, name, MAX_LINE) for name, text in texts.items()}
    if "name" in values and is_placeholder(values["name"]):
        raise Invalid.at("name", "required", _("Give the Administration's own name."))
    if values.get("tax_number"):
        values["tax_number"] = _tax_number(values["tax_number"])
    return values


def _printable(text: str, path: str, limit: int) -> str:
    text = inputs.line(text, path, limit=limit, required=False)
    if odd := fonts.first_unprintable(text):
        message = _("It holds a character that the contract cannot print: %(character)s.")
        raise Invalid.at(path, "unprintable", message % {"character": fonts.code_point(odd)})
    return fonts.printable(text).strip()


def _tax_number(typed: str) -> str:
    try:
        return nif.validate(typed.replace(".", ""))
    except ValidationError:
        message = _("This is not a valid Spanish tax number (NIF). Check its nine characters.")
        raise Invalid.at("tax_number", "invalid", message) from None
