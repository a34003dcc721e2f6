"""The people of one place: a hospital or, with no hospital, the Administration."""

from collections import defaultdict
from typing import Any
from uuid import UUID

from django.conf import settings
from django.contrib import messages
from django.db.models import Max, QuerySet
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from negotiation import access, formatting
from negotiation.access import accounts
from negotiation.actions.accounts import invitations
from negotiation.actions.accounts.people import change_membership, managing_seat, remove_member
from negotiation.actions.messages import links
from negotiation.models import Hospital, Role, User
from negotiation.models.accounts.invitations import Invitation
from negotiation.web.accounts.forms import InviteForm, PostForm
from negotiation.web.forms import Form, form_page, posted
from negotiation.web.requests import Request, paginate
from negotiation.wording.accounts import SENTENCES as ACCOUNT_EVENTS
from negotiation.wording.events import describe


@require_safe
def people_page(request: Request, hospital_id: UUID | None = None) -> HttpResponse:
    user = request.user
    places: list[Hospital | None] = list(access.visible_hospitals(user))
    if access.seats(user).administration:
        places.insert(0, None)
    if not places and not hospital_id:
        return render(request, "accounts/people/nowhere.html")
    hospital = access.get_hospital(user, hospital_id) if hospital_id else places[0]
    history = access.events(user).filter(hospital=hospital, kind__in=ACCOUNT_EVENTS)
    page = paginate(request, history, size=20)
    vacancies = _vacancies(user, places)
    members = accounts.memberships(user).filter(hospital=hospital).order_by("role", "user__name", "pk")
    context = {
        "hospital": hospital,
        "places": [(place, links.people_path(_id(place)), vacancies[place]) for place in places],
        "vacancies": vacancies[hospital],
        "manages": accounts.manages(user, _id(hospital)),
        "members": members,
        "invitations": [_shown(user, invitation) for invitation in _invitations(user, hospital)],
        "page": page,
        "history": [(event.created_at, describe(event)) for event in page],
    }
    return render(request, "accounts/people/people.html", context)


def _id(place: Hospital | None) -> UUID | None:
    return place.pk if place else None


def _vacancies(user: User, places: list[Hospital | None]) -> dict[Hospital | None, list[Role]]:
    """The roles that nobody holds, and without which no contract can be signed."""
    held: dict[UUID | None, set[str]] = defaultdict(set)
    for hospital_id, role in accounts.memberships(user).values_list("hospital", "role"):
        held[hospital_id].add(role)
    ids = {place: _id(place) for place in places}
    return {
        place: [role for role in accounts.signing_roles(pk) if role not in held[pk]]
        for place, pk in ids.items()
    }


def _invitations(user: User, hospital: Hospital | None) -> QuerySet[Invitation]:
    waiting = accounts.invitations(user).filter(hospital=hospital)
    return waiting.annotate(attempts=Max("mail__attempts"), retry_at=Max("mail__due_at")).order_by("email")


def _shown(user: User, invitation: Any) -> dict[str, Any]:
    return {
        "invitation": invitation,
        "link": invitations.link_to_copy(user, invitation),
        "expired": invitation.expires_at <= timezone.now(),
        "undelivered": invitation.attempts is not None and invitation.retry_at is None,
        "delayed": bool(invitation.attempts),
    }


@form_page
def invite(request: Request, hospital_id: UUID | None = None) -> HttpResponse:
    hospital = access.get_hospital(request.user, hospital_id) if hospital_id else None
    seat = managing_seat(request.user, hospital_id)
    initial = {"language": formatting.language(), **request.GET.dict()}
    form = InviteForm(posted(request), hospital_id, initial=initial)
    if form.is_valid():
        with form.catching():
            invitation = invitations.invite(actor=request.user, hospital=hospital, **form.cleaned_data)
            if invitation.mailed:
                message = _("The invitation is on its way to %(email)s.")
            else:
                message = _("The invitation is ready. Copy its link, below, and give it to %(email)s.")
            messages.success(request, message % {"email": invitation.email})
            return redirect(links.people_path(hospital_id))
    context = {
        "form": form,
        "hospital": hospital,
        "back": links.people_path(hospital_id),
        "by_mail": settings.MAIL_ENABLED,
        "days": invitations.LIFETIME.days,
        "from_outside": seat.side != accounts.side_of(hospital_id),
    }
    return render(request, "accounts/people/invite.html", context)


@form_page
def revoke_invitation(request: Request, invitation_id: UUID) -> HttpResponse:
    invitation = access.get_or_not_found(accounts.invitations(request.user), invitation_id)
    managing_seat(request.user, invitation.hospital_id)
    back = links.people_path(invitation.hospital_id)
    if request.method == "POST":
        invitations.revoke_invitation(actor=request.user, invitation=invitation)
        messages.success(request, _("The invitation is revoked."))
        return redirect(back)
    context = {
        "title": _("Revoke the invitation to %(email)s?") % {"email": invitation.email},
        "text": _("Its link will stop working at once."),
        "button": _("Revoke the invitation"),
        "back": back,
        "danger": True,
    }
    return render(request, "confirm.html", context)


@form_page
def change_member(request: Request, membership_id: UUID) -> HttpResponse:
    member = access.get_or_not_found(accounts.memberships(request.user), membership_id)
    managing_seat(request.user, member.hospital_id)
    back = links.people_path(member.hospital_id)
    form = PostForm(
        posted(request), member.hospital_id, initial={"role": member.role, "office": member.office}
    )
    if member.user_id == request.user.pk:
        form.fields["role"].disabled = True
        form.fields["role"].help_text = _("Nobody can change their own role.")
    if form.is_valid():
        with form.catching():
            change_membership(actor=request.user, membership=member, **form.cleaned_data)
            messages.success(request, _("The change is saved."))
            return redirect(back)
    context = {"form": form, "member": member, "hospital": member.hospital, "back": back}
    return render(request, "accounts/people/member.html", context)


@form_page
def remove(request: Request, membership_id: UUID) -> HttpResponse:
    member = access.get_or_not_found(accounts.memberships(request.user), membership_id)
    managing_seat(request.user, member.hospital_id)
    back = links.people_path(member.hospital_id)
    form = Form(posted(request))
    if form.is_valid():
        with form.catching():
            remove_member(actor=request.user, membership=member)
            messages.success(request, _("%(name)s no longer has access.") % {"name": member.user})
            return redirect(settings.LOGIN_REDIRECT_URL if member.user_id == request.user.pk else back)
    context = {"form": form, "member": member, "back": back, "danger": True}
    return render(request, "accounts/people/remove.html", context)
