"""The states of a round and its offers: what each allows, and how it passes to the next."""

from django.utils import timezone
from django.utils.translation import gettext as _

from negotiation.actions.signing.outcomes import Outcome
from negotiation.errors import Conflict
from negotiation.models import Agreement, Negotiation, Offer, Proposal, Round


def require_open(round: Round) -> None:
    if round.state == Round.State.SIGNED:
        raise Conflict("already_signed", _("The contract is signed. To change it, open an amendment."))
    if round.state == Round.State.ABANDONED:
        raise Conflict("abandoned", _("This amendment was abandoned."))
    if round.state == Round.State.AGREED:
        raise Conflict(
            "already_agreed",
            _("An offer is agreed and awaits its signatures. To reopen the talks, decline it."),
        )


def require_current(proposal: Proposal) -> None:
    if proposal.is_outdated:
        raise Conflict(
            "outdated",
            _("This proposal was made under other locks, prices, clauses or rules. Redo it first."),
        )


def on_table(negotiation: Negotiation) -> Offer | None:
    return negotiation.offers.filter(state=Offer.State.OPEN).first()


def close(offer: Offer, state: Offer.State, reason: str = "") -> None:
    offer.state, offer.reason, offer.closed_at = state, reason, timezone.now()
    offer.save(update_fields=["state", "reason", "closed_at"])


def pass_turn(round: Round, turn: str, state: str = Round.State.OPEN) -> None:
    round.turn, round.state = turn, state
    round.save(update_fields=["turn", "state"])


def revise(negotiation: Negotiation) -> None:
    """Outdate the round's proposals. If that spoils the offer on the table, the Administration moves next."""
    negotiation.round.revision += 1
    if on_table(negotiation):
        negotiation.round.turn = Round.Turn.ADMINISTRATION
    negotiation.round.save()


def _end_round(agreement: Agreement) -> None:
    pass_turn(agreement.negotiation.round, Round.Turn.NOBODY, Round.State.SIGNED)


def _reopen_round(agreement: Agreement, side: str) -> None:
    close(Offer.objects.get(agreement=agreement), Offer.State.DECLINED, agreement.void_reason)
    pass_turn(agreement.negotiation.round, side)


OUTCOME = Outcome(signed=_end_round, declined=_reopen_round)
