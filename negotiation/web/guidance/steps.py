"""All that awaits one person, for the home page and the inbox."""

from negotiation import access
from negotiation.access.follow_up.due import returns_owed
from negotiation.access.follow_up.settlements import awaiting_settlement
from negotiation.models import User
from negotiation.paging import Chain
from negotiation.web.follow_up.steps import return_step, settlement_step
from negotiation.web.negotiating.steps import NextStep, step_of


def steps_for(user: User) -> Chain[NextStep]:
    return Chain(
        (access.awaiting(user), step_of),
        (returns_owed(user), return_step),
        (awaiting_settlement(user), settlement_step),
    )
