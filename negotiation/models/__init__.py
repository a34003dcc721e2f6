"""The negotiation's own tables. Those of accounts, imports and the like are imported from their modules."""

from negotiation.models import names, operations  # noqa: F401
from negotiation.models.accounts import consents, credentials, invitations  # noqa: F401
from negotiation.models.accounts.people import Language, Membership, Role, Side, User
from negotiation.models.follow_up import returns  # noqa: F401
from negotiation.models.follow_up.quality import QualityResult
from negotiation.models.hospitals import imports  # noqa: F401
from negotiation.models.hospitals.hospitals import (
    INPATIENT_KINDS,
    Hospital,
    Kind,
    PastActivity,
    Procedure,
    Resource,
    Service,
    Ward,
)
from negotiation.models.messages import inbox  # noqa: F401
from negotiation.models.messages.audit import Audience, Event
from negotiation.models.messages.threads import Comment, EarlierText, ReadMark, Thread
from negotiation.models.negotiating.negotiations import (
    Goal,
    Lock,
    Negotiation,
    Round,
    Sense,
)
from negotiation.models.negotiating.offers import Acceptance, Offer, Waiver
from negotiation.models.negotiating.proposals import Endorsement, Proposal
from negotiation.models.negotiating.suggestions import Suggestion
from negotiation.models.region import Administration, RegionalBudget
from negotiation.models.signing import contracts  # noqa: F401
from negotiation.models.signing.agreements import Agreement, Signature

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
    "QualityResult",
    "ReadMark",
    "RegionalBudget",
    "Resource",
    "Role",
    "Round",
    "Sense",
    "Service",
    "Side",
    "Signature",
    "Suggestion",
    "Thread",
    "User",
    "Waiver",
    "Ward",
]
