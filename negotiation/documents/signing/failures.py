"""Why sealing failed. The code is stored, and worded for each reader."""

from django.utils.translation import gettext_lazy as _

EXPLANATIONS = {
    "certificate_missing": _("The file of the sealing certificate cannot be read."),
    "certificate_unreadable": _(
        "The sealing certificate cannot be opened: its password is wrong, or it is not a PKCS#12 file "
        "with a private key."
    ),
    "certificate_expired": _("The sealing certificate has expired."),
    "certificate_not_yet_valid": _("The sealing certificate is not valid yet."),
    "certificate_not_for_signing": _("The sealing certificate was not issued for signing documents."),
    "timestamp": _("The timestamp server did not answer, or its answer was not valid."),
    "interrupted": _("The server stopped while it was sealing the contract."),
    "unexpected": _("Something unexpected went wrong. The server's log has the details."),
}


class SealingFailed(Exception):
    def __init__(self, code: str) -> None:
        super().__init__(code)
        self.code = code


def explain(code: str) -> str:
    return str(EXPLANATIONS.get(code, EXPLANATIONS["unexpected"]))
