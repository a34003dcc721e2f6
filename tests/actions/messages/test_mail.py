"""Against a real SMTP server on loopback."""

import email
import email.policy
import re
import socket
import ssl
import sys
import threading
from datetime import timedelta
from ipaddress import ip_address

import pytest
from aiosmtpd.controller import Controller
from aiosmtpd.smtp import AuthResult
from cryptography import x509
from cryptography.hazmat.primitives.serialization import Encoding, NoEncryption, PrivateFormat
from django.db import connection, transaction
from django.db.models import F
from django.utils import timezone
from django_tasks_db.models import DBTaskResult

from negotiation.actions.accounts import account, invitations, people
from negotiation.actions.messages import mail, threads
from negotiation.models import Membership, Role
from negotiation.models.messages.inbox import Mail
from negotiation.operations import periodic
from negotiation.site import settings as site_settings
from tests.documents import pki


class Server:
    def __init__(self):
        with socket.socket() as probe:
            probe.bind(("127.0.0.1", 0))
            self.port = probe.getsockname()[1]
        self.controller, self.received, self.refusals = None, [], {}

    def start(self, **options):
        self.controller = Controller(self, hostname="127.0.0.1", port=self.port, ready_timeout=60, **options)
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
    settings.EMAIL_BACKEND = site_settings.EMAIL_BACKEND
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


DEAD_MAILBOX = [
    "550 No such user",
    "550 5.1.1 <direction@example.org>: Recipient address rejected: User unknown in relay recipient table",
    "550 5.1.10 RESOLVER.ADR.RecipientNotFound",
]
MENDABLE = [
    "451 Later",
    "450 4.1.1 User unknown",
    "550 5.7.54 Unable to relay",
    "553 5.7.1 Sender address rejected",
    "550 5.1.0 <no-reply@example.org>: Sender address rejected: User unknown",
    "553 5.1.8 Domain of sender address does not exist",
    "550 relay not permitted",
    "550 Sender verify failed: no such user",
    "553 sorry, that domain isn't in my list of allowed rcpthosts",
    "552 5.2.2 Mailbox full",
]


@pytest.mark.parametrize("refusal", DEAD_MAILBOX + MENDABLE)
def test_a_refusal_holds_up_nobody_else_and_only_a_dead_mailbox_is_given_up(cast, smtp, refusal, caplog):
    finally_got = ["direction"] if refusal in MENDABLE else []
    smtp.refusals[cast.direction.email] = refusal
    cast.shared()
    mail.deliver_due_mail()
    assert smtp.readers == ["observer"]
    smtp.refusals.clear()
    later(hours=1)
    assert smtp.readers == [*finally_got, "observer"]
    [line] = logged(caplog)
    assert line.endswith(re.match(r"\d+( [\d.]+)?", refusal)[0])
    assert "@" not in line


def logged(caplog):
    return [record.getMessage() for record in caplog.records if record.name == mail.__name__]


@pytest.mark.filterwarnings("ignore:Session.login_data")
@pytest.mark.parametrize("without", ["PLAIN", "LOGIN"])
def test_a_password_may_have_any_letter_and_a_wrong_one_is_logged(cast, stopped, settings, caplog, without):
    def check(server, session, envelope, mechanism, given):
        return AuthResult(success=given == ("iñigo".encode(), "contraseña".encode()), handled=False)

    stopped.start(authenticator=check, auth_require_tls=False, auth_exclude_mechanism=[without])
    settings.EMAIL_HOST_USER, settings.EMAIL_HOST_PASSWORD = "iñigo", "engaño"
    cast.shared()
    mail.deliver_due_mail()
    assert [line.partition(": ")[2] for line in logged(caplog)] == ["SMTPAuthenticationError 535 5.7.8"] * 2
    settings.EMAIL_HOST_PASSWORD = "contraseña"
    later(hours=1)
    assert stopped.readers == ["direction", "observer"]


def test_any_fault_in_connecting_counts_as_an_attempt_and_is_logged(cast, smtp, settings, caplog):
    settings.EMAIL_HOST_USER, settings.EMAIL_HOST_PASSWORD = "ana", "ñ"
    cast.shared()
    # This one fails on the password with an error that is not the network's.
    settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
    smtp.controller.SMTP_kwargs["auth_require_tls"] = False
    mail.deliver_due_mail()
    assert list(Mail.objects.values_list("attempts", flat=True)) == [1, 1]
    assert [line.partition(": ")[2] for line in logged(caplog)] == ["UnicodeEncodeError"] * 2


@pytest.mark.parametrize(
    ("setting", "option"), [("EMAIL_USE_TLS", "tls_context"), ("EMAIL_USE_SSL", "ssl_context")]
)
def test_a_private_authority_is_trusted_once_it_is_named(
    cast, stopped, settings, tmp_path, monkeypatch, caplog, setting, option
):
    authority, name = pki.authority(), x509.SubjectAlternativeName([x509.IPAddress(ip_address("127.0.0.1"))])
    server = pki.Identity("Correo", issuer=authority, usage="digital_signature", extensions=[name])
    (tmp_path / "authority.pem").write_bytes(authority.pem())
    key = server.key.private_bytes(Encoding.PEM, PrivateFormat.PKCS8, NoEncryption())
    (tmp_path / "server.pem").write_bytes(server.pem() + key)
    context = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
    context.load_cert_chain(tmp_path / "server.pem")
    stopped.start(**{option: context})
    setattr(settings, setting, True)
    cast.shared()
    mail.deliver_due_mail()
    assert "certificate verify failed" in logged(caplog)[0]
    monkeypatch.setenv("SSL_CERT_FILE", str(tmp_path / "authority.pem"))
    later(hours=1)
    assert stopped.readers == ["direction", "observer"]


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
    # Someone who is removed gets word of that, and of nothing else.
    assert {reader for reader, letter in smtp.received if "Plan" in letter.get_content()} == {"observer"}
    assert smtp.readers.count("direction") == (change != "opted out")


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
