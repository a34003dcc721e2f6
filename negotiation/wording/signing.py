from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

SENTENCES: dict[str, StrOrPromise] = {
    "contract_sealed": _("The contract is sealed and can be downloaded."),
    "sealing_failed": _(
        "The contract could not be sealed. Its signatures stand, and it will be tried again."
    ),
    "sealing_retried": _("%(actor)s asked for another attempt at sealing the contract."),
    "contract_version_added": _(
        "%(actor)s uploaded version %(version)s of the contract, with added signatures."
    ),
}
