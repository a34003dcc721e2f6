"""The returns that await the person who sends them, for the inbox and the home page."""

from django.urls import reverse
from django.utils.translation import gettext as _

from negotiation.access.follow_up.due import Owed, returns_owed
from negotiation.models import User
from negotiation.web.negotiating.steps import NextStep
from negotiation.wording.follow_up import month_list


def return_steps(user: User) -> list[NextStep]:
    return [_step(owed) for owed in returns_owed(user)]


def _step(owed: Owed) -> NextStep:
    if owed.drafted:
        text, button = _("The return for %(months)s is drafted, and has not been sent."), _("Review and send")
    else:
        text, button = _("The return for %(months)s is due."), _("Prepare the return")
    text %= {"months": month_list(owed.drafted or owed.missing)}
    return NextStep(owed.negotiation, text, button, reverse("returns", args=[owed.negotiation.pk]))
