from django.utils.translation import gettext as _

from negotiation.models import Event


def place_of(event: Event) -> str:
    if event.negotiation:
        return f"{event.negotiation.hospital}, {event.negotiation.year}"
    return str(event.hospital) if event.hospital else _("Administration")
