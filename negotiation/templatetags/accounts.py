from django import template
from django.conf import settings
from django.urls import reverse
from django.utils.translation import gettext as _

from negotiation.access import accounts
from negotiation.actions.messages import links
from negotiation.models import Administration, User
from negotiation.models.prepared import Prepared
from negotiation.wording.accounts import describe_change

register = template.Library()


@register.simple_tag
def people_tasks(user: User) -> list[dict[str, object]]:
    """The changes to a hospital's people that await this person."""
    changes = [
        (change.hospital, describe_change(change), reverse("consent", args=[change.pk]))
        for change in accounts.awaiting_consent(user)
    ]
    sentence = _("The Administration nominates %(email)s. Pass the link on, or refuse.")
    nominations = [
        (sent.hospital, sentence % {"email": sent.email}, links.people_path(sent.hospital_id))
        for sent in accounts.awaiting_passing_on(user)
    ]
    return [
        {"hospital": hospital, "text": text, "url": url} for hospital, text, url in [*changes, *nominations]
    ]


@register.inclusion_tag("accounts/people/standing.html")
def own_standing(user: User) -> dict[str, object]:
    """Why a person cannot see a hospital that they expect to."""
    return {
        "user": user,
        "suspensions": list(Prepared(accounts.own_suspensions, user)),
        "arrivals": list(Prepared(accounts.own_arrivals, user)),
    }


@register.simple_tag
def ways_in() -> dict[str, bool]:
    return {"password": settings.PASSWORDS, "directory": bool(settings.OIDC_ISSUER)}


@register.inclusion_tag("accounts/way_out.html")
def whom_to_ask() -> dict[str, str]:
    return {"contact": settings.HELP_CONTACT, "administration": Administration.current_name()}
