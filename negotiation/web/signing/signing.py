"""The page where each signer reads the agreed document, and signs it or declines."""

from uuid import UUID

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.debug import sensitive_post_parameters

from negotiation import access
from negotiation.access import Permission
from negotiation.access.signing import contract_of, may_sign, signers_since_gone
from negotiation.actions.signing import signatures
from negotiation.actions.signing.outcomes import outcome_of
from negotiation.documents.signing.document import document_of
from negotiation.documents.signing.particulars import signing_warnings
from negotiation.models import Agreement
from negotiation.web.forms import form_page
from negotiation.web.requests import Request
from negotiation.web.signing.forms import DeclineForm, SignForm


@sensitive_post_parameters("password", "code")
@form_page
def sign(request: Request, agreement_id: UUID) -> HttpResponse:
    agreement = access.get_agreement(request.user, agreement_id)
    seat = access.seat_at(request.user, agreement.negotiation.hospital_id)
    is_posted, declines = request.method == "POST", "decline" in request.POST
    if is_posted:
        seat.require(Permission.SIGN)
    elif contract := contract_of(request.user, agreement):
        return redirect("contract", contract.id)
    sign_form = SignForm(request, bound=not declines, initial={"terms_hash": agreement.terms_hash})
    decline_form = DeclineForm(request.POST if declines else None)
    if sign_form.is_valid():
        with sign_form.catching():
            return _sign(request, agreement, sign_form)
    if decline_form.is_valid():
        with decline_form.catching():
            return _decline(request, agreement, decline_form)
    context = {
        "agreement": agreement,
        "negotiation": agreement.negotiation,
        "seat": seat,
        "may_sign": may_sign(seat, agreement),
        "document": None
        if agreement.voided_at
        else document_of(agreement.terms, agreement.signatures.all()).body(),
        "warnings": signing_warnings(agreement),
        "obstacle": None if agreement.voided_at else outcome_of(agreement).obstacle(request.user, agreement),
        "signers_gone": signers_since_gone(agreement),
        "sign_form": sign_form,
        "decline_form": decline_form,
    }
    return render(request, "signing/sign.html", context)


def _sign(request: Request, agreement: Agreement, form: SignForm) -> HttpResponse:
    signatures.sign(actor=request.user, agreement=agreement, **form.cleaned_data)
    messages.success(request, _("You have signed."))
    if contract := contract_of(request.user, agreement):
        return redirect("contract", contract.id)
    return redirect("sign", agreement.id)


def _decline(request: Request, agreement: Agreement, form: DeclineForm) -> HttpResponse:
    signatures.decline(actor=request.user, agreement=agreement, **form.cleaned_data)
    reopened = _("The agreement is declined, and the talks are open again.")
    messages.success(request, reopened if agreement.offer_id else _("The agreement is declined."))
    return redirect("negotiation", agreement.negotiation_id)
