from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from negotiation import formatting
from negotiation.models.signing.contracts import Contract

SENTENCES: dict[str, StrOrPromise] = {
    "contract_sealed": _("The contract is sealed and can be downloaded."),
    "sealing_failed": _(
        "The contract could not be sealed. Its signatures stand, and it will be tried again."
    ),
    "sealing_retried": _("%(actor)s asked for another attempt at sealing the contract."),
    "contract_version_added": _(
        "%(actor)s uploaded version %(version)s of the contract, with added signatures."
    ),
    "document_signed": _("%(actor)s signed %(document)s."),
    "document_fully_signed": _("All three have signed %(document)s."),
    "document_declined": _("%(actor)s declined to sign %(document)s. Its signatures are void."),
    "document_voided": _("A change by %(actor)s voided %(document)s and any signatures on it."),
    "document_sealed": _("The sealed PDF of %(document)s can be downloaded."),
    "document_sealing_failed": _(
        "The seal of %(document)s failed. Its signatures stand, and it will be tried again."
    ),
    "document_sealing_retried": _("%(actor)s asked for another attempt at sealing %(document)s."),
    "document_version_added": _(
        "%(actor)s uploaded version %(version)s of %(document)s, with added signatures."
    ),
}


def name_document(kind: str, number: int) -> str:
    """An amendment or the settlement, inside a sentence."""
    if kind == "settlement":
        return gettext("the settlement")
    return gettext("amendment %(number)s") % {"number": number}


def amended_since(later: list[Contract]) -> str:
    if not later:
        return ""
    last = {"number": later[-1].agreement.amendment, "day": formatting.day(later[-1].signed_on)}
    return gettext("It has since been amended. The latest is amendment %(number)s, signed on %(day)s.") % last
