"""Inviting someone to a place, or nominating them for a hospital."""

from uuid import UUID

from django.conf import settings
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from negotiation import access, formatting
from negotiation.access import Permission, accounts
from negotiation.actions.accounts import invitations, people
from negotiation.actions.messages import links
from negotiation.errors import Forbidden
from negotiation.models import Hospital, Membership
from negotiation.models.accounts.invitations import Invitation
from negotiation.web.accounts.forms import InviteForm
from negotiation.web.forms import form_page, posted
from negotiation.web.requests import Request


@form_page
def invite(request: Request, hospital_id: UUID | None = None) -> HttpResponse:
    hospital = access.get_hospital(request.user, hospital_id) if hospital_id else None
    return _invitation_page(request, hospital, None)


@form_page
def replace(request: Request, membership_id: UUID) -> HttpResponse:
    member = access.get_or_not_found(accounts.memberships(request.user), membership_id)
    people.seat_that(accounts.nominates, request.user, member.hospital_id)
    return _invitation_page(request, member.hospital, member)


def _invitation_page(
    request: Request, hospital: Hospital | None, replaced: Membership | None
) -> HttpResponse:
    hospital_id = hospital.pk if hospital else None
    seat = accounts.seat_over(request.user, hospital_id).require(Permission.INVITE)
    from_outside = accounts.nominates(seat, hospital_id)
    is_first = bool(from_outside and hospital_id and not accounts.was_ever_staffed(hospital_id))
    only_role = replaced.role if replaced else accounts.managing_role() if is_first else ""
    initial = {"language": formatting.language(), "office": replaced.office if replaced else ""}
    form = InviteForm(posted(request), hospital_id, initial | request.GET.dict(), only_role=only_role)
    if form.is_valid():
        with form.catching():
            messages.success(request, _send(request, hospital, replaced, form.cleaned_data))
            return redirect(links.people_path(hospital_id))
    context = {
        "form": form,
        "hospital": hospital,
        "back": links.people_path(hospital_id),
        "by_mail": settings.MAIL_ENABLED,
        "days": invitations.LIFETIME.days,
        "is_first": is_first,
        "nominating": from_outside and not is_first,
        "replaced": replaced,
    }
    return render(request, "accounts/people/invite.html", context)


def _send(
    request: Request, hospital: Hospital | None, replaced: Membership | None, data: dict[str, str]
) -> str:
    actor = request.user
    present = accounts.memberships(actor).filter(hospital=hospital, user__email__iexact=data["email"].lower())
    if replaced and (successor := present.first()):
        people.nominate_successor(
            actor=actor, membership=replaced, successor=successor, office=data["office"]
        )
        return _("The hospital is asked to confirm it.")
    return _next_step(invitations.invite(actor=actor, hospital=hospital, replaces=replaced, **data))


def _next_step(invitation: Invitation) -> str:
    hospital_id = invitation.hospital_id
    if hospital_id and not (accounts.admits_at_once(invitation) or accounts.has_doorkeeper(hospital_id)):
        message = _(
            "Nobody at this hospital can confirm %(email)s. Ask whoever runs the server to admit them."
        )
    elif invitation.mailed:
        message = _("The invitation is on its way to %(email)s.")
    elif accounts.awaits_passing_on(invitation):
        message = _("The hospital is asked to pass the link on to %(email)s.")
    else:
        message = _("The invitation is ready. Copy its link, below, and give it to %(email)s.")
    return message % {"email": invitation.email}


@require_POST
def pass_on(request: Request, invitation_id: UUID) -> HttpResponse:
    invitation = access.get_or_not_found(accounts.invitations(request.user), invitation_id)
    messages.success(request, _next_step(invitations.pass_on(actor=request.user, invitation=invitation)))
    return redirect(links.people_path(invitation.hospital_id))


@form_page
def revoke(request: Request, invitation_id: UUID) -> HttpResponse:
    invitation = access.get_or_not_found(accounts.invitations(request.user), invitation_id)
    if not accounts.may_revoke(accounts.seat_over(request.user, invitation.hospital_id), invitation):
        raise Forbidden()
    back = links.people_path(invitation.hospital_id)
    if request.method == "POST":
        invitations.revoke_invitation(actor=request.user, invitation=invitation)
        messages.success(request, _("The invitation is revoked."))
        return redirect(back)
    context = {
        "title": _("Revoke the invitation to %(email)s?") % {"email": invitation.email},
        "text": _(
            "Its link will stop working at once. This cannot be undone, but you can send a new invitation."
        ),
        "button": _("Revoke the invitation"),
        "back": back,
        "danger": True,
    }
    return render(request, "confirm.html", context)
