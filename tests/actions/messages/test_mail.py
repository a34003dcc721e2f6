"""Against a real SMTP server on loopback."""

import email
import email.policy
import socket
import sys
import threading
from datetime import timedelta

import pytest
from aiosmtpd.controller import Controller
from django.db import connection, transaction
from django.db.models import F
from django.utils import timezone
from django_tasks_db.models import DBTaskResult

from negotiation.actions.accounts import account, invitations, people
from negotiation.actions.messages import mail, threads
from negotiation.models import Membership, Role
from negotiation.models.messages.inbox import Mail
from negotiation.operations import periodic


class Server:
    def __init__(self):
        with socket.socket() as probe:
            probe.bind(("127.0.0.1", 0))
            self.port = probe.getsockname()[1]
        self.controller, self.received, self.refusals = None, [], {}

    def start(self):
        self.controller = Controller(self, hostname="127.0.0.1", port=self.port, ready_timeout=60)
        self.controller.start()

    async def handle_RCPT(self, server, session, envelope, address, options):
        if address in self.refusals:
            return self.refusals[address]
        envelope.rcpt_tos.append(address)
        return "250 OK"

    async def handle_DATA(self, server, session, envelope):
        letter = email.message_from_bytes(envelope.content, policy=email.policy.default)
        self.received += [(address.partition("@")[0], letter) for address in envelope.rcpt_tos]
        return "250 OK"

    @property
    def readers(self):
        return sorted(reader for reader, _ in self.received)


@pytest.fixture
def stopped(cast, settings):
    server = Server()
    settings.MAIL_ENABLED, settings.SITE_URL = True, "https://contratos.example"
    settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
    settings.EMAIL_HOST, settings.EMAIL_PORT = "127.0.0.1", server.port
    yield server
    if server.controller:
        server.controller.stop()


@pytest.fixture
def smtp(stopped):
    stopped.start()
    return stopped


def run_queued_tasks():
    for queued in DBTaskResult.objects.filter(task_path__contains="mail"):
        queued.task.call()


def later(**delay):
    Mail.objects.update(
        due_at=F("due_at") - timedelta(**delay), created_at=F("created_at") - timedelta(**delay)
    )
    mail.deliver_due_mail()


def test_mail_goes_through_the_queue_to_each_reader_once(cast, smtp):
    cast.shared()
    assert smtp.received == []
    for _ in range(2):
        run_queued_tasks()
    later(days=1)
    assert smtp.readers == ["direction", "observer"]


def test_mail_arrives_once_when_the_server_was_down_at_first(cast, stopped):
    cast.shared()
    run_queued_tasks()
    later(seconds=10)
    assert list(Mail.objects.values_list("attempts", flat=True)) == [2, 2]
    stopped.start()
    mail.deliver_due_mail()
    assert stopped.received == []
    Mail.objects.update(due_at=timezone.now())
    periodic.run_due()
    assert stopped.readers == ["direction", "observer"]
    later(hours=2)
    assert stopped.readers == ["direction", "observer"]
    assert not Mail.objects.exists()


@pytest.mark.both_databases
def test_workers_running_together_send_each_once(transactional_db, cast, smtp):
    for _ in range(5):
        cast.shared()

    def work():
        mail.deliver_due_mail()
        connection.close()

    workers = [threading.Thread(target=work) for _ in range(3)]
    for worker in workers:
        worker.start()
    for worker in workers:
        worker.join()
    assert smtp.readers == ["direction"] * 5 + ["observer"] * 5


@pytest.mark.both_databases
def test_what_a_dead_worker_held_is_taken_over(cast, smtp, monkeypatch):
    cast.shared()
    with monkeypatch.context() as patch, pytest.raises(SystemExit):
        patch.setattr(mail.mail_texts, "compose", lambda _: sys.exit())
        mail.deliver_due_mail()
    mail.deliver_due_mail()
    assert len(smtp.received) == 1
    later(minutes=11)
    assert smtp.readers == ["direction", "observer"]


def test_an_action_that_fails_sends_nothing(cast, smtp):
    with pytest.raises(ZeroDivisionError), transaction.atomic():
        cast.shared()
        raise ZeroDivisionError
    mail.deliver_due_mail()
    assert smtp.received == []


@pytest.mark.parametrize(("refusal", "finally_got"), [("451 Later", ["direction"]), ("550 No such user", [])])
def test_one_refusal_holds_up_nobody_else(cast, smtp, refusal, finally_got, caplog):
    smtp.refusals[cast.direction.email] = refusal
    cast.shared()
    mail.deliver_due_mail()
    assert smtp.readers == ["observer"]
    smtp.refusals.clear()
    later(hours=1)
    assert smtp.readers == [*finally_got, "observer"]
    assert not any("@" in record.getMessage() for record in caplog.records if record.name == mail.__name__)


def test_mail_is_given_up_in_the_end_and_an_inviter_sees_it(cast, stopped, client):
    invitations.invite(
        actor=cast.management, hospital=cast.hospital, email="a@example.org", role=Role.OBSERVER
    )
    client.force_login(cast.management)
    for days, state in [(1, "is delayed"), (4, "could not be delivered")]:
        later(days=days)
        assert f"The e-mail {state}" in client.get("/people/", headers={"Accept-Language": "en"}).text
    assert not Mail.objects.filter(due_at__lte=timezone.now() + timedelta(days=9)).exists()


def test_each_reads_it_in_their_language(cast, smtp):
    account.note_browser_language(actor=cast.observer, language="en")
    account.note_browser_language(actor=cast.direction, language="en")
    account.choose_language(actor=cast.direction, language="es")
    proposal = cast.shared()
    mail.deliver_due_mail()
    letters = dict(smtp.received)
    assert letters["observer"]["Subject"].strip().startswith(f"{cast.negotiation}: Management shared “Plan”")
    assert "Puede dejar de recibir" in letters["direction"].get_content()
    assert f"https://contratos.example/proposals/{proposal.pk}/" in letters["direction"].get_content()


@pytest.mark.parametrize("change", ["removed", "moved", "opted out"])
def test_what_a_reader_may_get_is_checked_again_on_sending(cast, smtp, change):
    cast.shared()
    if change == "opted out":
        account.update_account(actor=cast.direction, name="Direction", language="", wants_mail=False)
    else:
        if change == "moved":
            Membership.objects.create(user=cast.direction, hospital=cast.other_hospital, role=Role.OBSERVER)
        membership = cast.direction.memberships.get(hospital=cast.hospital)
        people.remove_member(actor=cast.management, membership=membership)
    mail.deliver_due_mail()
    assert set(smtp.readers) == {"observer"}


@pytest.mark.parametrize("title", ["<b>A & B</b>", "=?utf-8?q?a=0ABcc:_b@example.org?=", "ñ" * 200])
def test_users_text_stays_one_line_of_text(cast, smtp, title):
    cast.management.name = "Gerencia\r\nBcc: c@example.org"
    cast.management.save()
    cast.shared(title=title)
    mail.deliver_due_mail()
    assert smtp.readers == ["direction", "observer"]
    letter = smtp.received[0][1]
    assert (letter["Bcc"], letter.get_content_type()) == (None, "text/plain")
    assert letter["Subject"].replace("\xa0", " ").isprintable()
    assert title[:20].replace("=?", "= ?") in letter["Subject"]
    assert len(letter["Subject"].strip()) <= 160
    assert title in letter.get_content()


def test_an_internal_comment_stays_on_its_side_and_its_text_out_of_mail(cast, smtp):
    proposal = cast.offer().proposal
    Mail.objects.all().delete()
    threads.start_thread(actor=cast.management, proposal=proposal, text="@direction margen interno")
    mail.deliver_due_mail()
    assert smtp.readers == ["direction", "observer"]
    bodies = {reader: letter.get_content() for reader, letter in smtp.received}
    assert [reader for reader, body in bodies.items() if "Se le menciona" in body] == ["direction"]
    assert "margen" not in str(bodies)


def test_a_revoked_invitation_is_not_sent(cast, smtp):
    def invite(address):
        return invitations.invite(
            actor=cast.administration, hospital=None, email=address, role=Role.OBSERVER, language="en"
        )

    invite("kept@example.org")
    invitations.revoke_invitation(actor=cast.administration, invitation=invite("revoked@example.org"))
    mail.deliver_due_mail()
    assert set(smtp.readers) == {"kept", "auditor"}
    assert "https://contratos.example/accounts/invitation/?key=" in dict(smtp.received)["kept"].get_content()
