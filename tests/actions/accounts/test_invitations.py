from datetime import timedelta

import pytest
from django.utils import timezone

from negotiation.actions.accounts import invitations, people
from negotiation.errors import Conflict, Forbidden, Invalid, NotFound
from negotiation.models import Event, Membership, Role, User
from negotiation.models.accounts.invitations import Invitation
from tests.actions.accounts.support import NEW, invite, join
from tests.cast import PASSWORD, person


def test_an_invitation_gives_its_role_once(cast):
    key = invite(cast.management, cast.hospital, " Nueva@Example.org", office="Intervención")
    user = join(key)
    assert list(user.memberships.values_list("hospital", "role", "office")) == [
        (cast.hospital.pk, "observer", "Intervención")
    ]
    assert (user.email, user.username[:-4]) == (NEW, "intervencion.delegada")
    assert user.check_password(PASSWORD)
    with pytest.raises(NotFound):
        join(key)


def test_the_table_does_not_hold_the_key(cast):
    key = invite(cast.management, cast.hospital)
    assert key.partition(".")[2] not in str([*Invitation.objects.values(), *Event.objects.values()])


@pytest.mark.parametrize(
    "end", ["expired", "revoked", "replaced", "inviter removed", "inviter suspended", "inviter demoted"]
)
def test_an_invitation_dies(cast, end):
    key = invite(cast.management, cast.hospital)
    inviter, deputy = cast.management.memberships.get(), person("deputy", Role.MANAGEMENT, cast.hospital)
    if end == "expired":
        Invitation.objects.update(expires_at=timezone.now() - timedelta(seconds=1))
    elif end == "revoked":
        invitations.revoke_invitation(actor=deputy, invitation=Invitation.objects.get())
    elif end == "replaced":
        invite(cast.management, cast.hospital, role=Role.MEDICAL_DIRECTION)
    elif end == "inviter removed":
        people.remove_member(actor=deputy, membership=inviter)
    elif end == "inviter suspended":
        people.suspend(actor=cast.administration, membership=inviter)
        people.lift_suspension(actor=cast.administration, membership=inviter)
    else:
        people.change_membership(actor=deputy, membership=inviter, role=Role.OBSERVER, office="")
        cast.management.memberships.update(role=Role.MANAGEMENT)
    with pytest.raises(NotFound):
        join(key)


def test_removing_an_administrator_kills_their_invitations_into_hospitals(cast, settings):
    settings.MAIL_ENABLED = True
    key = invite(cast.administration, cast.hospital)
    people.remove_member(
        actor=person("successor", Role.ADMINISTRATION), membership=cast.administration.memberships.get()
    )
    with pytest.raises(NotFound):
        join(key)


@pytest.mark.parametrize(
    "mangle", [lambda key: key[:-1], lambda key: key.partition(".")[0], lambda key: "\ud800.\0"]
)
def test_a_damaged_key_opens_nothing(cast, mangle):
    with pytest.raises(NotFound):
        join(mangle(invite(cast.management, cast.hospital)))


def test_a_double_click_invites_once(cast):
    assert invite(cast.management, cast.hospital) == invite(cast.management, cast.hospital)
    assert Event.objects.filter(kind="invited").count() == 1


def test_who_may_invite_where(cast):
    def outcome(actor, hospital):
        try:
            invite(actor, hospital, f"guest.{actor.username}@example.org")
        except (Forbidden, NotFound) as error:
            return error.code
        return "ok"

    assert {
        user.username: (outcome(user, cast.hospital), outcome(user, None)) for user in User.objects.all()
    } == {
        "administration": ("ok", "ok"),
        "auditor": ("forbidden", "forbidden"),
        "management": ("ok", "not_found"),
        "direction": ("forbidden", "not_found"),
        "observer": ("forbidden", "not_found"),
        "other_management": ("not_found", "not_found"),
        "other_direction": ("not_found", "not_found"),
        "superuser": ("not_found", "not_found"),
    }


@pytest.mark.parametrize(
    ("fields", "path"),
    [
        ({"role": Role.ADMINISTRATION}, "role"),
        ({"email": "direction@EXAMPLE.org"}, "email"),
        ({"email": "a@example.org\nBcc: b@example.org"}, "email"),
        ({"email": "=?utf-8?q?a?=@example.org"}, "email"),
        ({"email": "a" * 300 + "@example.org"}, "email"),
        ({"office": "\ud800"}, "office"),
        ({"language": "fr"}, "language"),
    ],
)
def test_faulty_invitations_are_refused(cast, fields, path):
    with pytest.raises(Invalid) as caught:
        invite(cast.management, cast.hospital, **fields)
    assert [problem.path for problem in caught.value.problems] == [path]


def test_a_weak_password_does_not_spend_the_invitation(cast):
    key = invite(cast.management, cast.hospital)
    with pytest.raises(Invalid):
        join(key, password="123456789012")
    assert join(key, name="院長").username.startswith("user")


def test_a_person_of_another_hospital_accepts_with_their_account(cast):
    key = invite(cast.management, cast.hospital, cast.other_direction.email)
    with pytest.raises(Conflict, match="another address"):
        invitations.accept(actor=cast.other_management, key=key)
    invitations.accept(actor=cast.other_direction, key=key)
    assert cast.other_direction.memberships.count() == 2


def test_a_copied_link_never_touches_the_account_with_that_address(cast):
    before = User.objects.values().get(pk=cast.other_direction.pk)
    newcomer = join(
        invite(cast.management, cast.hospital, before["email"]), password="a password of their own"
    )
    assert newcomer != cast.other_direction
    assert [membership.hospital for membership in newcomer.memberships.all()] == [cast.hospital]
    assert User.objects.values().get(pk=cast.other_direction.pk) == before


def test_a_mailed_link_makes_no_second_account(cast, settings):
    settings.MAIL_ENABLED = True
    with pytest.raises(Conflict, match="Log in to accept"):
        join(invite(cast.management, cast.hospital, cast.other_direction.email))


@pytest.mark.parametrize("into_hospital_first", [True, False])
def test_an_old_invitation_cannot_put_a_person_on_both_sides(cast, into_hospital_first):
    keys = [invite(cast.management, cast.hospital), invite(cast.administration, None)]
    first, second = keys if into_hospital_first else reversed(keys)
    user = join(first)
    with pytest.raises(Conflict, match="both sides"):
        invitations.accept(actor=user, key=second)
    with pytest.raises(Conflict, match="both sides"):
        join(second)
    assert Membership.objects.filter(user__email=NEW).count() == User.objects.filter(email=NEW).count() == 1


def test_the_administration_is_told_at_once_of_the_other_side(cast):
    for hospital, email in [(cast.hospital, cast.auditor.email), (None, cast.direction.email)]:
        with pytest.raises(Invalid, match="both in the Administration"):
            invite(cast.administration, hospital, email)


def test_what_the_administration_does_in_a_hospital_is_announced_there(cast, settings):
    settings.MAIL_ENABLED = True
    join(invite(cast.administration, cast.hospital))
    for kind in ("nominated", "arrival_proposed"):
        told = Event.objects.get(kind=kind).notifications.values_list("user__username", flat=True)
        assert set(told) >= {"management", "direction", "observer"}


def test_invitations_are_limited_per_day(cast, monkeypatch):
    monkeypatch.setattr(invitations, "MAX_PER_DAY", 1)
    invite(cast.management, cast.hospital)
    with pytest.raises(Conflict):
        invite(cast.management, cast.hospital, "otra@example.org")
