"""Going to the OpenID provider and coming back, on one of five errands."""

import time
from collections.abc import Callable
from typing import Any

from django.conf import settings
from django.contrib import auth, messages
from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_GET, require_safe

from negotiation.actions.accounts import directory, recovery
from negotiation.actions.accounts.directory import Person
from negotiation.errors import Conflict, DomainError
from negotiation.web.accounts import login, provider
from negotiation.web.accounts.account import ask
from negotiation.web.accounts.identity import PROOF, IdentityForm, proof_for
from negotiation.web.forms import form_page
from negotiation.web.requests import Request

TRIP = "directory_trip"
TRIP_SECONDS = 15 * 60


def depart(request: HttpRequest, errand: str, back: str, **kept: str) -> HttpResponse:
    """`back` is the page that shows a refusal. Only logging in may ride on a session at the provider."""
    try:
        if not settings.OIDC_ISSUER:
            raise Conflict("no_directory", _("This installation uses no corporate directory."))
        address, trip = provider.begin(afresh=errand != "log_in")
    except Conflict as error:
        messages.error(request, error.message)
        return redirect(back)
    request.session[TRIP] = trip | kept | {"errand": errand, "back": back, "user": request.user.pk}
    if request.method != "POST":
        return redirect(address)
    # The content policy keeps a form from being redirected to another site.
    response = render(request, "accounts/directory/leaving.html", {"address": address})
    response["Refresh"] = f"0; url={address}"
    return response


@login_not_required
@require_GET
def log_in(request: HttpRequest) -> HttpResponse:
    back = reverse("login", query=request.GET)
    return depart(request, "log_in", back, target=login.target_of(request))


@require_GET
def prove(request: Request) -> HttpResponse:
    return depart(request, "prove", login.target_of(request))


@form_page
def tie(request: Request) -> HttpResponse:
    form = IdentityForm(request)
    if form.is_valid():
        with form.catching():
            form.confirm()
            return depart(request, "tie", reverse("account"))
    text = _(
        "From then on you will log in and sign with it. Your password here will end, and only whoever "
        "runs the server can undo that."
    )
    return ask(request, form, _("Use my corporate account"), text, button=_("Continue"))


@require_safe
def one_time_password(request: Request) -> HttpResponse:
    """For signing through the API, which cannot send anyone to the provider."""
    if not directory.is_tied(request.user):
        return redirect("tokens")
    context = {"proof": proof_for(request), "minutes": directory.PROOF_MINUTES}
    request.session.pop(PROOF, None)
    return render(request, "accounts/directory/one_time_password.html", context)


@login_not_required
@require_GET
def come_back(request: HttpRequest) -> HttpResponse:
    trip = request.session.pop(TRIP, {})
    try:
        if "code" not in request.GET:
            raise Conflict("denied", _("The corporate directory did not confirm who you are."))
        is_ours = trip and (trip["state"], trip["user"]) == (request.GET.get("state"), request.user.pk)
        if not is_ours or time.time() - trip["since"] > TRIP_SECONDS:
            raise Conflict("lost", _("That took too long, or began in another window. Try again."))
        return ERRANDS[trip["errand"]](request, trip, provider.finish(trip, request.GET["code"]))
    except DomainError as error:
        messages.error(request, error.message)
        return redirect(trip.get("back", "login"))


def _log_in(request: HttpRequest, trip: dict[str, Any], person: Person) -> HttpResponse:
    user = directory.account_of(person)
    if user and user.is_active:
        return login.after_first_factor(request, user, trip["target"])
    if user and login.show_notices(request, user):
        return redirect("login")
    raise Conflict(
        "unknown_subject",
        _(
            "Your corporate account has no access here. Open the link of your invitation or, if you have a "
            "password, log in with it and choose your corporate account in My account."
        ),
    )


def _join(request: HttpRequest, trip: dict[str, Any], person: Person) -> HttpResponse:
    user = directory.account_of(person)
    if user and user.is_active:
        return login.after_first_factor(request, user, trip["back"])
    user = directory.join(key=trip["key"], person=person)
    if person.name:
        return login.after_first_factor(request, user, settings.LOGIN_REDIRECT_URL)
    messages.warning(request, _("The directory gave no name for you. Type it here: documents print it."))
    return login.after_first_factor(request, user, reverse("account"))


def _recover(request: HttpRequest, trip: dict[str, Any], person: Person) -> HttpResponse:
    user = recovery.tie_to_directory(key=trip["key"], person=person)
    return login.after_first_factor(request, user, settings.LOGIN_REDIRECT_URL)


def _tie(request: Any, trip: dict[str, Any], person: Person) -> HttpResponse:
    directory.tie(actor=request.user, person=person)
    auth.update_session_auth_hash(request, request.user)
    messages.success(request, _("From now on, log in with your corporate account."))
    return redirect(trip["back"])


def _prove(request: Any, trip: dict[str, Any], person: Person) -> HttpResponse:
    request.session[PROOF] = {
        "page": trip["back"],
        "proof": directory.issue_proof(actor=request.user, person=person),
    }
    messages.info(request, _("Your identity is confirmed. Nothing is done yet: finish on this page."))
    return redirect(trip["back"])


ERRANDS: dict[str, Callable[[HttpRequest, dict[str, Any], Person], HttpResponse]] = {
    "log_in": _log_in,
    "join": _join,
    "recover": _recover,
    "tie": _tie,
    "prove": _prove,
}
