from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from negotiation.documents.signing.verification import read_limited
from negotiation.web.forms import Form


class PdfField(forms.FileField):
    """Cleans to the file's bytes. Whether they are a PDF is for whoever reads them to say."""

    def __init__(self, **options: Any) -> None:
        widget = forms.FileInput(attrs={"accept": ".pdf,application/pdf"})
        super().__init__(widget=widget, error_messages={"required": _("Choose a PDF file.")}, **options)

    def clean(self, data: Any, initial: Any = None) -> bytes:
        return read_limited(super().clean(data, initial))


class SignForm(Form):
    terms_hash = forms.CharField(widget=forms.HiddenInput, required=False)
    password = forms.CharField(
        label=_("Your password"),
        strip=False,
        max_length=1000,
        widget=forms.PasswordInput(attrs={"autocomplete": "current-password"}),
    )
    code = forms.CharField(
        label=_("Code from your authenticator app"),
        max_length=100,
        widget=forms.TextInput(attrs={"autocomplete": "one-time-code"}),
    )

    def __init__(self, *arguments: Any, asks_code: bool, **options: Any) -> None:
        super().__init__(*arguments, **options)
        if not asks_code:
            del self.fields["code"]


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
