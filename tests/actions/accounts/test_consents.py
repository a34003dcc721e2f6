"""A hospital keeps its own door."""

from io import StringIO

import pytest
from django.core.management import call_command

from negotiation import access
from negotiation.access import accounts
from negotiation.actions.accounts import consents, invitations, operator, people, tokens
from negotiation.actions.messages import links, mail
from negotiation.models import Event, Hospital, Membership, Role, User
from negotiation.models.accounts.consents import SeatChange
from negotiation.models.accounts.invitations import Invitation
from negotiation.models.accounts.people import Preferences
from negotiation.operations import installation
from negotiation.operations.refusal import Refusal
from negotiation.wording.events import describe
from tests.actions.accounts.support import NEW, arrive, invite, join, seat_of, together
from tests.cast import person, refused
from tests.splits import newcomer

MANAGEMENT, DIRECTION, OBSERVER = Role.MANAGEMENT, Role.MEDICAL_DIRECTION, Role.OBSERVER


@pytest.fixture
def by_mail(settings):
    settings.MAIL_ENABLED = True


@pytest.fixture
def empty(cast):
    return Hospital.objects.create(code="NUE", name="Hospital Nuevo")


def asked(change):
    """Who is told that it awaits them. Nobody else can give the consent."""
    users = {user for user in User.objects.all() if change in accounts.awaiting_consent(user)}
    for other in set(User.objects.all()) - users:
        with refused("forbidden" if change in accounts.seat_changes(other) else "not_found"):
            consents.consent(actor=other, change=change)
    return {user.username for user in users}


def role_of(user, hospital):
    seat = access.seats(user).hospitals.get(hospital.pk)
    return seat and seat.role


def suspend(cast, *users):
    for user in users:
        people.suspend(actor=cast.administration, membership=seat_of(user))


def test_the_administration_brings_in_the_first_manager_and_nobody_else(cast, empty):
    with refused("role"):
        invite(cast.administration, empty, role=DIRECTION)
    first, second = (invite(cast.administration, empty, f"{n}@example.org", MANAGEMENT) for n in "ab")
    manager = join(first)
    assert role_of(manager, empty) == MANAGEMENT
    with refused("not_found"):
        join(second)
    assert invitations.link_to_copy(cast.administration, Invitation.objects.get(closed_at=None)) == ""
    people.remove_member(actor=manager, membership=seat_of(manager))
    with refused("not_found"):
        join(invite(cast.administration, empty, role=MANAGEMENT))


@pytest.mark.parametrize("role", [MANAGEMENT, DIRECTION, OBSERVER])
def test_a_nominee_sees_nothing_until_the_hospital_confirms(cast, by_mail, role):
    cast.shared()
    change = arrive(cast.administration, cast.hospital, role, office="Cargo")
    user = change.user
    assert not (access.proposals(user) or access.events(user) or access.visible_hospitals(user))
    assert asked(change) == {"management", "direction"}
    assert consents.consent(actor=cast.direction, change=change)
    assert (role_of(user, cast.hospital), seat_of(user).office) == (role, "Cargo")
    with refused("not_found"):
        consents.consent(actor=cast.management, change=change)


@pytest.mark.parametrize("role", [MANAGEMENT, DIRECTION])
@pytest.mark.parametrize("way", ["invitation", "through observer"])
def test_a_manager_makes_no_signer_without_the_other_role(cast, role, way):
    person("deputy", MANAGEMENT, cast.hospital)
    if way == "invitation":
        change = arrive(cast.management, cast.hospital, role)
    else:
        alias = seat_of(join(invite(cast.management, cast.hospital)))
        change = people.change_membership(actor=cast.management, membership=alias, role=role, office="")
    assert role_of(change.user, cast.hospital) in (None, OBSERVER)
    assert asked(change) == {"direction"}
    suspend(cast, cast.direction)
    assert asked(change) == set()
    people.remove_member(actor=cast.management, membership=seat_of(cast.direction))
    assert asked(change) == {"administration"}
    consents.consent(actor=cast.administration, change=change)
    assert role_of(change.user, cast.hospital) == role


def test_consent_is_to_the_terms_that_were_shown(cast):
    def propose(role):
        membership = seat_of(cast.observer)
        return people.change_membership(actor=cast.management, membership=membership, role=role, office="")

    shown = propose(MANAGEMENT)
    assert propose(MANAGEMENT) == shown
    propose(DIRECTION)
    with refused("not_found"):
        consents.consent(actor=cast.direction, change=shown)


def test_with_no_mail_a_nomination_s_link_goes_to_one_of_the_hospital_s_signers(cast):
    """A link that the Administration copied under the first release is this one."""
    nomination = invitations.invite(
        actor=cast.administration, hospital=cast.hospital, email=NEW, role=OBSERVER
    )
    assert not any(invitations.link_to_copy(user, nomination) for user in User.objects.all())
    assert [user for user in User.objects.order_by("pk") if accounts.awaiting_passing_on(user)] == [
        cast.management,
        cast.direction,
    ]
    for actor in (cast.administration, cast.observer):
        with refused("forbidden"):
            invitations.pass_on(actor=actor, invitation=nomination)
    passed = invitations.pass_on(actor=cast.direction, invitation=nomination)
    with refused("no_link_to_take"):
        invitations.pass_on(actor=cast.management, invitation=passed)
    with refused("not_found"):
        join(links.invitation_key(nomination))
    assert [user for user in User.objects.all() if invitations.link_to_copy(user, passed)] == [cast.direction]
    assert asked(join(links.invitation_key(passed)).seat_changes.get()) == {"management", "direction"}


def test_whoever_held_the_link_cannot_vouch_for_a_signer(cast):
    change = arrive(cast.administration, cast.hospital, DIRECTION, through=cast.management)
    assert asked(change) == {"direction"}


def test_nor_can_they_after_changing_role(cast):
    change = arrive(cast.administration, cast.hospital, DIRECTION, through=cast.direction)
    move = people.change_membership(
        actor=cast.management, membership=seat_of(cast.direction), role=MANAGEMENT, office=""
    )
    consents.consent(actor=cast.direction, change=move)
    with refused("not_found"):
        consents.consent(actor=cast.direction, change=change)
    assert not User.objects.get(email=NEW).is_active


def test_with_no_mail_a_suspended_manager_is_replaced_by_two_parties(cast):
    suspend(cast, cast.management)
    old = seat_of(cast.management)
    change = arrive(cast.administration, cast.hospital, MANAGEMENT, through=cast.direction, replaces=old)
    assert asked(change) == {"direction"}
    assert not consents.consent(actor=cast.direction, change=change)
    assert role_of(change.user, cast.hospital) is None
    assert asked(change) == {"administration"}
    assert consents.consent(actor=cast.administration, change=change)
    assert [seat.user for seat in cast.hospital.memberships.filter(role=MANAGEMENT)] == [change.user]
    assert [by["name"] for by in seat_of(change.user).admission["by"]] == ["Direction", "Administration"]


def test_only_the_administration_nominates_a_replacement_and_only_within_the_hospital(cast):
    with refused("forbidden"):
        invite(cast.management, cast.hospital, replaces=seat_of(cast.direction))
    with refused("not_found"):
        invite(cast.administration, cast.hospital, replaces=seat_of(cast.other_direction))


def nominate_successor(cast, leaving, successor):
    return people.nominate_successor(
        actor=cast.administration, membership=seat_of(leaving), successor=seat_of(successor), office="Titular"
    )


def test_a_successor_from_inside_is_not_vouched_for_by_whoever_let_them_in(cast):
    assert asked(nominate_successor(cast, cast.management, cast.observer)) == {"direction"}
    change = arrive(cast.administration, cast.hospital, OBSERVER, through=cast.direction)
    consents.consent(actor=cast.direction, change=change)
    promotion = nominate_successor(cast, cast.management, change.user)
    assert not consents.consent(actor=cast.direction, change=promotion)
    consents.consent(actor=cast.administration, change=promotion)
    assert (role_of(change.user, cast.hospital), seat_of(change.user).office) == (MANAGEMENT, "Titular")
    assert role_of(cast.management, cast.hospital) is None


def test_a_signer_can_succeed_the_other(cast):
    with refused("email"):
        nominate_successor(cast, cast.management, cast.management)
    with refused("not_found"):
        nominate_successor(cast, cast.management, cast.other_direction)
    assert asked(nominate_successor(cast, cast.management, cast.direction)) == {"management", "direction"}


def test_a_removal_is_the_hospital_s_to_confirm(cast):
    change = people.nominate_removal(actor=cast.administration, membership=seat_of(cast.management))
    assert role_of(cast.management, cast.hospital) == MANAGEMENT
    suspend(cast, cast.management)
    assert asked(change) == {"direction"}
    consents.consent(actor=cast.direction, change=change)
    assert not cast.management.memberships.exists()


@pytest.mark.parametrize(
    ("inviter", "may"),
    [
        ("administration", {"administration", "management", "direction"}),
        ("management", {"management", "direction"}),
    ],
)
def test_who_may_refuse_an_arrival(cast, by_mail, inviter, may):
    for number, who in enumerate(["administration", "auditor", "management", "direction", "observer"]):
        change = arrive(getattr(cast, inviter), cast.hospital, DIRECTION, email=f"{number}@example.org")
        if who in may:
            consents.refuse(actor=getattr(cast, who), change=change)
        else:
            with refused("forbidden"):
                consents.refuse(actor=getattr(cast, who), change=change)
        assert User.objects.get(pk=change.user_id).is_active == (who not in may)


def test_the_administration_cannot_undo_the_hospital_s_invitations_but_the_hospital_refuses_its(cast):
    invite(cast.management, cast.hospital)
    for actor in (cast.administration, cast.direction):
        with refused("forbidden"):
            invitations.revoke_invitation(actor=actor, invitation=Invitation.objects.get())
    with refused("email"):
        invite(cast.administration, cast.hospital)
    nomination = invitations.invite(
        actor=cast.administration, hospital=cast.hospital, email="b@example.org", role=OBSERVER
    )
    invitations.revoke_invitation(actor=cast.direction, invitation=nomination)
    assert (
        describe(cast.administration.notifications.first().event)
        == "Direction refused the nomination of b@example.org."
    )


def test_someone_who_joined_the_administration_meanwhile_is_not_admitted(cast):
    change = arrive(cast.management, cast.hospital, DIRECTION)
    invitations.accept(actor=change.user, key=invite(cast.administration, None))
    with refused("cannot_join"):
        consents.consent(actor=cast.direction, change=change)


def test_a_token_made_before_the_consent_does_not_get_the_role(cast):
    change = arrive(cast.management, cast.hospital, DIRECTION)
    _, secret = tokens.issue_token(actor=change.user, name="Kept")
    consents.consent(actor=cast.direction, change=change)
    assert tokens.user_for_token(secret) is None


def test_nor_does_one_get_a_role_that_needs_no_consent(cast):
    _, secret = tokens.issue_token(actor=cast.observer, name="Kept")
    invitations.accept(
        actor=cast.observer, key=invite(cast.administration, newcomer(), cast.observer.email, MANAGEMENT)
    )
    assert tokens.user_for_token(secret) is None

    _, secret = tokens.issue_token(actor=cast.observer, name="Kept")
    suspend(cast, cast.management, cast.direction)
    operator.promote(hospital=cast.hospital, username="observer", role=DIRECTION)
    assert tokens.user_for_token(secret) is None


def test_suspension_shuts_one_hospital_until_it_is_lifted(cast):
    seat = seat_of(cast.direction)
    Membership.objects.create(user=cast.direction, hospital=cast.other_hospital, role=OBSERVER)
    for actor in (cast.management, cast.auditor):
        with refused("forbidden"):
            people.suspend(actor=actor, membership=seat)
    for _twice in range(2):
        people.suspend(actor=cast.administration, membership=seat)
    assert list(access.visible_hospitals(cast.direction)) == [cast.other_hospital]
    assert cast.direction not in access.readers(cast.hospital.pk, "both")
    with refused("forbidden"):
        people.lift_suspension(actor=cast.management, membership=seat)
    for _twice in range(2):
        people.lift_suspension(actor=cast.administration, membership=seat)
    assert role_of(cast.direction, cast.hospital) == DIRECTION
    assert [notice.event.kind for notice in cast.direction.notices.all()] == [
        "member_suspended",
        "suspension_lifted",
    ]


@pytest.mark.parametrize("act", ["suspended", "removed", "changed the role of"])
@pytest.mark.parametrize("wants_mail", [True, False])
def test_whoever_loses_a_seat_is_told_once_by_mail(cast, by_mail, mailoutbox, act, wants_mail):
    Preferences.objects.create(user=cast.direction, wants_mail=wants_mail, browser_language="en")
    seat = seat_of(cast.direction)
    if act == "suspended":
        suspend(cast, cast.management, cast.observer, cast.direction)
    elif act == "removed":
        people.remove_member(actor=cast.management, membership=seat)
    else:
        people.change_membership(actor=cast.management, membership=seat, role=OBSERVER, office="")
    mail.deliver_due_mail()
    (letter,) = [letter for letter in mailoutbox if letter.to == [cast.direction.email]]
    assert f"{act} Direction" in letter.body


def admit(*arguments):
    out = StringIO()
    call_command("admit", *arguments, stdout=out)
    return out.getvalue()


def test_with_nobody_left_only_the_server_s_operator_lets_someone_in(cast, by_mail, monkeypatch):
    monkeypatch.setattr(installation, "require_ready", lambda: None)
    with pytest.raises(Refusal, match="has a signer"):
        admit("COM", NEW)
    suspend(cast, cast.management, cast.direction)
    assert asked(arrive(cast.administration, cast.hospital, MANAGEMENT, email="alias@example.org")) == set()
    for arguments, cause in [
        (["XXX", NEW], "No hospital"),
        (["COM", "observer@example.org"], "already here"),
        (["COM", "management"], "Nobody with access"),
    ]:
        with pytest.raises(Refusal, match=cause):
            admit(*arguments)
    first, second = (admit("COM", address).split("key=")[1].strip() for address in (NEW, "b@example.org"))
    manager = join(first)
    assert role_of(manager, cast.hospital) == MANAGEMENT
    assert asked(join(second).seat_changes.get()) == {manager.username}
    history = [describe(event) for event in access.events(cast.administration)]
    assert (
        f"With nobody left to consent, the server's operator invited {NEW}, with the role Management."
        in history
    )


def test_the_operator_can_promote_an_observer(cast):
    suspend(cast, cast.management, cast.direction)
    with refused("role"):
        operator.promote(hospital=cast.hospital, username="observer", role=OBSERVER)
    operator.promote(hospital=cast.hospital, username="Observer", role=DIRECTION)
    assert role_of(cast.observer, cast.hospital) == DIRECTION
    assert Event.objects.filter(kind="operator_promoted", actor=None).count() == 1


@pytest.mark.both_databases
def test_of_a_consent_and_a_refusal_at_once_one_counts(transactional_db, cast):
    for number in range(3):
        change = arrive(cast.management, cast.hospital, MANAGEMENT, email=f"{number}@example.org")
        answers = [
            lambda change=change: consents.consent(actor=cast.direction, change=change),
            lambda change=change: consents.refuse(actor=cast.management, change=change),
        ]
        assert together(*answers) == ["done", "refused"]
        user = User.objects.get(pk=change.user_id)
        assert user.is_active == user.memberships.exists()
    assert not SeatChange.objects.exists()
