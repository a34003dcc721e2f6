"""The states of a negotiation and its offers: what each allows, and how it passes to the next."""

from django.utils import timezone
from django.utils.translation import gettext as _

from negotiation.errors import Conflict
from negotiation.models import Negotiation, Offer, Proposal


def require_open(negotiation: Negotiation) -> None:
    if negotiation.state == Negotiation.State.SIGNED:
        raise Conflict("already_signed", _("The contract is signed, so this negotiation is over."))
    if negotiation.state == Negotiation.State.AGREED:
        raise Conflict(
            "already_agreed",
            _("An offer is agreed and awaits its signatures. To reopen the talks, decline it."),
        )


def require_current(proposal: Proposal) -> None:
    if proposal.is_outdated:
        raise Conflict(
            "outdated",
            _("The locks, prices or clauses have changed since this proposal was made. Redo it first."),
        )


def on_table(negotiation: Negotiation) -> Offer | None:
    return negotiation.offers.filter(state=Offer.State.OPEN).first()


def close(offer: Offer, state: Offer.State, reason: str = "") -> None:
    offer.state, offer.reason, offer.closed_at = state, reason, timezone.now()
    offer.save(update_fields=["state", "reason", "closed_at"])


def pass_turn(negotiation: Negotiation, turn: str, state: str = Negotiation.State.OPEN) -> None:
    negotiation.turn, negotiation.state = turn, state
    negotiation.save(update_fields=["turn", "state"])


def revise(negotiation: Negotiation) -> None:
    """Outdate every proposal. If that spoils the offer on the table, the Administration moves next."""
    negotiation.revision += 1
    if on_table(negotiation):
        negotiation.turn = Negotiation.Turn.ADMINISTRATION
    negotiation.save()
