"""What every page of a signed contract's year starts from."""

from typing import Any
from uuid import UUID

from negotiation import access
from negotiation.access import Permission
from negotiation.access.follow_up.years import get_in_force, is_settled
from negotiation.errors import NotFound
from negotiation.follow_up.figures import months_begun
from negotiation.models import User
from negotiation.web.negotiating.page_context import negotiation_context


def year_context(user: User, negotiation_id: UUID, month: int | None = None) -> dict[str, Any]:
    """There are no such pages until the contract is signed, nor for a month that has not begun."""
    negotiation = access.get_negotiation(user, negotiation_id)
    context = negotiation_context(user, negotiation)
    in_force, settled = get_in_force(user, negotiation), is_settled(negotiation)
    if month is not None and not 1 <= month <= months_begun(negotiation.year):
        raise NotFound()
    return context | {
        "in_force": in_force,
        "month": month,
        "settled": settled,
        "may_prepare": not settled and context["seat"].can(Permission.KEEP_DATA),
        "may_send": not settled and context["seat"].can(Permission.SEND_RETURNS),
    }
