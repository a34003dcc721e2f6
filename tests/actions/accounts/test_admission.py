from negotiation.access import accounts
from negotiation.actions.accounts import consents, invitations, people
from negotiation.models import Role
from negotiation.models.accounts.consents import SeatChange
from negotiation.models.messages.inbox import Notice
from tests.actions.accounts.support import invite, join, seat_of
from tests.cast import person, refused


def test_an_open_invitation_is_worth_nothing_once_its_sender_has_no_seat(cast):
    key = invite(cast.management, cast.hospital)
    assert invitations.invitation_for(key).invited_by == cast.management
    # Not through the action, which would close the invitation too.
    seat_of(cast.management).delete()
    with refused("not_found"):
        join(key)


def test_an_invitation_into_the_administration_needs_no_consent(cast):
    key = invite(cast.administration, None, role=Role.ADMINISTRATION)
    assert accounts.admits_at_once(invitations.invitation_for(key))
    seat = seat_of(join(key))
    assert (seat.hospital, seat.role) == (None, Role.ADMINISTRATION)


def test_a_username_in_use_is_drawn_again(cast, monkeypatch):
    person("ana.ruiz1007")
    key = invite(cast.management, cast.hospital)
    draws = iter([7, 8])
    monkeypatch.setattr(invitations.secrets, "randbelow", lambda bound: next(draws))
    assert join(key, name="Ana Ruiz").username == "ana.ruiz1008"


def test_a_refused_change_of_role_leaves_the_person_as_they_were(cast):
    change = people.change_membership(
        actor=cast.management, membership=seat_of(cast.observer), role=Role.MEDICAL_DIRECTION, office=""
    )
    consents.refuse(actor=cast.direction, change=change)
    cast.observer.refresh_from_db()
    assert (cast.observer.is_active, seat_of(cast.observer).role) == (True, Role.OBSERVER)
    assert not SeatChange.objects.exists()
    assert not Notice.objects.filter(user=cast.observer).exists()
