"""A person's own account: details, password, second factor and API tokens."""

from uuid import UUID

import django_otp
from django.conf import settings
from django.contrib import messages
from django.contrib.auth import update_session_auth_hash
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils import translation
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from negotiation.actions.accounts import account as own
from negotiation.actions.accounts import addresses, directory, second_factor, tokens
from negotiation.actions.messages import links
from negotiation.errors import NotFound
from negotiation.models.accounts.people import Preferences
from negotiation.web.accounts import enrolment
from negotiation.web.accounts.forms import AccountForm, EnrolForm
from negotiation.web.accounts.identity import AddressForm, ChangePasswordForm, IdentityForm, TokenForm
from negotiation.web.accounts.login import remember_language
from negotiation.web.forms import Form, form_page, posted
from negotiation.web.requests import Request


@form_page
def account(request: Request) -> HttpResponse:
    user = request.user
    initial = {
        "name": user.name,
        "language": user.language,
        "wants_mail": Preferences.of(user).wants_mail,
    }
    form = AccountForm(posted(request), initial=initial)
    if form.is_valid():
        with form.catching():
            own.update_account(actor=user, **form.cleaned_data)
            return _saved(request)
    context = {
        "form": form,
        "memberships": user.memberships.select_related("hospital").order_by("hospital__name__alphabetical"),
        "has_second_factor": second_factor.has_second_factor(user),
        "second_factor_required": settings.REQUIRE_SECOND_FACTOR,
        "codes_left": second_factor.recovery_codes_left(user),
        "is_tied": directory.is_tied(user),
        "by_mail": settings.MAIL_ENABLED,
        "token_count": user.tokens.count(),
    }
    return render(request, "accounts/account.html", context)


def _saved(request: Request) -> HttpResponse:
    request.COOKIES.pop(settings.LANGUAGE_COOKIE_NAME, None)
    with translation.override(request.user.language or translation.get_language_from_request(request)):
        messages.success(request, _("Your account is saved."))
    response = redirect("account")
    remember_language(response, request.user.language)
    return response


@form_page
def password_change(request: Request) -> HttpResponse:
    form = ChangePasswordForm(request)
    if form.is_valid():
        with form.catching():
            form.confirm()
            own.change_password(actor=request.user, new_password=form.cleaned_data["new_password"])
            update_session_auth_hash(request, request.user)
            messages.success(request, _("Your password is changed."))
            return redirect("account")
    text = _("You will be logged out of every other browser. Your API tokens will go on working.")
    return ask(request, form, _("Change the password"), text)


@form_page
def address_change(request: Request) -> HttpResponse:
    form = AddressForm(request)
    if form.is_valid():
        with form.catching():
            form.confirm()
            addresses.request_change(actor=request.user, email=form.cleaned_data["email"])
            message = _("A link is on its way to %(email)s. Your address changes when you open it.")
            messages.info(request, message % {"email": form.cleaned_data["email"]})
            return redirect("account")
    text = _("We will send a link to the new address. Once you confirm it, we will tell the old one.")
    return ask(request, form, _("Change the e-mail address"), text, button=_("Send the link"))


@form_page
def address_confirm(request: Request) -> HttpResponse:
    key, form = request.GET.get("key", ""), Form(posted(request))
    try:
        address = addresses.address_for(request.user, key)
    except NotFound:
        messages.error(request, _("That link has been used, has expired or is for another account."))
        return redirect("account")
    if form.is_valid():
        with form.catching():
            addresses.confirm_change(actor=request.user, key=key)
            messages.success(request, _("Your e-mail address is changed."))
            return redirect("account")
    text = _("Your address will be %(email)s. Your colleagues will see the change.") % {"email": address}
    return ask(request, form, _("Change the e-mail address"), text)


@form_page
def second_factor_start(request: Request) -> HttpResponse:
    form = IdentityForm(request)
    if form.is_valid():
        with form.catching():
            form.confirm()
            enrolment.start(request)
            return redirect("second_factor_enrol")
    text = _("First confirm that it is you. Have the phone that you will use at hand.")
    return ask(request, form, _("Set up the second factor"), text, button=_("Continue"))


@form_page
def second_factor_enrol(request: Request) -> HttpResponse:
    if not enrolment.is_started(request):
        return redirect("account")
    form = EnrolForm(posted(request))
    if form.is_valid():
        with form.catching():
            codes = enrolment.finish(request, request.user, form)
            django_otp.login(request, second_factor.authenticator_of(request.user))
            return enrolment.codes_page(request, codes, reverse("account"))
    return enrolment.page(request, request.user, form)


@form_page
def recovery_codes(request: Request) -> HttpResponse:
    form = IdentityForm(request)
    if form.is_valid():
        with form.catching():
            form.confirm()
            codes = second_factor.renew_recovery_codes(actor=request.user)
            return enrolment.codes_page(request, codes, reverse("account"))
    text = _("The codes that you have now will stop working for good.")
    return ask(request, form, _("Get new recovery codes"), text)


@form_page
def second_factor_off(request: Request) -> HttpResponse:
    form = IdentityForm(request)
    if form.is_valid():
        with form.catching():
            form.confirm()
            second_factor.turn_off(actor=request.user)
            messages.success(request, _("The second factor is off."))
            return redirect("account")
    text = _("Your password alone will then be enough to log in and to sign.")
    return ask(request, form, _("Turn off the second factor"), text)


@require_safe
def token_list(request: Request) -> HttpResponse:
    return render(
        request,
        "accounts/tokens.html",
        {"tokens": request.user.tokens.all(), "is_tied": directory.is_tied(request.user)},
    )


@form_page
def token_new(request: Request) -> HttpResponse:
    form = TokenForm(request)
    if form.is_valid():
        with form.catching():
            form.confirm()
            token, secret = tokens.issue_token(actor=request.user, name=form.cleaned_data["name"])
            # Shown in this answer and not after a redirect, which would mean storing it.
            context = {"token": token, "secret": secret, "api": links.absolute("/api/v1/")}
            return render(request, "accounts/token_issued.html", context)
    text = _("Whoever has the token can do through the API whatever you can, until you revoke it.")
    return ask(request, form, _("Create a token"), text, back="tokens")


@form_page
def token_revoke(request: Request, token_id: UUID) -> HttpResponse:
    token = get_object_or_404(request.user.tokens.all(), pk=token_id)
    if request.method == "POST":
        tokens.revoke_token(actor=request.user, token_id=token.pk)
        messages.success(request, _("The token is revoked."))
        return redirect("tokens")
    context = {
        "title": _("Revoke the token “%(name)s”?") % {"name": token.name},
        "text": _(
            "The programs that use it will stop working at once. "
            "This cannot be undone, but you can create a new token."
        ),
        "button": _("Revoke the token"),
        "back": reverse("tokens"),
        "danger": True,
    }
    return render(request, "confirm.html", context)


def ask(
    request: Request, form: Form, title: str, text: str, *, button: str = "", back: str = "account"
) -> HttpResponse:
    context = {"form": form, "title": title, "text": text, "button": button or title, "back": reverse(back)}
    return render(request, "accounts/ask.html", context)
