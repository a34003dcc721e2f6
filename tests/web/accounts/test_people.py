import pytest
from django.db import connection
from django.test import Client
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from negotiation.actions.accounts import invitations, people
from negotiation.models import Hospital, Membership, Role
from negotiation.models.accounts.invitations import Invitation
from tests.actions.accounts.support import arrive
from tests.cast import PASSWORD, person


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
    browser(cast.direction).post(
        reverse("consent", args=[cast.observer.seat_changes.get().pk]), {"checked": "on"}
    )
    browser(cast.observer).post("/accounts/", {"name": "<i>Subdirección</i>"})
    page = client.post(reverse("member_remove", args=[member.pk]), follow=True)
    assert [sentence for _, sentence in page.context["history"]] == [
        "Management removed <i>Subdirección</i>, who had the role Medical direction.",
        "Observer now goes by the name <i>Subdirección</i>.",
        "Direction consented to moving Observer from the role Observer to Medical direction.",
        "Management proposed Observer for the role Medical direction. This awaits consent.",
        "Management revoked the invitation to a@example.org.",
        "Management invited a@example.org, with the role Observer.",
    ]
    assert "<i>" not in page.text


def test_the_last_administrator_is_told_why_they_stay(cast):
    address = reverse("member_remove", args=[cast.administration.memberships.get().pk])
    assert "Invite a successor first" in browser(cast.administration).post(address).text


def test_a_hospital_that_cannot_sign_is_flagged(cast):
    cast.direction.memberships.get().delete()
    assert "Nobody can act in the role Medical direction" in browser(cast.management).get("/people/").text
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


@pytest.mark.parametrize(
    ("actor", "page", "data", "told"),
    [
        ("administration", "member_suspend", {}, "Administration suspended Direction"),
        ("management", "member_remove", {}, "Management removed Direction"),
        ("management", "member", {"role": "observer"}, "Management changed the role of Direction"),
    ],
)
def test_whoever_loses_a_seat_is_told_at_their_next_log_in(cast, log_in, actor, page, data, told):
    def next_page(password):
        response = log_in("direction", password)
        return response.client.get("/accounts/", follow=True).text + response.text

    browser(getattr(cast, actor)).post(reverse(page, args=[cast.direction.memberships.get().pk]), data)
    assert [told in next_page(password) for password in ("wrong", PASSWORD, PASSWORD)] == [False, True, False]


def test_the_administration_s_pages_only_nominate(cast):
    client, member = browser(cast.administration), cast.management.memberships.get()
    client.post(reverse("member_remove", args=[member.pk]))
    for address in ("observer@example.org", "nueva@example.org"):
        page = client.post(
            reverse("member_replace", args=[member.pk]), {"email": address, "role": "management"}, follow=True
        )
    assert members(page) == {"management", "direction", "observer"}
    assert "?key=" not in page.text
    inbox = browser(cast.direction).get("/inbox/")
    for task in [
        "Remove Management, who has the role Management.",
        "Give Observer the role Management. With that, Management leaves.",
        "The Administration nominates nueva@example.org. Pass the link on, or refuse.",
    ]:
        assert task in inbox.text


def test_consent_asks_for_a_check_with_the_person(cast):
    change = arrive(cast.management, cast.hospital, Role.MANAGEMENT)
    page = browser(cast.direction).post(reverse("consent", args=[change.pk]))
    assert change.user.username in page.text
    assert "Check with the person first" in page.text
    assert not change.user.memberships.exists()


def test_a_signer_who_confirms_their_own_removal_lands_on_a_page(cast):
    Membership.objects.create(user=cast.direction, hospital=cast.other_hospital, role=Role.OBSERVER)
    change = people.nominate_removal(
        actor=cast.administration, membership=cast.direction.memberships.get(hospital=cast.hospital)
    )
    assert browser(cast.direction).post(reverse("consent", args=[change.pk]), follow=True).status_code == 200


@pytest.mark.both_databases
@pytest.mark.parametrize(("page", "act"), [("member_remove", "removed"), ("member", "changed the role of")])
def test_the_administration_is_shown_who_made_the_vacancy_however_it_is_buried(cast, page, act):
    browser(cast.management).post(
        reverse(page, args=[cast.direction.memberships.get().pk]), {"role": "observer"}
    )
    for number in range(10):
        membership = cast.observer.memberships.get()
        people.change_membership(
            actor=cast.management, membership=membership, role="observer", office=str(number)
        )
    change = arrive(cast.management, cast.hospital, Role.MEDICAL_DIRECTION)
    assert (
        f"Management {act} Direction"
        in browser(cast.administration).get(reverse("consent", args=[change.pk])).text
    )


def test_the_last_signer_is_warned_before_leaving_and_then_no_nomination_is_promised(cast):
    own, warning = cast.management.memberships.get(), "No signer would be left"
    address = f"/people/members/{own.pk}/remove/"
    assert warning not in browser(cast.management).get(address).text
    people.suspend(actor=cast.administration, membership=cast.direction.memberships.get())
    assert warning in browser(cast.management).get(address).text

    people.suspend(actor=cast.administration, membership=own)
    nominee = {"email": "new@example.org", "role": Role.MANAGEMENT, "language": "es"}
    address = f"/people/hospitals/{cast.hospital.pk}/invite/"
    page = browser(cast.administration).post(address, nominee, follow=True)
    assert "Nobody at this hospital can confirm new@example.org" in page.text


def test_the_nomination_of_a_successor_says_who_would_go(cast):
    manager, observer = (user.memberships.get() for user in (cast.management, cast.observer))
    people.nominate_successor(actor=cast.administration, membership=manager, successor=observer, office="")

    [(_moment, latest), *_] = browser(cast.management).get("/people/").context["history"]

    assert f"proposed that {cast.observer} replace {cast.management}" in latest
