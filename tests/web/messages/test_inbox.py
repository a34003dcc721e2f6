import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from negotiation.actions.messages import threads
from negotiation.actions.negotiating import offers
from negotiation.models import Membership
from negotiation.models.messages.inbox import Mail


@pytest.fixture
def inbox(client):
    def read(user, **query):
        client.force_login(user)
        return client.get("/inbox/", query, headers={"Accept-Language": "en"})

    return read


def kinds(page):
    return [change["notification"].event.kind for change in page.context["changes"]]


def test_it_says_what_awaits_and_what_changed_without_mail(cast, inbox):
    proposal = cast.shared()
    page = inbox(cast.direction)
    assert [step.url for step in page.context["awaiting"]] == [reverse("proposal", args=[proposal.pk])]
    assert kinds(page) == ["shared", "negotiation_opened"]
    assert page.context["unread_count"]() == 2
    assert not Mail.objects.exists()


def test_nobody_hears_of_their_own_acts_or_of_anothers_secrets(cast, inbox):
    threads.start_thread(actor=cast.management, proposal=cast.shared(), text="Margen interno")
    assert kinds(inbox(cast.management)) == kinds(inbox(cast.other_management)) == ["negotiation_opened"]
    assert kinds(inbox(cast.administration)) == kinds(inbox(cast.superuser)) == []


def test_a_rejection_shows_its_reason_as_text(cast, inbox):
    offers.reject(actor=cast.administration, offer=cast.offer(), reason="<b>Demasiado</b>")
    assert "&lt;b&gt;Demasiado" in inbox(cast.observer).text


def test_what_a_reader_may_no_longer_see_is_gone(cast, inbox, client):
    cast.shared()
    notification = cast.direction.notifications.first()
    Membership.objects.filter(user=cast.direction).update(hospital=cast.other_hospital)
    page = inbox(cast.direction)
    assert (kinds(page), page.context["unread_count"]()) == ([], 0)
    assert client.get(reverse("notification", args=[notification.pk])).status_code == 404


def test_opening_one_marks_it_and_leads_to_the_thread(cast, inbox, client):
    thread = threads.start_thread(actor=cast.management, proposal=cast.shared(), text="@direction ¿y esto?")
    change = inbox(cast.direction).context["changes"][0]
    address = reverse("notification", args=[change["notification"].pk])
    assert change["mentioned"]
    assert client.get(address).url == reverse("thread", args=[thread.pk])
    assert kinds(inbox(cast.direction, unread=1)) == ["shared", "negotiation_opened"]
    assert not inbox(cast.observer).context["changes"][0]["mentioned"]
    assert client.get(address).status_code == 404


def test_an_edit_reaches_only_whom_it_newly_mentions(cast, inbox):
    thread = threads.start_thread(actor=cast.management, proposal=cast.shared(), text="¿Y esto?")
    threads.edit_comment(actor=cast.management, comment=thread.comments.get(), text="¿Y esto, @observer?")
    assert [kinds(inbox(user))[0] for user in (cast.observer, cast.direction)] == [
        "comment_edited",
        "commented",
    ]


def test_marking_all_leaves_what_came_later(cast, inbox, client):
    newest = inbox(cast.direction).context["newest"]
    cast.shared()
    client.post("/inbox/read/", {"up_to": newest})
    assert kinds(inbox(cast.direction, unread=1)) == ["shared"]
    assert kinds(inbox(cast.observer, unread=1)) == ["shared", "negotiation_opened"]


def test_queries_do_not_grow_with_the_inbox(cast, client):
    client.force_login(cast.direction)
    counts = []
    for year in (2028, 2029, 2030):
        cast.shared(negotiation=cast.open(cast.hospital, year))
        with CaptureQueriesContext(connection) as queries:
            client.get("/inbox/")
        counts.append(len(queries))
    assert len(set(counts)) == 1
