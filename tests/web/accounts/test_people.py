import pytest
from django.db import connection
from django.test import Client
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from negotiation.actions.accounts import invitations
from negotiation.models import Hospital, Role
from negotiation.models.accounts.invitations import Invitation
from tests.cast import person


def browser(user):
    client = Client(headers={"Accept-Language": "en"})
    client.force_login(user)
    return client


def members(response):
    return {member.user.username for member in response.context["members"]}


def test_each_sees_the_people_of_their_own_place(cast):
    theirs = reverse("hospital_people", args=[cast.hospital.pk])
    assert members(browser(cast.observer).get("/people/")) == {"management", "direction", "observer"}
    assert members(browser(cast.auditor).get("/people/")) == {"administration", "auditor"}
    assert members(browser(cast.auditor).get(theirs)) == {"management", "direction", "observer"}
    assert browser(cast.other_management).get(theirs).status_code == 404
    assert "You belong to no hospital" in browser(cast.superuser).get("/people/").text


def test_a_hospital_learns_nothing_of_anothers_people(cast):
    before = browser(cast.management).get("/people/").context
    for hospital in (cast.other_hospital, None):
        invitations.invite(
            actor=cast.administration, hospital=hospital, email="a@example.org", role=Role.OBSERVER
        )
    after = browser(cast.management).get("/people/").context
    for part in ("places", "invitations", "history"):
        assert after[part] == before[part]
    assert after["unread_count"]() == 1


@pytest.mark.parametrize("by_mail", [True, False])
def test_only_the_inviter_sees_the_link_and_only_without_mail(cast, settings, by_mail):
    settings.MAIL_ENABLED, settings.SITE_URL = by_mail, "https://contratos.example"
    data = {"email": "nueva@example.org", "role": "observer"}
    page = browser(cast.management).post(
        reverse("hospital_invite", args=[cast.hospital.pk]), data, follow=True
    )
    assert ("https://contratos.example/accounts/invitation/?key=" in page.text) != by_mail
    for user in (cast.administration, cast.direction, person("deputy", Role.MANAGEMENT, cast.hospital)):
        text = browser(user).get(page.request["PATH_INFO"]).text
        assert "nueva@example.org" in text
        assert "?key=" not in text


def test_inviting_changing_and_removing_make_the_history(cast):
    client, member = browser(cast.management), cast.observer.memberships.get()
    client.post(
        reverse("hospital_invite", args=[cast.hospital.pk]), {"email": "a@example.org", "role": "observer"}
    )
    client.post(reverse("invitation_revoke", args=[Invitation.objects.get().pk]))
    client.post(reverse("member", args=[member.pk]), {"role": "medical_direction"})
    browser(cast.observer).post("/accounts/", {"name": "<i>Subdirección</i>"})
    page = client.post(reverse("member_remove", args=[member.pk]), follow=True)
    assert [sentence for _, sentence in page.context["history"]] == [
        "Management removed <i>Subdirección</i>, who had the role Medical direction.",
        "Observer now goes by the name <i>Subdirección</i>.",
        "Management changed the role of Observer from Observer to Medical direction.",
        "Management revoked the invitation to a@example.org.",
        "Management invited a@example.org, with the role Observer.",
    ]
    assert "<i>" not in page.text


def test_the_last_administrator_is_told_why_they_stay(cast):
    address = reverse("member_remove", args=[cast.administration.memberships.get().pk])
    assert "Invite a successor first" in browser(cast.administration).post(address).text


def test_a_hospital_that_cannot_sign_is_flagged(cast):
    cast.direction.memberships.get().delete()
    assert "Nobody has the role Medical direction" in browser(cast.management).get("/people/").text
    assert browser(cast.administration).get("/people/").text.count("Lacks a signatory") == 1


def test_queries_do_not_grow_with_people(cast):
    client, counts = browser(cast.administration), []
    for number in range(3):
        Hospital.objects.create(code=f"H{number}", name=f"Hospital {number}")
        person(f"extra{number}", Role.OBSERVER)
        invitations.invite(
            actor=cast.administration, hospital=None, email=f"{number}@example.org", role=Role.OBSERVER
        )
        with CaptureQueriesContext(connection) as queries:
            client.get("/people/")
        counts.append(len(queries))
    assert len(set(counts)) == 1
