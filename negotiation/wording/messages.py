from django.utils.translation import gettext as _

from negotiation.models import Event


def place_of(event: Event) -> str:
    return str(event.negotiation or event.hospital or _("Administration"))
