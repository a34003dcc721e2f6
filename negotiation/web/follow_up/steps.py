"""The returns and the settlements that await a person, for the inbox and the home page."""

from django.urls import reverse
from django.utils.translation import gettext as _

from negotiation.access.follow_up.due import Owed
from negotiation.models import Negotiation
from negotiation.web.negotiating.steps import NextStep
from negotiation.wording.follow_up import month_list


def settlement_step(negotiation: Negotiation) -> NextStep:
    text, url = (
        _("The twelve returns are in, and the year is not settled."),
        reverse("settlement", args=[negotiation.pk]),
    )
    return NextStep(negotiation, text, _("See the settlement"), url)


def return_step(owed: Owed) -> NextStep:
    if owed.drafted:
        text, button = _("The return for %(months)s is drafted, and has not been sent."), _("Review and send")
    else:
        text, button = _("The return for %(months)s is due."), _("Prepare the return")
    text %= {"months": month_list(owed.drafted or owed.missing)}
    return NextStep(owed.negotiation, text, button, reverse("returns", args=[owed.negotiation.pk]))
