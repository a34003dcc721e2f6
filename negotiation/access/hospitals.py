"""Who sees a DRG catalogue, and a file under import."""

from uuid import UUID

from django.db.models import Q, QuerySet
from django.utils import timezone

from negotiation.access.roles import Permission, Seat, Visitor, require, seats
from negotiation.access.scope import Id, get_or_not_found, within_reach
from negotiation.models import Hospital
from negotiation.models.hospitals.imports import Catalogue, Import


def catalogues(user: Visitor) -> QuerySet[Catalogue]:
    """The Administration's serve everyone. A hospital's are part of its data."""
    held = seats(user)
    if held.administration:
        return Catalogue.objects.select_related("hospital")
    common = Q(hospital=None) if held.hospitals else Q(pk__in=[])
    return Catalogue.objects.filter(common | within_reach(held, "hospital")).select_related("hospital")


def get_catalogue(user: Visitor, pk: Id) -> Catalogue:
    return get_or_not_found(catalogues(user), pk)


def catalogues_for(user: Visitor, hospital: Hospital) -> QuerySet[Catalogue]:
    return catalogues(user).filter(Q(hospital=None) | Q(hospital=hospital))


def keeper(user: Visitor, hospital: Hospital | UUID | None) -> Seat:
    """The seat from which the user may import for a hospital or, with none, for all of them."""
    return require(user, Permission.KEEP_DATA, hospital) if hospital else require(user, Permission.RUN_REGION)


def kept_hospitals(user: Visitor) -> list[UUID]:
    return [pk for pk, seat in seats(user).hospitals.items() if seat.can(Permission.KEEP_DATA)]


def imports(user: Visitor) -> QuerySet[Import]:
    """Only its author sees an import, and only while they may still finish it."""
    administration = seats(user).administration
    runs_region = administration and administration.can(Permission.RUN_REGION)
    allowed = Q(hospital=None) if runs_region else Q(hospital__in=kept_hospitals(user))
    current = Import.objects.filter(allowed, author_id=user.pk or 0, expires_at__gt=timezone.now())
    return current.select_related("hospital", "catalogue").order_by("created_at")


def get_import(user: Visitor, pk: Id) -> Import:
    return get_or_not_found(imports(user), pk)


def visible_hospitals(user: Visitor) -> QuerySet[Hospital]:
    """Whoever sees a hospital may read its wards, services and past activity."""
    return Hospital.objects.filter(within_reach(seats(user), "pk"))


def get_hospital(user: Visitor, pk: Id) -> Hospital:
    return get_or_not_found(visible_hospitals(user), pk)
