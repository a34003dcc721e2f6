"""The part of a form that asks again for what logging in asked for."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from negotiation.actions.accounts import directory
from negotiation.actions.accounts.identity import confirm_identity
from negotiation.actions.accounts.second_factor import has_second_factor
from negotiation.web.accounts.forms import EITHER_CODE, NewPasswordForm, code_field, password_field
from negotiation.web.forms import Form, posted
from negotiation.web.requests import Request

PROOF = "directory_proof"


def proof_for(request: Request) -> str:
    """The one-time password that the person brought back from the directory for this very page, if good."""
    kept = request.session.get(PROOF)
    is_good = kept and kept["page"] == request.path and directory.is_proof(request.user, kept["proof"])
    return kept["proof"] if kept and is_good else ""


class DirectoryProof(forms.Widget):
    """In place of a password box: a link to the directory or, once back from it, word that it is done."""

    template_name = "accounts/directory/proof.html"
    use_fieldset = True

    def __init__(self, request: Request) -> None:
        super().__init__()
        self.page, self.proof = request.path, proof_for(request)

    def get_context(self, name: str, value: Any, attrs: Any) -> dict[str, Any]:
        context = super().get_context(name, None, attrs)
        return context | {"page": self.page, "proved": bool(self.proof), "minutes": directory.PROOF_MINUTES}

    def value_from_datadict(self, data: Any, files: Any, name: str) -> str:
        return self.proof


class IdentityForm(Form):
    password = password_field(_("Your current password"), "current-password")
    code = code_field(EITHER_CODE)

    def __init__(self, request: Request, *, bound: bool = True, **options: Any) -> None:
        super().__init__(posted(request) if bound else None, **options)
        self.user = request.user
        if not has_second_factor(self.user):
            del self.fields["code"]
        if directory.is_tied(self.user):
            self.fields["password"] = forms.CharField(
                label=_("Your identity"),
                widget=DirectoryProof(request),
                error_messages={"required": _("First confirm who you are with your corporate account.")},
            )
            # First, since leaving for the directory would lose what was typed above it.
            self.order_fields(["password"])

    def confirm(self) -> None:
        data = self.cleaned_data
        confirm_identity(user=self.user, password=data["password"], code=data.get("code", ""))


class ChangePasswordForm(IdentityForm, NewPasswordForm):
    field_order = ["password", "code"]


class TokenForm(IdentityForm):
    field_order = ["name"]
    name = forms.CharField(
        label=_("Name of the token"),
        help_text=_("The program that will use it, for example."),
        max_length=100,
    )


class AddressForm(IdentityForm):
    field_order = ["email"]
    email = forms.EmailField(label=_("New e-mail address"), max_length=254)
