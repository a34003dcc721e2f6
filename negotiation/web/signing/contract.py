"""A signed contract: how its sealing goes, its versions, and the upload of signatures made outside."""

import datetime
from typing import Any
from uuid import UUID

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _
from django_htmx.http import HttpResponseClientRefresh

from negotiation import access
from negotiation.access import Permission, Seat
from negotiation.access.signing import get_contract
from negotiation.actions.signing.outside_signatures import add_signed_version
from negotiation.actions.signing.sealing import retry_sealing
from negotiation.documents.signing import codes
from negotiation.documents.signing.failures import explain
from negotiation.documents.signing.trust import judged
from negotiation.documents.signing.verification import NO_LONGER_PDFA, is_pdfa, signatures_of
from negotiation.models.signing.contracts import Contract
from negotiation.web.forms import form_page
from negotiation.web.requests import Request
from negotiation.web.signing.forms import SignedVersionForm

USUAL_WAIT = datetime.timedelta(minutes=3)


@form_page
def contract(request: Request, contract_id: UUID) -> HttpResponse:
    found, seat = _find(request, contract_id)
    form = SignedVersionForm()
    if request.method == "POST":
        seat.require(Permission.SIGN)
        form = SignedVersionForm(request.POST, request.FILES)
    if form.is_valid():
        with form.catching():
            version = add_signed_version(actor=request.user, contract=found, data=form.cleaned_data["file"])
            messages.success(
                request, _("The file is kept as version %(number)s.") % {"number": version.number}
            )
            if not is_pdfa(version):
                messages.warning(request, NO_LONGER_PDFA)
            return redirect("contract", found.id)
    context = _progress(found, seat) | {
        "negotiation": found.agreement.negotiation,
        "code": codes.grouped(found.code),
        "address": codes.verification_address(),
        "versions": [(each, judged(signatures_of(each), each.created_at)) for each in found.versions.all()],
        "form": form,
    }
    return render(request, "signing/contract.html", context)


@form_page
def sealing(request: Request, contract_id: UUID) -> HttpResponse:
    """The page asks here until the contract is sealed. A POST asks for another attempt now."""
    found, seat = _find(request, contract_id)
    if request.method == "POST":
        retry_sealing(actor=request.user, contract=found)
    if request.method == "POST" or not request.htmx:
        return redirect("contract", found.id)
    if found.is_sealed:
        return HttpResponseClientRefresh()
    progress = _progress(found, seat)
    if request.GET.get("shown") == progress["stage"]:
        # Swapping in the same words would take the keyboard's focus off the button.
        return HttpResponse(status=204)
    return render(request, "signing/sealing.html", progress)


def _find(request: Request, contract_id: UUID) -> tuple[Contract, Seat]:
    found = get_contract(request.user, contract_id)
    return found, access.seat_at(request.user, found.agreement.negotiation.hospital_id)


def _progress(found: Contract, seat: Seat) -> dict[str, Any]:
    is_queued = found.queued_at is not None
    waiting_since = found.queued_at or found.next_attempt_at
    is_late = waiting_since is not None and timezone.now() - waiting_since > USUAL_WAIT
    return {
        "contract": found,
        "seat": seat,
        "failure": found.failure and explain(found.failure),
        "is_queued": is_queued,
        "is_late": is_late,
        "stage": f"{found.attempts}-{found.failure}-{is_queued:d}{is_late:d}",
    }
