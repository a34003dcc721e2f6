"""Who may see and do what. Nothing outside this package decides by role."""

from negotiation.access.hospitals import get_hospital, visible_hospitals
from negotiation.access.messages import (
    audiences,
    events,
    get_comment,
    get_thread,
    readers,
    readers_of,
    threads,
)
from negotiation.access.negotiating.disclosure import Disclosure, disclose, missing_endorsements, moves
from negotiation.access.negotiating.in_force import InForce, contract_in_force, contracts_in_force
from negotiation.access.negotiating.lookups import (
    get_lock,
    get_negotiation,
    get_offer,
    get_proposal,
    get_proposal_to_edit,
    last_contracted,
    last_year,
    lockable,
    locks,
    negotiations,
    offer_on_table,
    offers,
    proposals,
)
from negotiation.access.negotiating.turns import Awaited, Step, awaiting
from negotiation.access.region import Overview, Standing, Totals, negotiated_years, overview, totals_of
from negotiation.access.roles import Permission, Seat, Seats, Visitor, require, roles_that, seat_at, seats
from negotiation.access.scope import get_or_not_found, within_reach
from negotiation.access.signing import agreements, get_agreement, standing_agreements

__all__ = [
    "Awaited",
    "Disclosure",
    "InForce",
    "Overview",
    "Permission",
    "Seat",
    "Seats",
    "Standing",
    "Step",
    "Totals",
    "Visitor",
    "agreements",
    "audiences",
    "awaiting",
    "contract_in_force",
    "contracts_in_force",
    "disclose",
    "events",
    "get_agreement",
    "get_comment",
    "get_hospital",
    "get_lock",
    "get_negotiation",
    "get_offer",
    "get_or_not_found",
    "get_proposal",
    "get_proposal_to_edit",
    "get_thread",
    "last_contracted",
    "last_year",
    "lockable",
    "locks",
    "missing_endorsements",
    "moves",
    "negotiated_years",
    "negotiations",
    "offer_on_table",
    "offers",
    "overview",
    "proposals",
    "readers",
    "readers_of",
    "require",
    "roles_that",
    "seat_at",
    "seats",
    "standing_agreements",
    "threads",
    "totals_of",
    "visible_hospitals",
    "within_reach",
]
