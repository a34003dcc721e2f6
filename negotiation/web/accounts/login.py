"""Logging in and out.

Someone who has given the password but not yet the second factor is not logged in at all: the session only
notes who is halfway. So no page and no API route needs to ask about the second factor.
"""

import time

import django_otp
from django.conf import settings
from django.contrib import auth, messages
from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils import translation
from django.utils.crypto import constant_time_compare
from django.utils.http import url_has_allowed_host_and_scheme
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from negotiation import formatting
from negotiation.actions.accounts import account, logins, second_factor
from negotiation.models import Language, User
from negotiation.web.accounts import enrolment, lockout
from negotiation.web.accounts.forms import CodeForm, EnrolForm, LoginForm
from negotiation.web.accounts.middleware import LAST_ACTIVE
from negotiation.web.forms import form_page, posted
from negotiation.wording.events import describe
from negotiation.wording.messages import place_of

HALFWAY = "halfway"
HALFWAY_SECONDS = 15 * 60


@login_not_required
@form_page
def login(request: HttpRequest) -> HttpResponse:
    target = target_of(request)
    if request.user.is_authenticated and request.method != "POST":
        return redirect(target)
    form = LoginForm(posted(request))
    if settings.PASSWORDS and form.is_valid():
        user = auth.authenticate(request, **form.cleaned_data)
        if isinstance(user, User):
            lockout.forget_failures(request, form.cleaned_data["username"])
            return after_first_factor(request, user, target)
        if closed := lockout.closed_account(request, **form.cleaned_data):
            show_notices(request, closed)
            return redirect("login")
        form.add_error(None, _refusal(request))
    return render(request, "accounts/login.html", {"form": form, "next": target})


def after_first_factor(request: HttpRequest, user: User, target: str) -> HttpResponse:
    if not (settings.REQUIRE_SECOND_FACTOR or second_factor.has_second_factor(user)):
        return _enter(request, user, target)
    auth.logout(request)
    request.session[HALFWAY] = {
        "user": user.pk,
        "password": user.get_session_auth_hash(),
        "since": time.time(),
        "target": target,
    }
    return redirect("login_code")


@login_not_required
@form_page
def login_code(request: HttpRequest) -> HttpResponse:
    user = _halfway_user(request)
    if user is None:
        return redirect("login")
    target = request.session[HALFWAY]["target"]
    if not second_factor.has_second_factor(user):
        return _first_enrolment(request, user, target)
    form = CodeForm(posted(request))
    if form.is_valid():
        with form.catching():
            second_factor.check_code(user=user, code=form.cleaned_data["code"])
            return _enter(request, user, target)
    return render(request, "accounts/code.html", {"form": form})


@login_not_required
@require_POST
def logout(request: HttpRequest) -> HttpResponse:
    auth.logout(request)
    return redirect(target_of(request) if "next" in request.POST else "login")


@login_not_required
@require_POST
def set_language(request: HttpRequest) -> HttpResponse:
    response = redirect(target_of(request))
    language = request.POST.get("language", "")
    if language in Language.values:
        remember_language(response, language)
        if isinstance(request.user, User):
            account.choose_language(actor=request.user, language=language)
    return response


def show_notices(request: HttpRequest, user: User) -> bool:
    """Tells what was done to their seats since they last logged in. Returns whether anything was."""
    events = logins.take_notices(user)
    for event in events:
        messages.warning(
            request, f"{place_of(event)}, {formatting.moment(event.created_at)}: {describe(event)}"
        )
    if events and not user.is_active:
        messages.warning(request, _("Your account is closed. To come back you need a new invitation."))
    return bool(events)


def remember_language(response: HttpResponse, language: str) -> None:
    """For the pages seen before logging in."""
    if not language:
        response.delete_cookie(settings.LANGUAGE_COOKIE_NAME)
        return
    response.set_cookie(
        settings.LANGUAGE_COOKIE_NAME,
        language,
        max_age=settings.LANGUAGE_COOKIE_AGE,
        secure=settings.LANGUAGE_COOKIE_SECURE,
        samesite="Lax",
    )


def _first_enrolment(request: HttpRequest, user: User, target: str) -> HttpResponse:
    if not enrolment.is_started(request):
        enrolment.start(request)
    form = EnrolForm(posted(request))
    if form.is_valid():
        with form.catching():
            codes = enrolment.finish(request, user, form)
            _log_in(request, user)
            response = enrolment.codes_page(request, codes, target)
            lockout.remember_browser(request, response, user)
            return response
    return enrolment.page(request, user, form)


def _enter(request: HttpRequest, user: User, target: str) -> HttpResponse:
    _log_in(request, user)
    response = redirect(target)
    lockout.remember_browser(request, response, user)
    return response


def _log_in(request: HttpRequest, user: User) -> None:
    request.session.pop(HALFWAY, None)
    request.session.pop(enrolment.KEY, None)
    auth.login(request, user)
    django_otp.login(request, second_factor.authenticator_of(user))
    request.session[LAST_ACTIVE] = time.time()
    account.note_browser_language(actor=user, language=translation.get_language_from_request(request))
    show_notices(request, user)


def _halfway_user(request: HttpRequest) -> User | None:
    halfway = request.session.get(HALFWAY)
    if not halfway or time.time() - halfway["since"] > HALFWAY_SECONDS:
        return None
    user = User.objects.filter(pk=halfway["user"], is_active=True).first()
    return user if user and constant_time_compare(user.get_session_auth_hash(), halfway["password"]) else None


def _refusal(request: HttpRequest) -> str:
    if not getattr(request, "axes_locked_out", False):
        return _("The username or the password is wrong.")
    minutes = int(settings.AXES_COOLOFF_TIME.total_seconds() / 60)
    return _("Too many failed attempts. Try again in %(minutes)s minutes.") % {"minutes": minutes}


def target_of(request: HttpRequest) -> str:
    target = request.POST.get("next") or request.GET.get("next", "")
    is_ours = target.startswith("/") and url_has_allowed_host_and_scheme(target, allowed_hosts=None)
    return target if is_ours and target.isprintable() and len(target) <= 2000 else settings.LOGIN_REDIRECT_URL
