from negotiation.models import accounts, contracts, imports, inbox, operations  # noqa: F401
from negotiation.models.hospitals import *  # noqa: F403
from negotiation.models.people import *  # noqa: F403
