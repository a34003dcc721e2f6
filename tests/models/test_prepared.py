"""A prepared query gives what the plain one gives, whoever prepared it and with whichever ids."""

import pytest
from django.contrib.auth.models import AnonymousUser
from django.db.models import Model
from django.utils import timezone

from negotiation import access
from negotiation.access import accounts
from negotiation.actions.messages import threads
from negotiation.errors import NotFound
from negotiation.models import Membership, Offer, Proposal, User
from negotiation.models.prepared import Prepared

pytestmark = pytest.mark.both_databases
LOOK_UPS = [
    access.negotiations,
    access.proposals,
    access.offers,
    access.threads,
    access.locks,
    access.events,
    accounts.notifications,
]


def everything_loaded(row, depth=4):
    if isinstance(row, list):
        return [everything_loaded(each, depth) for each in row]
    if not (depth and isinstance(row, Model)):
        return row
    own = {name: value for name, value in vars(row).items() if not name.startswith(("_", "prefetched_for"))}
    prefetched = {name: list(rows) for name, rows in getattr(row, "_prefetched_objects_cache", {}).items()}
    related = row._state.fields_cache | prefetched
    return {name: everything_loaded(value, depth - 1) for name, value in (own | related).items()}


def test_each_person_gets_their_own_rows_from_a_statement_that_another_prepared(cast):
    cast.lock()
    cast.draft(cast.direction)
    shared, offered = cast.shared(), cast.offer(cast.administration).proposal
    cast.offer()
    threads.start_thread(actor=cast.management, proposal=shared, text="@direction", audience="hospital")
    threads.start_thread(actor=cast.administration, proposal=offered, text="Ours", audience="administration")
    threads.start_thread(actor=cast.direction, proposal=offered, text="For all", audience="both")
    cast.draft(cast.other_management, negotiation=cast.open(cast.other_hospital, 2031))
    Membership.objects.create(user=cast.observer, role="medical_direction", hospital=cast.other_hospital)

    for look_up in LOOK_UPS:
        seen = set()
        for user in [*User.objects.all(), AnonymousUser()]:
            plain = list(look_up(user).order_by("pk"))
            rows = access.prepared(look_up, user).order_by("pk")
            assert everything_loaded(list(rows)) == everything_loaded(plain), (look_up, user)
            assert (rows.count(), bool(rows), rows[1:3]) == (len(plain), bool(plain), plain[1:3])
            seen.add(tuple(plain))
        assert len(seen) > 1, look_up


def test_the_look_up_runs_once_and_never_sees_a_real_id(cast):
    first, second, given = cast.draft(), cast.draft(), []

    def by_id(pk):
        given.append(pk)
        return Proposal.objects.filter(pk=pk)

    assert [list(Prepared(by_id, draft.pk)) for draft in (first, second)] == [[first], [second]]
    assert len(given) == 1
    assert given[0] not in (first.pk, second.pk)


def test_rows_are_read_anew_each_time(cast):
    titles = Prepared(Proposal.objects.all).filter(pk=cast.draft().pk).values("title")
    for title in ("One", "Two"):
        Proposal.objects.update(title=title)
        assert list(titles) == [title]


def test_what_would_be_frozen_into_a_statement_is_refused(cast):
    def by_name(user):
        return User.objects.filter(username=user.username)

    with pytest.raises(TypeError, match="must not read the database"):
        list(Prepared(by_name, cast.management))
    with pytest.raises(TypeError, match="statement of its own"):
        list(Prepared(Offer.objects.all).filter(created_at__lt=timezone.now()))


@pytest.mark.parametrize("pk", ["", "1", "not an id", None, "0" * 32])
def test_a_bad_id_is_not_found(cast, pk):
    with pytest.raises(NotFound):
        access.get_proposal(cast.management, pk)
