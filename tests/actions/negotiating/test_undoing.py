from decimal import Decimal

import pytest

from negotiation import access
from negotiation.actions.negotiating import drafts, locks, negotiations, offers
from tests.amending import amend, line_of, open_one
from tests.cast import refused
from tests.returns import send_months, signed_year


def cancel(cast, actor=None, reason="Año equivocado"):
    return negotiations.cancel_negotiation(
        actor=actor or cast.administration, negotiation=cast.negotiation, reason=reason
    )


@pytest.mark.both_databases
def test_a_cancelled_negotiation_frees_its_year_and_neither_shows_nor_loses_private_work(cast):
    secret = cast.draft(title="Secret")
    agreement = cast.agreement()
    cast.sign(agreement, cast.management)
    with refused("forbidden"):
        cancel(cast, cast.management)
    with refused("reason"):
        cancel(cast, reason="")
    assert cancel(cast).state == cancel(cast).state == "cancelled"

    assert list(access.negotiations(cast.management)) == list(access.awaiting(cast.direction)) == []
    standing = access.overview(cast.administration, 2027).standings[0]
    assert (standing.negotiation, standing.asked, standing.agreed) == (None, None, None)
    assert [event.kind for event in access.events(cast.observer)].count("negotiation_cancelled") == 1
    assert access.get_proposal(cast.management, secret.pk).title == "Secret"
    with refused("not_found"):
        access.get_proposal(cast.administration, secret.pk)
    with refused("declined"):
        cast.sign(agreement, cast.direction)
    with refused("abandoned"):
        cast.draft()
    with refused("not_signed"):
        open_one(cast, cast.negotiation)
    again = cast.open(cast.hospital)
    assert cast.signed(cast.offer(negotiation=again, scenario=secret.scenario)).contract


def test_a_signed_one_cannot_be_cancelled(cast):
    cast.signed()
    with refused("already_signed"):
        cancel(cast)


def test_when_conditions_return_to_what_they_were_so_do_the_proposals(cast):
    def standing():
        found = access.get_offer(cast.administration, offer.pk).proposal
        return found.is_outdated, found.round.turn

    def set_price(price):
        prices = {"medical_price": Decimal(price), "surgical_price": Decimal(2460)}
        negotiations.set_prices(actor=cast.administration, negotiation=cast.negotiation, **prices)

    offer = cast.offer(cast.administration)
    slip = cast.lock(level="18.5")
    under_the_slip = cast.shared()
    assert standing() == (True, "administration")
    set_price(183)
    locks.lift_lock(actor=cast.administration, lock=slip)
    assert standing() == (True, "administration")
    set_price(1830)
    assert standing() == (False, "hospital")
    with refused("outdated"):
        offers.endorse(actor=cast.management, proposal=under_the_slip)
    assert cast.signed(offer).contract


def test_what_was_done_by_an_amendments_day_is_no_minimum_for_next_year(cast):
    year = signed_year(cast)
    send_months(cast, year, range(1, 13))
    amended = amend(cast, year, CATARATAS=10).offer.proposal
    assert line_of(amended.scenario, "PARTO")["min"] == line_of(amended.scenario, "PARTO")["target"]
    draft = drafts.draft_from_contract(actor=cast.management, negotiation=cast.open(cast.hospital, 2026))
    assert all(line["min"] <= 0.9 * line["target"] for line in draft.scenario["lines"])
