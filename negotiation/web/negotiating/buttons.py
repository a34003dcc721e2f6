"""A proposal's possible moves as buttons, the natural next one first."""

from dataclasses import dataclass

from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from negotiation.models import Offer, Proposal

_MOVES = {
    "redo": (_("Redo under the current conditions"), "proposal_redo"),
    "edit": (_("Edit the draft"), "workbench"),
    "share": (pgettext_lazy("move", "Share"), "proposal_share"),
    "endorse": (pgettext_lazy("move", "Endorse"), "proposal_endorse"),
    "offer": (pgettext_lazy("move", "Offer"), "proposal_offer"),
    "accept": (pgettext_lazy("move", "Accept"), "offer_accept"),
    "counter": (_("Make a counter-proposal"), "proposal_counter"),
    "reject": (pgettext_lazy("move", "Reject"), "offer_reject"),
    "waive": (_("Waive a lock"), "offer_waive"),
    "withdraw": (_("Withdraw the offer"), "offer_withdraw"),
    "unendorse": (_("Take back my endorsement"), "proposal_unendorse"),
    "duplicate": (pgettext_lazy("move", "Duplicate"), "proposal_copy"),
    "discard": (pgettext_lazy("move", "Discard"), "proposal_discard"),
}
# These can be undone, so they act at once. The others lead to a page that asks first.
_AT_ONCE = {"redo", "endorse", "counter", "duplicate"}
_FORWARD = {"redo", "edit", "endorse", "offer", "accept"}
_ASIDE = {"waive", "withdraw", "unendorse", "duplicate", "discard"}


@dataclass(frozen=True)
class Button:
    label: str
    url: str
    posts: bool
    style: str


def buttons_for(moves: set[str], proposal: Proposal, offer: Offer | None) -> list[Button]:
    buttons: list[Button] = []
    for move, (label, route) in _MOVES.items():
        if move in moves:
            target = offer if offer and route.startswith("offer_") else proposal
            style = "primary" if move in _FORWARD and not buttons else "quiet" if move in _ASIDE else ""
            buttons.append(Button(str(label), reverse(route, args=[target.pk]), move in _AT_ONCE, style))
    return buttons
