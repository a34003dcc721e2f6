"""What should be looked at before a proposal is offered or accepted, since it would be sealed as it is."""

import re

from django.utils.translation import gettext as _

from negotiation.documents.signing.particulars import (
    changes,
    naming_warnings,
    particulars_of,
    signing_warnings,
)
from negotiation.errors import Problem
from negotiation.models import Offer, Proposal
from negotiation.models.names import folded

# In both languages, with the titles that version 1.0 suggested.
_SAYS_NOTHING = re.compile(
    r"[\W\d_]*(new proposal|nueva propuesta|middle ground|punto (inter)?medio|untitled|sin titulo"
    r"|draft|borrador|test|prueba|x+)?[\W\d_]*|.*\((copy|copia)\)"
)
_BLANK = re.compile(
    r"_{3,}|\bx{4,}\b|\[[\s.…]*\]|\[(completar|pendiente|rellenar|tbd|to do)\b[^\]]{0,40}\]", re.IGNORECASE
)


def title_warnings(title: str) -> list[Problem]:
    if not _SAYS_NOTHING.fullmatch(folded(title)):
        return []
    message = _("The title “%(title)s” looks provisional, and the contract prints it.")
    return [Problem("title", "provisional", message % {"title": title})]


def proposal_warnings(proposal: Proposal, offer: Offer | None = None) -> list[Problem]:
    now = particulars_of(proposal.negotiation)
    changed = changes(offer.particulars if offer else {}, now)
    return [*naming_warnings(now["administration"]), *changed, *_wording_warnings(proposal)]


def offer_warnings(offer: Offer) -> list[Problem]:
    if offer.state == Offer.State.AGREED:
        return [*signing_warnings(offer.agreement), *_wording_warnings(offer.proposal)]
    return proposal_warnings(offer.proposal, offer) if offer.is_open else []


def _wording_warnings(proposal: Proposal) -> list[Problem]:
    message = _("Clause %(number)s seems to have a blank to fill in: %(blank)s")
    return title_warnings(proposal.title) + [
        Problem("clauses", "blank", message % {"number": number, "blank": found[0][:60]})
        for number, clause in enumerate(proposal.clauses, start=1)
        if (found := _BLANK.search(f"{clause['title']}\n{clause['text']}"))
    ]
