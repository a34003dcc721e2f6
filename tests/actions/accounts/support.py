"""Short ways to bring someone to a hospital's door."""

import threading

from django.db import connection

from negotiation.actions.accounts import invitations
from negotiation.actions.messages import links
from negotiation.errors import DomainError
from negotiation.models import Role
from tests.cast import PASSWORD

NEW = "nueva@example.org"


def invite(actor, hospital, email=NEW, role=Role.OBSERVER, **fields):
    """Returns the link's key."""
    return links.invitation_key(
        invitations.invite(actor=actor, hospital=hospital, email=email, role=role, **fields)
    )


def join(key, name="Intervención Delegada", password=PASSWORD):
    return invitations.accept_as_newcomer(key=key, name=name, password=password)


def arrive(inviter, hospital, role, *, through=None, email=NEW, **fields):
    """The change that awaits consent once the link is taken up. `through` passes a nomination's link on."""
    invitation = invitations.invite(actor=inviter, hospital=hospital, email=email, role=role, **fields)
    if through:
        invitation = invitations.pass_on(actor=through, invitation=invitation)
    return join(links.invitation_key(invitation), name="Nueva").seat_changes.get()


def seat_of(user):
    return user.memberships.get()


def together(*acts):
    """Runs the acts in threads that start at once. Returns how each ended."""
    start, outcomes = threading.Barrier(len(acts)), []

    def run(act):
        start.wait()
        try:
            act()
            outcomes.append("done")
        except DomainError:
            outcomes.append("refused")
        finally:
            connection.close()

    threads = [threading.Thread(target=run, args=[act]) for act in acts]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    return sorted(outcomes)
