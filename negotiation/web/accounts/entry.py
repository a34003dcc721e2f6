"""The pages behind a link with a key: accepting an invitation, and setting a forgotten password."""

from django.conf import settings
from django.contrib import messages
from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from negotiation.access import accounts
from negotiation.actions.accounts import invitations, recovery
from negotiation.errors import NotFound
from negotiation.models import User
from negotiation.web.accounts import directory
from negotiation.web.accounts.forms import AccountNameForm, NewcomerForm, NewPasswordForm
from negotiation.web.accounts.login import after_first_factor
from negotiation.web.forms import Form, form_page, posted


@login_not_required
@form_page
def invitation(request: HttpRequest) -> HttpResponse:
    key = request.GET.get("key", "")
    try:
        found = invitations.invitation_for(key)
        if "directory" in request.POST:
            return directory.depart(request, "join", request.get_full_path(), key=key)
        form = Form(posted(request)) if request.user.is_authenticated else NewcomerForm(posted(request))
        if form.is_valid():
            with form.catching():
                return _accept(request, key, form)
    except NotFound:
        return render(request, "accounts/invitation_dead.html", status=404)
    is_mine = isinstance(request.user, User) and request.user.email.lower() == found.email
    context = {
        "invitation": found,
        "form": form,
        "is_mine": is_mine,
        "waits": not accounts.admits_at_once(found),
    }
    return render(request, "accounts/invitation.html", context)


def _accept(request: HttpRequest, key: str, form: Form) -> HttpResponse:
    if isinstance(request.user, User):
        invitations.accept(actor=request.user, key=key)
        messages.success(request, _("You have accepted the invitation."))
        return redirect(settings.LOGIN_REDIRECT_URL)
    data = form.cleaned_data
    user = invitations.accept_as_newcomer(key=key, name=data["name"], password=data["new_password"])
    welcome = _("Your account is ready. Next time, log in as %(email)s or as %(username)s.")
    messages.success(request, welcome % {"email": user.email, "username": user.username})
    return after_first_factor(request, user, settings.LOGIN_REDIRECT_URL)


@login_not_required
@form_page
def password_reset(request: HttpRequest) -> HttpResponse:
    form = AccountNameForm(posted(request))
    by_mail = settings.MAIL_ENABLED and settings.PASSWORDS
    if by_mail and form.is_valid():
        recovery.request_reset(name=form.cleaned_data["username"])
        messages.info(request, _("If that account exists, an e-mail with a link is on its way to it."))
        return redirect("login")
    return render(request, "accounts/password_reset.html", {"form": form, "by_mail": by_mail})


@login_not_required
@form_page
def password_reset_confirm(request: HttpRequest) -> HttpResponse:
    key = request.GET.get("key", "")
    form = NewPasswordForm(posted(request))
    try:
        account = recovery.account_for(key)
        if "directory" in request.POST:
            return directory.depart(request, "recover", request.get_full_path(), key=key)
        if form.is_valid():
            with form.catching():
                recovery.reset_password(key=key, new_password=form.cleaned_data["new_password"])
                messages.success(request, _("Your password is changed. Log in with it."))
                return redirect("login")
    except NotFound:
        return render(request, "accounts/password_reset_dead.html", status=404)
    return render(request, "accounts/password_reset_confirm.html", {"form": form, "account": account})
