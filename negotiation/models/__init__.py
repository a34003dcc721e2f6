"""The negotiation's own tables. Those of accounts, imports and the like are imported from their modules."""

from negotiation.models import accounts, contracts, imports, inbox, operations  # noqa: F401
from negotiation.models.audit import Audience, Event
from negotiation.models.hospitals import (
    INPATIENT_KINDS,
    Hospital,
    Kind,
    PastActivity,
    Procedure,
    Resource,
    Service,
    Ward,
)
from negotiation.models.negotiations import Administration, Goal, Lock, Negotiation, RegionalBudget, Sense
from negotiation.models.offers import Acceptance, Agreement, Offer, Signature, Waiver
from negotiation.models.people import Language, Membership, Role, Side, User
from negotiation.models.proposals import Endorsement, Proposal
from negotiation.models.threads import Comment, EarlierText, ReadMark, Thread

__all__ = [
    "INPATIENT_KINDS",
    "Acceptance",
    "Administration",
    "Agreement",
    "Audience",
    "Comment",
    "EarlierText",
    "Endorsement",
    "Event",
    "Goal",
    "Hospital",
    "Kind",
    "Language",
    "Lock",
    "Membership",
    "Negotiation",
    "Offer",
    "PastActivity",
    "Procedure",
    "Proposal",
    "ReadMark",
    "RegionalBudget",
    "Resource",
    "Role",
    "Sense",
    "Service",
    "Side",
    "Signature",
    "Thread",
    "User",
    "Waiver",
    "Ward",
]
