from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from negotiation.documents.signing.verification import read_limited
from negotiation.web.accounts.forms import password_field
from negotiation.web.accounts.identity import IdentityForm
from negotiation.web.forms import Form


class PdfField(forms.FileField):
    """Cleans to the file's bytes. Whether they are a PDF is for whoever reads them to say."""

    def __init__(self, **options: Any) -> None:
        widget = forms.FileInput(attrs={"accept": ".pdf,application/pdf"})
        super().__init__(widget=widget, error_messages={"required": _("Choose a PDF file.")}, **options)

    def clean(self, data: Any, initial: Any = None) -> bytes:
        return read_limited(super().clean(data, initial))


class SignForm(IdentityForm):
    terms_hash = forms.CharField(widget=forms.HiddenInput, required=False)
    password = password_field(_("Your password"), "current-password")


class DeclineForm(Form):
    reason = forms.CharField(
        label=_("Why you decline"),
        help_text=_("Both sides will read it."),
        widget=forms.Textarea({"rows": 3}),
    )


class SignedVersionForm(Form):
    file = PdfField(label=_("Signed PDF"))


class VerifyFileForm(Form):
    file = PdfField(label=_("The contract's PDF"), help_text=_("The file is checked and not kept."))


class VerifyCodeForm(Form):
    code = forms.CharField(
        label=_("Verification code (CSV)"),
        help_text=_("It is at the foot of every page: 24 letters and digits."),
        max_length=200,
        widget=forms.TextInput(
            {"autocomplete": "off", "autocapitalize": "characters", "spellcheck": "false"}
        ),
    )
