from decimal import Decimal

import pytest

from negotiation.actions.negotiating import locks, offers
from negotiation.models import Agreement, Offer, Waiver


@pytest.fixture
def missing_its_lock(cast):
    """No plan of the district hospital is this cheap."""
    level = Decimal(1_000_000)
    locks.set_lock(actor=cast.administration, negotiation=cast.negotiation, goal="budget", level=level)


def test_the_first_button_is_each_persons_next_move(cast, acting):
    proposal = cast.shared()
    management, direction = acting(cast.management), acting(cast.direction)
    assert management.buttons(proposal)[0] == direction.buttons(proposal)[0] == "Endorse"

    for person in (management, direction):
        person.post("proposal_endorse", proposal)
    assert management.buttons(proposal)[0] == "Offer"
    assert "Offer" not in direction.buttons(proposal)

    management.post("proposal_offer", proposal, message="Our plan")
    assert acting(cast.administration).buttons(proposal) == [
        "Accept",
        "Make a counter-proposal",
        "Reject",
        "Duplicate",
    ]
    assert acting(cast.observer).buttons(proposal) == []
    assert Offer.objects.get().message == "Our plan"


def test_the_preview_shows_the_inputs_and_offers_nothing(cast, acting):
    proposal = cast.shared(cast.administration)

    page = acting(cast.administration).get("proposal_offer", proposal)

    assert "What the other side will see" in page.text
    assert "How much each goal counts" in page.text
    assert proposal.clauses[0]["title"] in page.text
    assert not Offer.objects.exists()


def test_rejecting_needs_a_reason(cast, acting):
    offer, administration = cast.offer(), acting(cast.administration)

    assert list(administration.post("offer_reject", offer, reason=" ").context["form"].errors) == ["reason"]
    administration.post("offer_reject", offer, reason="Too dear")

    assert "Too dear" in acting(cast.direction).get("proposal_inputs", offer.proposal).text


def test_answering_an_offer_that_just_left_keeps_the_reason(cast, acting):
    offer = cast.offer()
    acting(cast.management).post("offer_withdraw", offer)

    page = acting(cast.administration).post("offer_reject", offer, reason="A long, careful answer")

    assert "no longer on the table" in page.text
    assert "A long, careful answer" in page.text
    assert "not possible now" in acting(cast.administration).get("offer_accept", offer).text


def test_taking_back_an_endorsement_warns_that_it_withdraws_the_offer(cast, acting):
    offer, direction = cast.offer(), acting(cast.direction)

    assert "its offer will be withdrawn" in direction.get("proposal_unendorse", offer.proposal).text
    direction.post("proposal_unendorse", offer.proposal)

    assert Offer.objects.get().state == "withdrawn"


def test_a_half_acceptance_stays_within_the_hospital(cast, acting):
    offer = cast.offer(cast.administration)
    offers.accept(actor=cast.direction, offer=offer)

    for route, row in [("negotiation", cast.negotiation), ("proposal_inputs", offer.proposal)]:
        assert "Medical direction" in acting(cast.management).get(route, row).text
        assert "Medical direction" not in acting(cast.administration).get(route, row).text


@pytest.mark.usefixtures("missing_its_lock")
def test_a_missed_lock_is_told_everywhere_and_accepted_only_with_a_reason(cast, acting):
    offer, administration = cast.offer(), acting(cast.administration)
    for route, row in [
        ("negotiation", cast.negotiation),
        ("proposal", offer.proposal),
        ("offer_accept", offer),
    ]:
        assert "This plan misses a lock" in administration.get(route, row).text

    assert list(administration.post("offer_accept", offer).context["form"].errors) == ["waiver_reason"]
    page = administration.post("offer_accept", offer, waiver_reason="Minimum services")

    assert Agreement.objects.get().offer == offer
    assert "Minimum services" in page.text


@pytest.mark.usefixtures("missing_its_lock")
def test_a_lock_can_be_waived_before_accepting(cast, acting):
    offer, administration = cast.offer(), acting(cast.administration)

    for _ in range(2):
        page = administration.post("offer_waive", offer, priority=1, reason="Minimum services")
        assert "The waiver is on the record" in page.text

    assert Waiver.objects.count() == 1
    assert "waiver_reason" not in administration.get("offer_accept", offer).context["form"].fields


@pytest.mark.usefixtures("missing_its_lock")
def test_the_administration_waives_what_its_own_offer_misses(cast, acting):
    proposal = cast.shared(cast.administration)

    acting(cast.administration).post("proposal_offer", proposal, waiver_reason="Minimum services")

    assert Waiver.objects.get().offer.proposal == proposal
