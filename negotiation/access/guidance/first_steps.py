"""Which of a newcomer's first tasks are done. The data says so: nobody ticks a box."""

from enum import StrEnum, auto
from typing import NamedTuple
from uuid import UUID

from django.db.models import Exists, OuterRef, Q, QuerySet
from django.utils import timezone

from negotiation.access.hospitals import kept_hospitals
from negotiation.access.negotiating.lookups import negotiations, proposals
from negotiation.access.roles import Permission, Seat, Visitor, seats
from negotiation.models import Administration, Agreement, Hospital, Membership, Offer, Role, Side
from negotiation.models.accounts.invitations import Invitation
from negotiation.models.prepared import Prepared


class Task(StrEnum):
    NAME_ADMINISTRATION = auto()
    ADD_HOSPITAL = auto()
    INVITE_MANAGEMENT = auto()
    OPEN_NEGOTIATION = auto()
    INVITE_DIRECTION = auto()
    DESCRIBE_HOSPITAL = auto()
    IMPORT_ACTIVITY = auto()
    PLACE_SERVICES = auto()
    PROPOSE = auto()


class FirstSteps(NamedTuple):
    done: dict[Task, bool]
    hospital: Hospital | None


def first_steps(user: Visitor) -> FirstSteps | None:
    """None once all are done, or once the talks have come so far that the rest was evidently not needed."""
    held = seats(user)
    if held.can_somewhere(Permission.RUN_REGION):
        found = None if Prepared(Agreement.objects.all) else _of_administration(user)
    else:
        new = Prepared(_yet_to_offer, kept_hospitals(user)).first()
        found = _of_hospital(held.at(new.pk), new) if new else None
    return found if found and not all(found.done.values()) else None


def _yet_to_offer(hospital_ids: list[UUID]) -> QuerySet[Hospital]:
    offered = Offer.objects.filter(
        Q(side=Side.HOSPITAL) | Q(state=Offer.State.AGREED), negotiation__hospital=OuterRef("pk")
    )
    return Hospital.objects.filter(~Exists(offered), pk__in=hospital_ids)


def _of_administration(user: Visitor) -> FirstSteps:
    hospital = Hospital.objects.order_by("created_at").first()
    done = {
        Task.NAME_ADMINISTRATION: Administration.current().is_named,
        Task.ADD_HOSPITAL: hospital is not None,
        Task.INVITE_MANAGEMENT: _is_invited(role=Role.MANAGEMENT),
        Task.OPEN_NEGOTIATION: negotiations(user).exists(),
    }
    return FirstSteps(done, hospital)


def _of_hospital(seat: Seat, hospital: Hospital) -> FirstSteps:
    done = {}
    if seat.can(Permission.INVITE):
        done[Task.INVITE_DIRECTION] = _is_invited(role=Role.MEDICAL_DIRECTION, hospital=hospital)
        done[Task.DESCRIBE_HOSPITAL] = bool(hospital.legal_name or hospital.tax_number or hospital.address)
    done |= {
        Task.IMPORT_ACTIVITY: hospital.past_activity.exists(),
        Task.PLACE_SERVICES: hospital.services.filter(ward__beds__gt=0).exists(),
        Task.PROPOSE: proposals(seat.user).filter(negotiation__hospital=hospital, side=seat.side).exists(),
    }
    return FirstSteps(done, hospital)


def _is_invited(**seat: object) -> bool:
    standing = Invitation.objects.filter(closed_at=None, expires_at__gt=timezone.now())
    return Membership.objects.filter(**seat).exists() or standing.filter(**seat).exists()
