"""Moving or removing a whole year of past activity."""

from django.db import transaction
from django.db.models import QuerySet
from django.utils.translation import gettext as _

from negotiation.access import Seat
from negotiation.actions import inputs
from negotiation.actions.hospitals.hospital_data import take_hospital
from negotiation.actions.messages.audit import record
from negotiation.errors import Invalid
from negotiation.models import Audience, Hospital, PastActivity, User


@transaction.atomic
def move_year(*, actor: User, hospital: Hospital, year: int, to: int) -> None:
    seat, lines = _take_year(actor, hospital, year)
    if hospital.past_activity.filter(year=inputs.year(to, "to")).exists():
        message = _("%(year)s already has activity. Move or delete that first.") % {"year": to}
        raise Invalid.at("to", "duplicate", message)
    lines.update(year=to)
    record(seat, "activity_moved", audience=Audience.HOSPITAL, hospital=hospital, year=year, name=str(to))


@transaction.atomic
def remove_year(*, actor: User, hospital: Hospital, year: int) -> None:
    """Its services and procedures stay, and proposals keep their own copy."""
    seat, lines = _take_year(actor, hospital, year)
    lines.delete()
    record(seat, "activity_removed", audience=Audience.HOSPITAL, hospital=hospital, year=year)


def _take_year(actor: User, hospital: Hospital, year: int) -> tuple[Seat, QuerySet[PastActivity]]:
    seat = take_hospital(actor, hospital)
    lines = hospital.past_activity.filter(year=inputs.year(year))
    if not lines.exists():
        raise Invalid.at("year", "unknown", _("No activity is saved for %(year)s.") % {"year": year})
    return seat, lines
