"""Saving and removing DRG catalogues."""

from django.db import transaction

from negotiation.access import Seat
from negotiation.access import hospitals as access
from negotiation.actions import inputs
from negotiation.actions.hospitals.imports.uploads import conclude
from negotiation.actions.messages.audit import record
from negotiation.errors import NotFound
from negotiation.models import Audience, Hospital, User
from negotiation.models.hospitals.imports import Catalogue, CatalogueEntry, Import

MAX_NAME = 60


@transaction.atomic
def confirm_catalogue(*, actor: User, upload: Import, revision: int, grouper: str, version: str) -> Catalogue:
    """Replaces the owner's catalogue of the same grouper and version. Saved activity stays as it is."""
    grouper = inputs.line(grouper, "grouper", limit=MAX_NAME)
    version = inputs.line(version, "version", limit=MAX_NAME)
    reading = conclude(actor, upload, revision).catalogue
    if reading is None:
        raise NotFound()
    seat = access.keeper(actor, upload.hospital)
    catalogue, _new = Catalogue.objects.select_for_update().get_or_create(
        hospital=upload.hospital,
        grouper__folded=grouper,
        version__folded=version,
        defaults={"grouper": grouper, "version": version},
    )
    catalogue.entries.all().delete()
    entries = [CatalogueEntry(catalogue=catalogue, **entry._asdict()) for entry in reading.entries]
    CatalogueEntry.objects.bulk_create(entries, batch_size=1000)
    count = len({entry.code for entry in entries})
    _record(seat, "catalogue_imported", upload.hospital, name=str(catalogue), count=count)
    return catalogue


@transaction.atomic
def remove_catalogue(*, actor: User, catalogue: Catalogue) -> None:
    catalogue = access.get_catalogue(actor, catalogue.pk)
    seat = access.keeper(actor, catalogue.hospital)
    _record(seat, "catalogue_removed", catalogue.hospital, name=str(catalogue))
    catalogue.delete()


def _record(seat: Seat, kind: str, hospital: Hospital | None, *, name: str, count: int | None = None) -> None:
    audience = Audience.HOSPITAL if hospital else Audience.ADMINISTRATION
    record(seat, kind, audience=audience, hospital=hospital, name=name, count=count)
