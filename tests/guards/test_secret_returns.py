"""Until management sends a return, nobody but the hospital's two keepers can tell that it is under way."""

from django.core import mail

from negotiation.actions.follow_up import returns
from negotiation.actions.messages import threads
from negotiation.actions.messages.mail import deliver_due_mail
from tests.actions.follow_up.test_files import MIXED, drafted, read
from tests.actions.hospitals.imports.support import work
from tests.guards.reading import all_of
from tests.guards.test_secrets import comparable, slow_clock  # noqa: F401
from tests.guards.world import World, client_of
from tests.returns import send_months, signed_year


def test_preparing_a_return_leaves_no_trace_at_the_administration(cast):
    year, world = signed_year(cast), World(cast)
    world.targets["negotiation"].clear()
    world.add("return", send_months(cast, year, [1])[0].pk)
    world.add("month", year.pk, 1)
    for about in ("negotiation", "year under way"):
        world.add(about, year.pk)
    left_out = ("api:openapi", "second_factor_enrol", "follow_up_report", "api:year-follow-up-pdf")
    addresses = [address for name, _, address in world.pages() if name not in left_out]

    def obtainable(client):
        return comparable("\n".join(all_of(client.get(address)) for address in addresses))

    work()
    client = client_of(cast, "administration")
    before = obtainable(client)
    deliver_due_mail()
    mail.outbox.clear()
    drafted(cast, year, MIXED, lines={("NML", "medical"): "MIR-M"})
    read(cast, year, MIXED)
    returns.save_draft(
        actor=cast.management, negotiation=year, month=3, lines=[{"code": "SECRET", "cases": 7}]
    )
    proposal = year.agreements.get().offer.proposal
    threads.start_thread(actor=cast.direction, proposal=proposal, month=1, text="SECRET")
    deliver_due_mail()
    assert obtainable(client) == before
    assert not [letter for letter in mail.outbox if cast.administration.email in letter.to]
    page = f"/negotiations/{year.pk}/returns/"
    assert ["Not sent yet" in client_of(cast, who).get(page).text for who in ("direction", "observer")] == [
        True,
        False,
    ]
