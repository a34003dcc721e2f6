"""What every look-up is made of. What a look-up leaves out does not exist, as far as the user can tell."""

from collections.abc import Callable
from typing import Any, TypeVar
from uuid import UUID

from django.db.models import Model, Q, QuerySet

from negotiation.access.roles import Seat, Seats, Visitor, remembering_seats, seats
from negotiation.errors import NotFound
from negotiation.models import Role, Side, User
from negotiation.models.prepared import Prepared

M = TypeVar("M", bound=Model)
Id = UUID | str


def get_or_not_found(rows: QuerySet[M] | Prepared[M], pk: Id) -> M:
    try:
        wanted = UUID(str(pk))
    except ValueError:
        raise NotFound() from None
    for found in rows.order_by().filter(pk=wanted)[:1]:
        return found
    raise NotFound()


def within_reach(held: Seats, path_to_hospital: str) -> Q:
    return Q() if held.administration else Q(**{f"{path_to_hospital}__in": list(held.hospitals)})


def prepared(look_up: Callable[..., QuerySet[M]], user: Visitor, *arguments: Any) -> Prepared[M]:
    """For what busy pages read: people with the same roles share one statement. See `Prepared`."""
    if not isinstance(user, User):
        return Prepared(look_up, user, *arguments)
    held = seats(user)
    roles = [(pk, seat.role) for pk, seat in held.hospitals.items()]
    return Prepared(
        _seated, look_up, user, held.administration and held.administration.role, roles, arguments
    )


def _seated(
    look_up: Callable[..., QuerySet[M]],
    user: User,
    in_administration: Role | None,
    roles: list[tuple[UUID, Role]],
    arguments: tuple[Any, ...],
) -> QuerySet[M]:
    held = Seats(
        Seat(user, Side.ADMINISTRATION, in_administration, "", {}) if in_administration else None,
        {pk: Seat(user, Side.HOSPITAL, role, "", {}) for pk, role in roles},
    )
    with remembering_seats({user.pk: held}):
        return look_up(user, *arguments)
