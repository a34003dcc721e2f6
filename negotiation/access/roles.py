"""The one table that says what each role may do. Everything else asks for a permission."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from enum import StrEnum, auto
from typing import Any
from uuid import UUID

from django.contrib.auth.models import AnonymousUser
from django.db import connection
from django.db.models import QuerySet
from django.utils.translation import gettext as _

from negotiation.errors import Forbidden, NotFound
from negotiation.models import Hospital, Membership, Role, Side, User
from negotiation.models.prepared import Prepared

Visitor = User | AnonymousUser


class Permission(StrEnum):
    SEE_REGION = auto()
    RUN_REGION = auto()  # Hospitals, the regional budget, catalogues for everyone.
    OPEN_NEGOTIATION = auto()
    SET_CONDITIONS = auto()  # Deadline, prices, clauses, locks and their waivers.
    INVITE = auto()
    KEEP_DATA = auto()
    AMEND = auto()  # Open an amendment, and abandon one's own side's.
    DRAFT = auto()
    ENDORSE = auto()
    OFFER = auto()
    ANSWER = auto()  # Accept or reject.
    SIGN = auto()
    SEND_RETURNS = auto()  # Preparing them is part of keeping the data.
    SUGGEST = auto()  # Other settlement rules, objectives or clauses.
    SETTLE = auto()  # Confirm quality results, and propose the settlement.
    COMMENT = auto()


_NEGOTIATOR = {Permission.DRAFT, Permission.ANSWER, Permission.SIGN, Permission.COMMENT}
_HOSPITAL_NEGOTIATOR = _NEGOTIATOR | {Permission.KEEP_DATA, Permission.ENDORSE, Permission.SUGGEST}
GRANTS: dict[tuple[Side, Role], set[Permission]] = {
    (Side.ADMINISTRATION, Role.ADMINISTRATION): _NEGOTIATOR
    | {
        Permission.SEE_REGION,
        Permission.RUN_REGION,
        Permission.OPEN_NEGOTIATION,
        Permission.SET_CONDITIONS,
        Permission.INVITE,
        Permission.AMEND,
        Permission.OFFER,
        Permission.SETTLE,
    },
    (Side.ADMINISTRATION, Role.OBSERVER): {Permission.SEE_REGION, Permission.COMMENT},
    (Side.HOSPITAL, Role.MANAGEMENT): _HOSPITAL_NEGOTIATOR
    | {Permission.AMEND, Permission.OFFER, Permission.INVITE, Permission.SEND_RETURNS},
    (Side.HOSPITAL, Role.MEDICAL_DIRECTION): _HOSPITAL_NEGOTIATOR,
    (Side.HOSPITAL, Role.OBSERVER): {Permission.COMMENT},
}


def roles_that(permission: Permission, side: str | None = None) -> list[Role]:
    return [
        role
        for (its_side, role), granted in GRANTS.items()
        if permission in granted and side in (None, its_side)
    ]


@dataclass(frozen=True)
class Seat:
    """Where a person sits at one hospital's table."""

    user: User
    side: Side
    role: Role
    office: str
    admission: dict[str, Any] = field(compare=False)

    def can(self, permission: Permission) -> bool:
        return permission in GRANTS[self.side, self.role]

    def require(self, permission: Permission) -> "Seat":
        if not self.can(permission):
            raise Forbidden()
        return self

    def require_side(self, side: str) -> "Seat":
        if side != self.side:
            raise Forbidden(_("This proposal belongs to the other side."))
        return self

    @property
    def may(self) -> dict[str, bool]:
        """For templates: `seat.may.offer`."""
        return {permission.value: self.can(permission) for permission in Permission}


@dataclass(frozen=True)
class Seats:
    """All of a person's seats: one at the Administration, which faces every hospital, or one per hospital."""

    administration: Seat | None
    hospitals: dict[UUID, Seat]

    @property
    def side(self) -> Side:
        return Side.ADMINISTRATION if self.administration else Side.HOSPITAL

    def at(self, hospital_id: UUID) -> Seat:
        seat = self.administration or self.hospitals.get(hospital_id)
        if seat is None:
            raise NotFound()
        return seat

    def can_somewhere(self, permission: Permission) -> bool:
        return any(seat and seat.can(permission) for seat in [self.administration, *self.hospitals.values()])


# How many transactions were open when remembering began, and the seats read since, by person.
_remembered: ContextVar[tuple[int, dict[int, Seats]] | None] = ContextVar("seats", default=None)


@contextmanager
def remembering_seats(known: dict[int, Seats] | None = None) -> Iterator[None]:
    """For the length of one request that only reads, each of whose look-ups would ask for them again."""
    token = _remembered.set((len(connection.atomic_blocks), known or {}))
    try:
        yield
    finally:
        _remembered.reset(token)


def seats(user: Visitor) -> Seats:
    """Never older than the request, so losing a seat takes effect at once. A superuser has none as such."""
    if not isinstance(user, User):
        return Seats(None, {})
    depth, known = _remembered.get() or (None, {})
    if depth != len(connection.atomic_blocks):
        # An action checks under its lock, and may go on to change them.
        known.clear()
        return _read_seats(user)
    if user.pk not in known:
        known[user.pk] = _read_seats(user)
    return known[user.pk]


def _memberships(user: User) -> QuerySet[Membership]:
    return Membership.objects.filter(user=user, user__is_active=True, suspended_at=None)


def _read_seats(user: User) -> Seats:
    found = {
        membership.hospital_id: Seat(
            user, membership.side, Role(membership.role), membership.office, membership.admission
        )
        for membership in Prepared(_memberships, user)
    }
    hospitals = {hospital_id: seat for hospital_id, seat in found.items() if hospital_id}
    # Actions never put a person on both sides. Should it happen anyway, the narrower seats win.
    return Seats(None if hospitals else found.get(None), hospitals)


def seat_at(user: Visitor, hospital: Hospital | UUID) -> Seat:
    return seats(user).at(hospital if isinstance(hospital, UUID) else hospital.pk)


def require(user: Visitor, permission: Permission, hospital: Hospital | UUID | None = None) -> Seat:
    """With no hospital, the permission is asked of the Administration's seat."""
    seat = seat_at(user, hospital) if hospital else seats(user).administration
    if seat is None:
        raise Forbidden()
    return seat.require(permission)
