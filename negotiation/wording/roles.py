from django.utils.translation import gettext_lazy as _

from negotiation.models import Role

DUTIES = {
    Role.ADMINISTRATION: _("negotiates and signs with every hospital, and nominates its people"),
    Role.MANAGEMENT: _("proposes, endorses, offers and signs, and manages the hospital's people"),
    Role.MEDICAL_DIRECTION: _("proposes, endorses and signs, and consents to new signers"),
    Role.OBSERVER: _("reads what their side has shared, and comments"),
}
