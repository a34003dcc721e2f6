"""What the pages that people open most cost in queries, and that remembering seats costs no safety."""

import json

import pytest
from django.db import transaction
from django.urls import reverse
from django.utils import timezone

from negotiation import access
from negotiation.access.roles import remembering_seats
from negotiation.actions.accounts import people
from negotiation.models import Membership


@pytest.fixture
def offer(cast):
    cast.lock()
    cast.offer()
    return cast.offer(cast.administration)


@pytest.fixture
def manager(client, cast):
    client.force_login(cast.management)
    return client


def test_a_negotiations_page(manager, offer, django_assert_max_num_queries):
    with django_assert_max_num_queries(19) as queries:
        assert manager.get(reverse("negotiation", args=[offer.negotiation_id])).status_code == 200
    assert sum('FROM "negotiation_membership"' in query["sql"] for query in queries) == 1


def test_a_proposals_page(manager, offer, django_assert_max_num_queries):
    with django_assert_max_num_queries(14):
        assert manager.get(reverse("proposal", args=[offer.proposal_id])).status_code == 200


def test_an_edit(manager, cast, django_assert_max_num_queries):
    draft = cast.draft()
    edit = {"editor": str(cast.management.pk), "version": draft.version, "revision": draft.revision}
    body = json.dumps(edit | {"title": "Changed", "scenario": draft.scenario})
    with django_assert_max_num_queries(6):
        answer = manager.post(reverse("workbench_save", args=[draft.pk]), body, "application/json")
    assert answer.json()["outcome"] == "saved"


@pytest.mark.parametrize(
    ("act", "actor"), [(people.suspend, "administration"), (people.remove_member, "management")]
)
def test_a_lost_seat_shuts_the_very_next_page(client, cast, act, actor):
    # A second seat keeps the account, and so the session, open.
    Membership.objects.create(user=cast.observer, role="observer", hospital=cast.other_hospital)
    client.force_login(cast.observer)
    address = reverse("negotiation", args=[cast.negotiation.pk])
    assert client.get(address).status_code == 200

    act(actor=getattr(cast, actor), membership=cast.observer.memberships.get(hospital=cast.hospital))

    assert client.get(address).status_code == 404


def test_a_transaction_reads_seats_anew_and_so_does_what_follows_it(cast):
    with remembering_seats():
        assert access.seats(cast.management).hospitals
        assert access.seats(cast.administration).administration
        cast.management.memberships.update(suspended_at=timezone.now())
        with transaction.atomic():
            assert not access.seats(cast.management).hospitals
        assert not access.seats(cast.management).hospitals
