"""Wording an e-mail at the moment it is sent: in its reader's language, and only if it is still theirs."""

from collections.abc import Callable
from email.utils import format_datetime
from typing import Any
from urllib.parse import urlsplit

from django.conf import settings
from django.core.mail import EmailMessage
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils import translation
from django.utils.text import Truncator
from django.utils.translation import gettext as _

from negotiation import access
from negotiation.access import accounts
from negotiation.actions.messages import links
from negotiation.models import Event, User
from negotiation.models.accounts.people import Preferences
from negotiation.models.messages.inbox import Mail
from negotiation.wording.events import describe
from negotiation.wording.messages import place_of

MAX_SUBJECT = 160


def compose(mail: Mail) -> EmailMessage | None:
    if mail.user is None:
        return _invitation(mail)
    # A notice may be telling them that their account is closed.
    if not (mail.user.is_active or mail.kind == Mail.Kind.NOTICE) or not (mail.address or mail.user.email):
        return None
    preferences = Preferences.of(mail.user)
    if mail.kind == Mail.Kind.EVENT and not preferences.wants_mail:
        return None
    with translation.override(mail.user.language or preferences.browser_language or settings.LANGUAGE_CODE):
        return _TO_USERS[mail.kind](mail, mail.user)


def _event(mail: Mail, reader: User) -> EmailMessage | None:
    event = access.events(reader).filter(pk__in=[mail.event_id]).first()
    if event is None:
        return None
    context = {
        "place": place_of(event),
        "sentence": describe(event),
        "mentioned": reader.username in event.data.get("mentioned", []),
        "link": links.absolute(links.event_path(event)),
        "account_link": links.absolute(reverse("account")),
    }
    return _letter(mail, reader.email, f"{context['place']}: {context['sentence']}", context)


def _invitation(mail: Mail) -> EmailMessage | None:
    invitation = accounts.usable_invitation(mail.invitation_id)
    if invitation is None:
        return None
    with translation.override(invitation.language):
        context = {"invitation": invitation, "link": links.invitation_link(invitation)}
        return _letter(mail, invitation.email, _("Your invitation to Contrato-Programa"), context)


def _password_reset(mail: Mail, reader: User) -> EmailMessage:
    context = {
        "username": reader.username,
        "link": links.reset_link(reader),
        "hours": settings.PASSWORD_RESET_TIMEOUT // 3600,
    }
    return _letter(mail, reader.email, _("A new password for Contrato-Programa"), context)


def _notice(mail: Mail, reader: User) -> EmailMessage:
    event = Event.objects.get(pk=str(mail.event_id))
    context = {"place": place_of(event), "sentence": describe(event), "link": links.absolute("/")}
    return _letter(mail, reader.email, f"{context['place']}: {context['sentence']}", context)


def _new_address(mail: Mail, reader: User) -> EmailMessage:
    context = {
        "username": reader.username,
        "link": links.address_link(reader, mail.address),
        "hours": settings.PASSWORD_RESET_TIMEOUT // 3600,
    }
    return _letter(mail, mail.address, _("Confirm your new address for Contrato-Programa"), context)


def _former_address(mail: Mail, reader: User) -> EmailMessage:
    context = {"username": reader.username, "email": reader.email, "contact": settings.HELP_CONTACT}
    return _letter(mail, mail.address, _("Your address for Contrato-Programa has changed"), context)


_TO_USERS: dict[str, Callable[[Mail, User], EmailMessage | None]] = {
    Mail.Kind.EVENT: _event,
    Mail.Kind.NOTICE: _notice,
    Mail.Kind.PASSWORD_RESET: _password_reset,
    Mail.Kind.NEW_ADDRESS: _new_address,
    Mail.Kind.FORMER_ADDRESS: _former_address,
}


def _letter(mail: Mail, address: str, subject: str, context: dict[str, Any]) -> EmailMessage:
    headers = {
        # The same on every attempt, so that a mailbox can drop the copy that a worker's crash would cause.
        "Message-ID": f"<{mail.pk}@{urlsplit(settings.SITE_URL).hostname}>",
        "Date": format_datetime(mail.created_at),
        "Auto-Submitted": "auto-generated",
    }
    body = render_to_string(f"messages/mail/{mail.kind}.txt", context).strip() + "\n"
    return EmailMessage(_one_line(subject), body, to=[address], headers=headers)


def _one_line(subject: str) -> str:
    # Mail readers decode what follows "=?", and that could hold a line break.
    return Truncator(" ".join(subject.split()).replace("=?", "= ?")).chars(MAX_SUBJECT)
