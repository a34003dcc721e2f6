from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from negotiation.models import Event

# By the values of `access.Step`.
STEPS = {
    "propose": gettext_lazy("Make a proposal"),
    "endorse": gettext_lazy("Review and endorse a proposal"),
    "offer": gettext_lazy("Offer the proposal"),
    "answer": gettext_lazy("Answer the offer"),
    "redo": gettext_lazy("Redo an outdated proposal"),
    "sign": gettext_lazy("Sign the contract"),
}


def place_of(event: Event) -> str:
    if event.negotiation:
        return f"{event.negotiation.hospital}, {event.negotiation.year}"
    return str(event.hospital) if event.hospital else _("Administration")
