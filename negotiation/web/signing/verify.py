"""The public page: it checks a file, or hands over the sealed original for its code."""

from typing import Any

from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _

from negotiation.access.signing import original_by_code
from negotiation.actions import heavy_work, limits
from negotiation.actions.signing import downloads
from negotiation.documents.signing import codes
from negotiation.documents.signing.trust import judged
from negotiation.documents.signing.verification import signatures_of, verify_file
from negotiation.errors import Invalid
from negotiation.models.signing.contracts import ContractVersion
from negotiation.web.client_address import client_address
from negotiation.web.forms import form_page
from negotiation.web.requests import Request
from negotiation.web.signing.forms import VerifyCodeForm, VerifyFileForm

ATTEMPTS = {"limit": 30, "seconds": 600}


@login_not_required
@form_page
def verify(request: Request) -> HttpResponse:
    # The QR code arrives as a GET.
    given = request.POST if request.method == "POST" else request.GET
    code_form = VerifyCodeForm(given if "code" in given else None)
    sends_file = request.method == "POST" and not code_form.is_bound
    file_form = VerifyFileForm(request.POST, request.FILES) if sends_file else VerifyFileForm()
    if code_form.is_bound or sends_file:
        _count_attempt(request)
    found: dict[str, Any] = {}
    if code_form.is_valid():
        with code_form.catching():
            original = _original(code_form.cleaned_data["code"])
            if "download" in request.POST:
                return downloads.stored(original).download()
            signatures = judged(signatures_of(original), original.created_at)
            found = {"contract": original.contract, "version": original, "signatures": signatures}
    if file_form.is_valid():
        with file_form.catching():
            verdict = verify_file(file_form.cleaned_data["file"], heavy_work.place_for(request.user))
            found = {"verdict": verdict, "contract": verdict.contract, "version": verdict.version}
            found["signatures"] = verdict.judged_signatures
    response = render(
        request, "signing/verify.html", found | {"code_form": code_form, "file_form": file_form}
    )
    response["X-Robots-Tag"] = "noindex"
    return response


def _count_attempt(request: HttpRequest) -> None:
    limits.hit(f"verify:{client_address(request)}", **ATTEMPTS)


def _original(typed: str) -> ContractVersion:
    code = codes.read_code(typed)
    if not code:
        raise Invalid.at(
            "code", "malformed", _("A verification code has 24 letters and digits. Check what you typed.")
        )
    if not (original := original_by_code(code)):
        raise Invalid.at("code", "unknown", _("No contract of this installation has that code."))
    return original
