from typing import Any

from negotiation.access import Seat
from negotiation.actions.messages.notifications import announce
from negotiation.models import Audience, Event, Hospital, Negotiation, Proposal


def record(
    seat: Seat | None,
    kind: str,
    *,
    audience: str,
    hospital: Hospital | None = None,
    negotiation: Negotiation | None = None,
    proposal: Proposal | None = None,
    **data: Any,
) -> Event:
    """Write the audit row, inside the action's transaction. The whole audience may read `data`."""
    if proposal:
        negotiation = proposal.negotiation
        data["title"] = proposal.title
    event = Event.objects.create(
        kind=kind,
        audience=Audience(audience),
        only_role=proposal.role if proposal and proposal.is_draft else "",
        hospital=negotiation.hospital if negotiation else hospital,
        negotiation=negotiation,
        proposal_id=proposal.pk if proposal else None,
        actor=seat.user if seat else None,
        actor_name=str(seat.user) if seat else "",
        actor_role=seat.role if seat else "",
        data=data,
    )
    announce(event)
    return event
