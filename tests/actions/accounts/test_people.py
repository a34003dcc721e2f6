import pytest

from negotiation import access
from negotiation.actions.accounts import consents, invitations, people, tokens
from negotiation.actions.messages import links
from negotiation.errors import Conflict, Forbidden, Invalid, NotFound
from negotiation.models import Event, Membership, Role
from negotiation.wording.events import describe
from tests.actions.accounts.support import together
from tests.cast import PASSWORD, person


def remove(actor, user, **place):
    people.remove_member(actor=actor, membership=user.memberships.get(**place))


def test_the_first_administrator_is_made_once(db):
    user = people.create_first_administrator(username="servicio", name="Dirección General", password=PASSWORD)
    assert access.seats(user).administration.role == Role.ADMINISTRATION
    assert not user.is_superuser
    assert describe(Event.objects.get()) == "Dirección General became the Administration's first user."
    with pytest.raises(Conflict):
        people.create_first_administrator(username="otro", name="Otro", password=PASSWORD)


@pytest.mark.parametrize(
    "fault", [{"username": "a b"}, {"username": ""}, {"password": "corta"}, {"email": "x"}]
)
def test_a_faulty_first_administrator_is_refused(db, fault):
    with pytest.raises(Invalid) as caught:
        people.create_first_administrator(**{"username": "a", "name": "A", "password": PASSWORD} | fault)
    assert {problem.path for problem in caught.value.problems} == set(fault)


def test_removal_ends_sessions_and_tokens_and_keeps_the_name(cast, client):
    client.force_login(cast.direction)
    _, secret = tokens.issue_token(actor=cast.direction, name="Script")
    shared = cast.shared(cast.direction)
    remove(cast.management, cast.direction)
    assert client.get("/accounts/", headers={"Accept-Language": "en"}).status_code == 302
    assert not client.login(username="direction", password=PASSWORD)
    assert tokens.user_for_token(secret) is None
    with pytest.raises(Forbidden):
        tokens.issue_token(actor=cast.direction, name="Again")
    assert str(access.get_proposal(cast.management, shared.pk).author) == "Direction"
    history = [describe(event) for event in access.events(cast.management)]
    assert history[0] == "Management removed Direction, who had the role Medical direction."
    assert history[1].startswith("Direction shared")


def test_removal_from_one_hospital_leaves_the_other(cast):
    Membership.objects.create(user=cast.direction, hospital=cast.other_hospital, role=Role.OBSERVER)
    _, secret = tokens.issue_token(actor=cast.direction, name="Script")
    remove(cast.management, cast.direction, hospital=cast.hospital)
    assert list(access.visible_hospitals(tokens.user_for_token(secret))) == [cast.other_hospital]


def test_a_removed_person_can_be_invited_again(cast, settings):
    settings.MAIL_ENABLED = True
    draft = cast.draft(cast.direction)
    remove(cast.management, cast.direction)
    again = invitations.invite(
        actor=cast.management, hospital=cast.hospital, email=cast.direction.email, role=Role.MEDICAL_DIRECTION
    )
    user = invitations.accept_as_newcomer(
        key=links.invitation_key(again), name="Direction", password=PASSWORD
    )
    consents.consent(actor=cast.administration, change=user.seat_changes.get())
    assert access.get_proposal(user, draft.pk) == draft


@pytest.mark.parametrize(
    ("actor", "target", "error"),
    [
        ("direction", "observer", Forbidden),
        ("auditor", "observer", Forbidden),
        ("administration", "observer", Forbidden),
        ("other_management", "observer", NotFound),
        ("management", "auditor", NotFound),
        ("superuser", "observer", NotFound),
    ],
)
def test_only_those_who_manage_a_place_change_its_people(cast, actor, target, error):
    arguments = {"actor": getattr(cast, actor), "membership": getattr(cast, target).memberships.get()}
    with pytest.raises(error):
        people.remove_member(**arguments)
    with pytest.raises(error):
        people.change_membership(**arguments, role=Role.OBSERVER, office="Intervención")


def test_changes_of_role_and_office_are_recorded_once(cast):
    for office in ("Subdirección", "Subdirección", ""):
        membership = cast.direction.memberships.get()
        people.change_membership(
            actor=cast.management, membership=membership, role=Role.OBSERVER, office=office
        )
    assert access.seat_at(cast.direction, cast.hospital).role == Role.OBSERVER
    assert sorted(describe(event) for event in access.events(cast.direction).filter(negotiation=None)) == [
        "Management changed the office of Direction to “Subdirección”.",
        "Management changed the role of Direction from Medical direction to Observer.",
        "Management left the office of Direction blank.",
    ]
    assert not access.events(cast.other_management).filter(negotiation=None).exists()


def test_the_last_administrator_stays(cast):
    membership = cast.administration.memberships.get()
    with pytest.raises(Conflict):
        people.remove_member(actor=cast.administration, membership=membership)
    with pytest.raises(Invalid):
        people.change_membership(
            actor=cast.administration, membership=membership, role=Role.OBSERVER, office=""
        )
    person("successor", Role.ADMINISTRATION)
    people.remove_member(actor=cast.administration, membership=membership)
    assert access.seats(cast.administration).administration is None


@pytest.mark.both_databases
def test_two_administrators_leaving_at_once_leave_one(transactional_db):
    staying = person("first", Role.ADMINISTRATION)
    for number in range(5):
        pair = [staying, person(f"next{number}", Role.ADMINISTRATION)]
        assert together(*(lambda user=user: remove(user, user) for user in pair)) == ["done", "refused"]
        staying = Membership.objects.get().user


@pytest.mark.both_databases
@pytest.mark.parametrize("places", ["both sides", "one link twice"])
def test_of_two_acceptances_at_once_one_is_refused(transactional_db, cast, places):
    region = (cast.administration, None)
    for number in range(4):
        email = f"guest{number}@example.org"
        sent = [
            invitations.invite(actor=actor, hospital=hospital, email=email, role=Role.OBSERVER)
            for actor, hospital in [
                region,
                (cast.management, cast.hospital) if places == "both sides" else region,
            ]
        ]
        acts = [
            lambda key=key: invitations.accept_as_newcomer(key=key, name="Guest", password=PASSWORD)
            for key in map(links.invitation_key, sent)
        ]
        assert together(*acts) == ["done", "refused"]
        assert Membership.objects.filter(user__email=email).count() == 1
