from typing import Any, cast
from uuid import UUID

from django import forms
from django.conf import settings
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from negotiation.access import accounts
from negotiation.actions.accounts.checks import MAX_PASSWORD_LENGTH
from negotiation.models import Language
from negotiation.web.forms import Form
from negotiation.wording.roles import DUTIES


def password_field(label: Any, autocomplete: str, help_text: Any = "") -> forms.CharField:
    return forms.CharField(
        label=label,
        help_text=help_text,
        strip=False,
        max_length=MAX_PASSWORD_LENGTH,
        widget=forms.PasswordInput(attrs={"autocomplete": autocomplete}),
    )


def code_field(help_text: Any, **attrs: Any) -> forms.CharField:
    return forms.CharField(
        label=_("Verification code from your app"),
        help_text=help_text,
        max_length=40,
        widget=forms.TextInput(attrs={"autocomplete": "one-time-code", "autocapitalize": "none", **attrs}),
    )


def name_field() -> forms.CharField:
    return forms.CharField(
        label=_("Full name"),
        help_text=_("As it should appear in the history and on the contracts that you sign."),
        max_length=150,
        widget=forms.TextInput(attrs={"autocomplete": "name"}),
    )


EITHER_CODE = _("Its six digits or, if you have lost your phone, one of your recovery codes.")


class AccountNameForm(Form):
    username = forms.CharField(
        label=_("Username or e-mail address"),
        max_length=254,
        widget=forms.TextInput(
            attrs={"autocomplete": "username", "autocapitalize": "none", "autofocus": True}
        ),
    )


class LoginForm(AccountNameForm):
    password = password_field(_("Password"), "current-password")


class CodeForm(Form):
    code = code_field(EITHER_CODE, autofocus=True)


class EnrolForm(Form):
    code = code_field(_("The six digits that it shows now."), inputmode="numeric")


class NewPasswordForm(Form):
    new_password = password_field(
        _("New password"), "new-password", _("At least 12 characters. A few unrelated words make a good one.")
    )
    repeated_password = password_field(_("Repeat the new password"), "new-password")

    def clean_repeated_password(self) -> str:
        repeated = self.cleaned_data["repeated_password"]
        if repeated != self.cleaned_data.get("new_password", repeated):
            raise forms.ValidationError(_("The two passwords differ."))
        return repeated


class AccountForm(Form):
    name = name_field()
    language = forms.ChoiceField(
        label=_("Language of pages and e-mail"),
        choices=[("", _("The same as my browser")), *Language.choices],
        required=False,
    )
    wants_mail = forms.BooleanField(label=_("Send me by e-mail what reaches my inbox"), required=False)

    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        if not settings.MAIL_ENABLED:
            self.fields["wants_mail"].disabled = True
            self.fields["wants_mail"].help_text = _("This installation sends no e-mail.")


class NewcomerForm(NewPasswordForm):
    field_for_path = {"password": "new_password"}
    field_order = ["name"]
    name = name_field()

    def __init__(self, data: Any) -> None:
        super().__init__(data)
        self.fields["new_password"].label = _("Password")
        self.fields["repeated_password"].label = _("Repeat the password")


class PostForm(Form):
    role = forms.ChoiceField(label=_("Role"), widget=forms.RadioSelect)
    office = forms.CharField(
        label=pgettext_lazy("post held", "Office"),
        help_text=_("Printed beside the name on the contracts that this person signs."),
        max_length=150,
        required=False,
    )

    def __init__(
        self, data: Any, hospital_id: UUID | None, initial: dict[str, Any], only_role: str = ""
    ) -> None:
        super().__init__(data, initial=initial | ({"role": only_role} if only_role else {}))
        roles = [role for role in accounts.roles_at(hospital_id) if only_role in ("", role)]
        choices = [(role, f"{role.label}: {DUTIES[role]}") for role in roles]
        cast(forms.ChoiceField, self.fields["role"]).choices = choices


class InviteForm(PostForm):
    field_order = ["email"]
    email = forms.EmailField(label=_("E-mail address"), max_length=254)
    language = forms.ChoiceField(
        label=_("Language of the invitation"), choices=Language.choices, required=False
    )

    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        if not settings.MAIL_ENABLED:
            del self.fields["language"]


class VouchForm(Form):
    checked = forms.BooleanField(
        label=_("I have checked with this person that the account is theirs"),
        error_messages={"required": _("Check with the person first, and then tick this box.")},
    )
