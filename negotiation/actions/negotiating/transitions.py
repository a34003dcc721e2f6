"""The states of a round and its offers: what each allows, and how it passes to the next."""

from django.utils import timezone
from django.utils.translation import gettext as _

from negotiation import access
from negotiation.access import Permission, Seat
from negotiation.access.follow_up.years import is_settled
from negotiation.actions.locking import lock_negotiation
from negotiation.actions.negotiating.amendment_scenarios import Baseline
from negotiation.actions.signing import signatures
from negotiation.actions.signing.outcomes import Outcome
from negotiation.errors import Conflict
from negotiation.models import Agreement, Negotiation, Offer, Proposal, Round, Side, User


def require_open(round: Round) -> None:
    if round.state == Round.State.SIGNED:
        if is_settled(round.negotiation):
            raise Conflict("already_signed", _("This year is settled, so it can no longer change."))
        raise Conflict("already_signed", _("The contract is signed. To change it, open an amendment."))
    if round.state == Round.State.ABANDONED:
        ended = _("This amendment was abandoned.") if round.number else _("This negotiation was cancelled.")
        raise Conflict("abandoned", ended)
    if round.state == Round.State.AGREED:
        raise Conflict(
            "already_agreed",
            _("An offer is agreed and awaits its signatures. To reopen the talks, decline it."),
        )


def take_to_revise(actor: User, negotiation: Negotiation) -> tuple[Seat, Negotiation]:
    """Locked and read again, for someone who may change its conditions while its round is open."""
    seat = access.require(actor, Permission.SET_CONDITIONS, negotiation.hospital_id)
    negotiation = lock_negotiation(negotiation.pk)
    require_open(negotiation.round)
    return seat, negotiation


def require_shared(proposal: Proposal) -> None:
    if proposal.is_draft:
        raise Conflict("not_shared", _("Share this draft first."))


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
    """Outdate the proposals made under other conditions. Whoever spoils the offer on the table moves next."""
    round = negotiation.round
    round.revision += 1
    round.fingerprint = round.fingerprint_with([lock.snapshot() for lock in round.locks.all()])
    if offer := on_table(negotiation):
        stands = offer.proposal.fingerprint == round.fingerprint
        round.turn = Side(offer.side).other if stands else Round.Turn.ADMINISTRATION
    round.save()


def abandon(seat: Seat, round: Round, reason: str) -> None:
    """End a round unsigned, with its offer and any signatures."""
    negotiation = round.negotiation
    if agreement := negotiation.agreements.filter(offer__proposal__round=round, voided_at=None).first():
        signatures.decline(actor=seat.user, agreement=agreement, reason=reason)
    if offer := on_table(negotiation):
        close(offer, Offer.State.WITHDRAWN if offer.side == seat.side else Offer.State.REJECTED, reason)
    round.state, round.turn, round.closing_reason = Round.State.ABANDONED, Round.Turn.NOBODY, reason
    round.save(update_fields=["state", "turn", "closing_reason"])


def _overtaken_by_returns(user: User, agreement: Agreement) -> Conflict | None:
    if not agreement.amendment:
        return None
    proposal = Proposal.objects.select_related("round").get(offers__agreement=agreement)
    baseline = Baseline.of(user, proposal.round)
    if not baseline or not (overtaken := baseline.overtaken(proposal)):
        return None
    advice = _("It can no longer be signed: decline it, and make a counter-proposal.")
    return Conflict("already_done", f"{overtaken} {advice}")


def _end_round(agreement: Agreement) -> None:
    pass_turn(agreement.negotiation.round, Round.Turn.NOBODY, Round.State.SIGNED)


def _reopen_round(agreement: Agreement, side: str) -> None:
    close(Offer.objects.get(agreement=agreement), Offer.State.DECLINED, agreement.void_reason)
    pass_turn(agreement.negotiation.round, side)


OUTCOME = Outcome(obstacle=_overtaken_by_returns, signed=_end_round, declined=_reopen_round)
