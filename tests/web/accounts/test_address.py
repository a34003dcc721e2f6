import re

import pytest
from django.urls import reverse

from negotiation.actions.accounts import account, addresses
from negotiation.actions.messages import links, mail
from negotiation.models import User
from negotiation.wording.events import describe
from tests.actions.accounts.support import NEW
from tests.cast import PASSWORD, refused
from tests.guards.world import client_of


@pytest.fixture(autouse=True)
def by_mail(cast, settings):
    settings.MAIL_ENABLED = True


def address_of(user):
    return User.objects.get(pk=user.pk).email


def key_for(user, address):
    return links.address_link(user, address).partition("key=")[2]


def test_it_is_confirmed_at_the_new_address_and_announced_at_the_old(cast, mailoutbox):
    client, page = client_of(cast, "direction"), reverse("address_change")
    assert "password is wrong" in client.post(page, {"email": NEW, "password": "x"}).text
    client.post(page, {"email": "Nueva@Example.org", "password": PASSWORD})
    mail.deliver_due_mail()
    (letter,) = mailoutbox
    link = re.search(r"/accounts/address/confirm/\S+", letter.body)[0]
    assert (letter.to, NEW in client.get(link).text) == ([NEW], True)
    assert "is for another account" in client_of(cast, "management").post(link, follow=True).text
    assert address_of(cast.direction) == "direction@example.org"
    client.post(link)
    assert address_of(cast.direction) == NEW
    mail.deliver_due_mail()
    (warning,) = [letter for letter in mailoutbox if letter.to == ["direction@example.org"]]
    assert NEW in warning.body
    assert (
        describe(cast.management.notifications.first().event)
        == f"Direction changed their e-mail address to {NEW}."
    )
    assert "has been used" in client.post(link, follow=True).text


@pytest.mark.parametrize("end", ["time", "new password", "damage"])
def test_its_link_dies(cast, clock, end):
    key = key_for(cast.direction, NEW) + "z" * (end == "damage")
    if end == "time":
        clock(2 * 3600 + 1)
    elif end == "new password":
        account.change_password(actor=cast.direction, new_password="otra frase bastante larga")
    with refused("not_found"):
        addresses.confirm_change(actor=cast.direction, key=key)


def test_only_the_mailbox_learns_that_an_address_is_taken(cast):
    addresses.request_change(actor=cast.direction, email=cast.auditor.email)
    with refused("address_taken"):
        addresses.confirm_change(actor=cast.direction, key=key_for(cast.direction, cast.auditor.email))


def test_requests_that_are_refused(cast, settings):
    for _each in range(addresses.REQUESTS_PER_HOUR):
        addresses.request_change(actor=cast.direction, email=NEW)
    for actor, address in [
        (cast.direction, NEW),
        (cast.observer, cast.observer.email),
        (cast.observer, "a\nb"),
    ]:
        with refused("email"):
            addresses.request_change(actor=actor, email=address)
    settings.MAIL_ENABLED = False
    with refused("no_mail"):
        addresses.request_change(actor=cast.observer, email=NEW)
