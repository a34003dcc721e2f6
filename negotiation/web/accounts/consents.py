"""Consenting to a change in a hospital's people, or refusing it."""

from uuid import UUID

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from negotiation import access
from negotiation.access import accounts
from negotiation.actions.accounts import consents
from negotiation.actions.messages import links
from negotiation.errors import Forbidden
from negotiation.models.accounts.consents import SeatChange
from negotiation.web.accounts.forms import VouchForm
from negotiation.web.forms import Form, form_page, posted
from negotiation.web.requests import Request
from negotiation.wording import accounts as wording
from negotiation.wording.events import describe

RECENT_CHANGES = 8


@form_page
def consent(request: Request, change_id: UUID) -> HttpResponse:
    change = access.get_or_not_found(accounts.seat_changes(request.user), change_id)
    seat = access.seat_at(request.user, change.hospital_id)
    if seat.role not in accounts.consenting_roles(change):
        raise Forbidden(_("This needs the consent of another role."))
    is_removal = change.kind == SeatChange.Kind.REMOVAL
    form = Form(posted(request)) if is_removal else VouchForm(posted(request))
    back = links.people_path(change.hospital_id)
    if form.is_valid():
        with form.catching():
            settled = consents.consent(actor=request.user, change=change)
            messages.success(
                request, _("It is done.") if settled else _("It now awaits the Administration's consent.")
            )
            # Someone who has just confirmed their own departure can no longer see the hospital.
            return redirect(
                back if access.visible_hospitals(request.user).filter(pk=change.hospital_id) else "home"
            )
    recent = access.events(request.user).filter(hospital=change.hospital_id, kind__in=wording.SENTENCES)
    departure = accounts.departure_behind(request.user, change)
    context = {
        "form": form,
        "change": change,
        "sentence": wording.describe_change(change),
        "is_removal": is_removal,
        "stands_in": accounts.nominates(seat, change.hospital_id),
        "departure": departure and (departure.created_at, describe(departure)),
        "history": [(event.created_at, describe(event)) for event in recent[:RECENT_CHANGES]],
        "back": back,
    }
    return render(request, "accounts/people/consent.html", context)


@require_POST
def refuse(request: Request, change_id: UUID) -> HttpResponse:
    change = access.get_or_not_found(accounts.seat_changes(request.user), change_id)
    consents.refuse(actor=request.user, change=change)
    messages.success(request, _("The change will not be made."))
    return redirect(links.people_path(change.hospital_id))
