"""All that awaits one person, for the home page and the inbox."""

from negotiation import access
from negotiation.access.follow_up.due import returns_owed
from negotiation.access.guidance.progress import awaiting_settlement
from negotiation.models import User
from negotiation.paging import Sliced, chain
from negotiation.web.follow_up.steps import return_step, settlement_step
from negotiation.web.negotiating.steps import NextStep, step_of

# Counting further would make each page of a large region's Administration slow.
MOST_COUNTED = 100


def shown_count(count: int, most: int = MOST_COUNTED) -> int | str:
    """Of a count that stopped at `most`."""
    return count if count < most else f"{most - 1}+"


def steps_for(user: User, most: int = MOST_COUNTED) -> Sliced[NextStep]:
    """If there are `most`, there may be more."""
    talks = access.awaiting(user, most)
    if len(talks) == most:
        return chain((talks, step_of))
    steps = chain(
        (talks, step_of), (returns_owed(user), return_step), (awaiting_settlement(user), settlement_step)
    )
    return Sliced(steps.ids[:most], steps.fetch)
