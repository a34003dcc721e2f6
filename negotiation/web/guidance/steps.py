"""All that awaits one person, for the home page and the inbox."""

from negotiation import access
from negotiation.access.follow_up.due import returns_owed
from negotiation.access.guidance.progress import awaiting_settlement
from negotiation.models import User
from negotiation.paging import Sliced, chain
from negotiation.web.follow_up.steps import return_step, settlement_step
from negotiation.web.negotiating.steps import NextStep, step_of


def steps_for(user: User) -> Sliced[NextStep]:
    return chain(
        (access.awaiting(user), step_of),
        (returns_owed(user), return_step),
        (awaiting_settlement(user), settlement_step),
    )
