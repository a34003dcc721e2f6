"""Setting up an authenticator app, from the account page or while logging in for the first time."""

import base64
import textwrap
import time

import segno
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from negotiation.actions.accounts import second_factor
from negotiation.models import User
from negotiation.models.accounts.credentials import Authenticator
from negotiation.web.accounts.forms import EnrolForm

# The key waits in the session, so that the old second factor holds until the new one is proved.
KEY = "enrolment"
SECONDS = 20 * 60


def start(request: HttpRequest) -> None:
    request.session[KEY] = {"key": Authenticator.encrypted(second_factor.new_key()), "since": time.time()}


def is_started(request: HttpRequest) -> bool:
    return KEY in request.session and time.time() - request.session[KEY]["since"] < SECONDS


def page(request: HttpRequest, user: User, form: EnrolForm) -> HttpResponse:
    device = Authenticator(user=user, key=request.session[KEY]["key"])
    context = {
        "form": form,
        "qr": segno.make(device.config_url).svg_data_uri(scale=4, light="#fff"),
        "key": " ".join(textwrap.wrap(base64.b32encode(device.bin_key).decode(), 4)),
    }
    return render(request, "accounts/enrol.html", context)


def finish(request: HttpRequest, user: User, form: EnrolForm) -> list[str]:
    key = Authenticator(key=request.session[KEY]["key"]).bin_key.hex()
    codes = second_factor.enrol(actor=user, key=key, code=form.cleaned_data["code"])
    del request.session[KEY]
    return codes


def codes_page(request: HttpRequest, codes: list[str], target: str) -> HttpResponse:
    return render(request, "accounts/recovery_codes.html", {"codes": codes, "next": target})
