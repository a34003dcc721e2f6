"""What every look-up is made of. What a look-up leaves out does not exist, as far as the user can tell."""

from typing import TypeVar
from uuid import UUID

from django.core.exceptions import ValidationError
from django.db.models import Model, Q, QuerySet

from negotiation.access.roles import Seats
from negotiation.errors import NotFound

M = TypeVar("M", bound=Model)
Id = UUID | str


def get_or_not_found(rows: QuerySet[M], pk: Id) -> M:
    try:
        return rows.get(pk=pk)
    except (rows.model.DoesNotExist, ValidationError):  # type: ignore[attr-defined]
        raise NotFound() from None


def within_reach(held: Seats, path_to_hospital: str) -> Q:
    return Q() if held.administration else Q(**{f"{path_to_hospital}__in": list(held.hospitals)})
