import pytest
from django.contrib.auth.models import AnonymousUser

from negotiation import access
from negotiation.actions.negotiating import drafts, offers
from negotiation.models import Membership, Role
from tests.cast import refused

pytestmark = pytest.mark.both_databases


def test_each_seat_sees_exactly_its_proposals(cast):
    for actor in (cast.management, cast.direction, cast.administration):
        cast.draft(actor, title=f"{actor.username} draft")
    cast.shared(title="hospital shared")
    cast.shared(cast.administration, title="administration shared")
    cast.offer(title="offered")
    cast.shared(negotiation=cast.other_negotiation, title="elsewhere")
    expected = {
        cast.management: {"management draft", "hospital shared", "offered"},
        cast.direction: {"direction draft", "hospital shared", "offered"},
        cast.observer: {"hospital shared", "offered"},
        cast.administration: {"administration draft", "administration shared", "offered"},
        cast.auditor: {"administration shared", "offered"},
        cast.other_direction: {"elsewhere"},
        cast.superuser: set(),
        AnonymousUser(): set(),
    }
    assert {user: {proposal.title for proposal in access.proposals(user)} for user in expected} == expected


def test_a_role_at_one_hospital_opens_no_drafts_at_another(cast):
    Membership.objects.create(user=cast.other_management, hospital=cast.hospital, role=Role.OBSERVER)
    cast.draft()
    own = cast.draft(negotiation=cast.other_negotiation)
    assert list(access.proposals(cast.other_management)) == [own]
    assert {event.proposal_id for event in access.events(cast.other_management)} == {None, own.pk}


def test_the_other_side_is_shown_the_last_offer_as_the_parent(cast):
    first = cast.offer(cast.administration).proposal
    internal = drafts.share(
        actor=cast.management, draft=drafts.counter(actor=cast.management, proposal=first)
    )
    answer = drafts.share(actor=cast.direction, draft=drafts.counter(actor=cast.direction, proposal=internal))
    offer = cast.put_on_table(answer)
    inside, outside = (
        access.disclose(access.seat_at(user, cast.hospital), answer)
        for user in (cast.observer, cast.administration)
    )
    assert (inside.parent_id, inside.author, len(inside.endorsements)) == (internal.pk, cast.direction, 2)
    assert (outside.parent_id, outside.author, outside.endorsements, outside.date) == (
        first.pk,
        None,
        [],
        offer.created_at,
    )
    assert drafts.duplicate(actor=cast.administration, proposal=answer).parent == first


@pytest.mark.parametrize("pk", ["", "nonsense", "\x00"])
def test_a_malformed_id_is_not_found(cast, pk):
    with refused("not_found"):
        access.get_proposal(cast.management, pk)


def test_each_person_is_told_their_next_step(cast):
    def steps():
        people = (cast.administration, cast.management, cast.direction, cast.observer)
        return [
            " ".join(owed.step for owed in access.awaited_in(user, [cast.negotiation.pk])) for user in people
        ]

    assert steps() == ["", "propose", "propose", ""]
    shared = cast.shared()
    offers.endorse(actor=cast.management, proposal=shared)
    assert steps() == ["", "", "endorse", ""]
    offers.endorse(actor=cast.direction, proposal=shared)
    assert steps() == ["", "offer", "", ""]
    cast.put_on_table(shared)
    assert steps() == ["answer", "", "", ""]
    cast.lock()
    assert steps() == ["redo", "", "", ""]
    offer = cast.offer(cast.administration)
    offers.accept(actor=cast.direction, offer=offer)
    assert steps() == ["", "answer", "", ""]
    cast.sign(cast.agreement(offer), cast.management)
    assert steps() == ["sign", "", "sign", ""]
