"""The step that a negotiation awaits from one person, as a sentence and a button."""

import datetime
from dataclasses import dataclass

from django.urls import reverse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from negotiation.access import Awaited, Step
from negotiation.models import Negotiation, Round

_WORDS = {
    Step.PROPOSE: (_("There is no offer on the table. Prepare a proposal."), _("New proposal")),
    Step.ENDORSE: (_("A proposal awaits your endorsement."), _("Review the proposal")),
    Step.OFFER: (_("A proposal is ready to be offered."), _("Review and offer")),
    Step.ANSWER: (_("An offer awaits your answer: accept, counter or reject it."), _("Answer the offer")),
    Step.REDO: (
        _("The offer on the table is outdated. Redo it under the current conditions."),
        _("Open the offer"),
    ),
    Step.SIGN: (_("The agreement awaits your signature."), _("Read and sign")),
}


@dataclass(frozen=True)
class NextStep:
    negotiation: Negotiation
    text: str
    button: str
    url: str
    deadline: datetime.date | None = None


def step_of(awaited: Awaited) -> NextStep:
    text, button = _WORDS[awaited.step]
    talks = awaited.negotiation.round
    deadline = talks.deadline if talks.is_under_way else None
    return NextStep(awaited.negotiation, _naming(talks, str(text)), str(button), _url(awaited), deadline)


def _naming(talks: Round, text: str) -> str:
    """After the contract, a step says which document it is for."""
    if not talks.is_under_way:
        return gettext("The settlement awaits your signature.")
    amendment = gettext("Amendment %(number)s") % {"number": talks.number}
    return f"{amendment}. {text}" if talks.number else text


def _url(awaited: Awaited) -> str:
    if awaited.agreement_id:
        return reverse("sign", args=[awaited.agreement_id])
    if awaited.proposal_id:
        return reverse("proposal", args=[awaited.proposal_id])
    return reverse("proposal_new", args=[awaited.negotiation.pk])
