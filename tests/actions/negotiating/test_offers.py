from negotiation import access
from negotiation.actions.negotiating import offers
from negotiation.actions.signing import signatures
from negotiation.models import Agreement, Event, Membership, Negotiation, Offer, Role
from negotiation.models.signing.contracts import Contract
from tests.cast import PASSWORD, example, person, refused


def standing(cast):
    talks = Negotiation.objects.get(pk=cast.negotiation.pk)
    return talks.state, talks.round.turn, list(talks.offers.values_list("state", flat=True))


def test_the_hospital_offers_only_what_both_endorsed(cast):
    shared = cast.shared()
    offers.endorse(actor=cast.management, proposal=shared)
    with refused("not_endorsed"):
        offers.make_offer(actor=cast.management, proposal=shared)
    offers.endorse(actor=cast.direction, proposal=shared)
    with refused("forbidden"):
        offers.make_offer(actor=cast.direction, proposal=shared)
    for _ in range(2):
        offers.make_offer(actor=cast.management, proposal=shared)
    assert standing(cast) == ("open", "administration", ["open"])


def test_a_new_offer_supersedes_the_one_on_the_table(cast):
    first = cast.offer()
    cast.offer(cast.administration)
    assert standing(cast) == ("open", "hospital", ["superseded", "open"])
    with refused("not_on_table"):
        offers.accept(actor=cast.administration, offer=first)


def test_taking_an_endorsement_back_withdraws_the_offer_without_saying_who(cast):
    offers.unendorse(actor=cast.direction, proposal=cast.offer().proposal)
    assert standing(cast) == ("open", "hospital", ["withdrawn"])
    seen = access.events(cast.administration).first()
    assert (seen.kind, seen.actor, seen.actor_name, seen.actor_role) == ("withdrawn", None, "", "")


def test_each_side_closes_an_offer_in_its_own_way(cast):
    offer = cast.offer()
    with refused("forbidden"):
        offers.withdraw(actor=cast.administration, offer=offer)
    with refused("forbidden"):
        offers.reject(actor=cast.management, offer=offer, reason="No")
    with refused("reason"):
        offers.reject(actor=cast.administration, offer=offer, reason=" ")
    for _ in range(2):
        offers.reject(actor=cast.administration, offer=offer, reason="Too dear")
    assert Event.objects.filter(kind="rejected").count() == 1
    assert cast.put_on_table(offer.proposal).number == 2
    assert standing(cast) == ("open", "administration", ["rejected", "open"])


def test_one_hospital_role_accepting_is_neither_agreement_nor_news_for_the_other_side(cast):
    offer = cast.offer(cast.administration)
    before = list(access.events(cast.administration))
    offers.accept(actor=cast.management, offer=offer)
    assert standing(cast) == ("open", "hospital", ["open"])
    assert list(access.events(cast.administration)) == before
    assert [given.role for given in access.get_offer(cast.administration, offer.pk).seen_acceptances] == [
        "administration"
    ]
    offers.accept(actor=cast.direction, offer=offer)
    assert standing(cast) == ("agreed", "signers", ["agreed"])


def test_an_outdated_offer_cannot_be_accepted(cast):
    offer = cast.offer()
    cast.lock()
    with refused("outdated"):
        offers.accept(actor=cast.administration, offer=offer)


def test_a_missed_lock_needs_a_waiver_on_the_record(cast):
    cast.lock(level=15_000_000)
    offer = cast.offer()
    assert [lock["level"] for lock in offer.proposal.missed_locks] == ["15000000"]
    with refused("lock_missed"):
        offers.accept(actor=cast.administration, offer=offer)
    offers.waive_lock(actor=cast.administration, offer=offer, priority=1, reason="The minimums cost more")
    offers.accept(actor=cast.administration, offer=offer)
    assert "The minimums cost more" in str(Agreement.objects.get().terms)


def test_the_administration_waives_to_offer_a_plan_that_misses_its_own_lock(cast):
    cast.lock(level=15_000_000)
    shared = cast.shared(cast.administration)
    with refused("lock_missed"):
        cast.put_on_table(shared)
    assert not Offer.objects.exists()
    assert cast.put_on_table(shared, waiver_reason="Unreachable").waivers.get().reason == "Unreachable"


def test_an_agreement_freezes_the_talks(cast):
    cast.agreement()
    for move in (cast.lock, cast.draft):
        with refused("already_agreed"):
            move()


def test_one_person_cannot_stand_for_two_roles(cast):
    offer = cast.offer(cast.administration)
    offers.accept(actor=cast.management, offer=offer)
    Membership.objects.filter(user=cast.management).update(role=Role.MEDICAL_DIRECTION)
    with refused("two_roles"):
        offers.accept(actor=cast.management, offer=offer)


def test_signing_needs_the_password_and_the_hash_that_was_seen(cast):
    agreement = cast.agreement()
    with refused("password"):
        signatures.sign(
            actor=cast.management, agreement=agreement, terms_hash=agreement.terms_hash, password="wrong"
        )
    with refused("other_terms"):
        signatures.sign(actor=cast.management, agreement=agreement, terms_hash="0" * 64, password=PASSWORD)
    with refused("forbidden"):
        cast.sign(agreement, cast.observer)
    cast.sign(agreement, cast.management, cast.management)
    with refused("role_signed"):
        cast.sign(agreement, person("deputy", Role.MANAGEMENT, cast.hospital))
    assert list(agreement.signatures.values_list("name", "office")) == [("Management", "Gerencia")]


def test_declining_voids_the_signatures_and_reopens_the_talks(cast):
    first = cast.agreement()
    cast.sign(first, cast.administration, cast.management)
    signatures.decline(actor=cast.direction, agreement=first, reason="Too few hips")
    assert standing(cast) == ("open", "hospital", ["declined"])
    with refused("declined"):
        cast.sign(first, cast.direction)
    second = cast.agreement(cast.offer(scenario=example(budget=19_500_000)))
    cast.sign(second, cast.direction)
    assert not Contract.objects.exists()


def test_the_last_signature_makes_the_contract_and_ends_the_right_to_decline(cast):
    agreement = cast.signed()
    assert standing(cast) == ("signed", "nobody", ["agreed"])
    assert Contract.objects.get().agreement == agreement
    with refused("already_signed"):
        signatures.decline(actor=cast.direction, agreement=agreement, reason="Late")
