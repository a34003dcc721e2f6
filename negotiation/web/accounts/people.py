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
from django.views.decorators.http import require_POST, require_safe

from negotiation import access
from negotiation.access import Permission, Seat, accounts
from negotiation.actions.accounts import invitations, people
from negotiation.actions.messages import links
from negotiation.models import Hospital, Membership, Role, User
from negotiation.models.accounts.consents import SeatChange
from negotiation.models.accounts.invitations import Invitation
from negotiation.web.accounts.forms import PostForm
from negotiation.web.forms import Form, form_page, posted
from negotiation.web.requests import Request, paginate
from negotiation.wording.accounts import SENTENCES as ACCOUNT_EVENTS
from negotiation.wording.accounts import describe_change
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
    hospital_id = _id(hospital)
    seat = accounts.seat_over(user, hospital_id)
    members = accounts.memberships(user).filter(hospital=hospital)
    context = {
        "hospital": hospital,
        "places": [(place, links.people_path(_id(place)), vacancies[place]) for place in places],
        "vacancies": vacancies[hospital],
        "manages": accounts.manages(seat, hospital_id),
        "nominates": accounts.nominates(seat, hospital_id),
        "is_new": hospital_id and not accounts.was_ever_staffed(hospital_id),
        "is_deserted": hospital_id and not accounts.has_doorkeeper(hospital_id),
        "members": members.order_by("role", "user__name__alphabetical", "pk"),
        "changes": [
            _pending(seat, change) for change in accounts.seat_changes(user).filter(hospital=hospital)
        ],
        "invitations": [_shown(seat, invitation) for invitation in _invitations(user, hospital)],
        "page": page,
        "history": [(event.created_at, describe(event)) for event in page],
    }
    return render(request, "accounts/people/people.html", context)


def _id(place: Hospital | None) -> UUID | None:
    return place.pk if place else None


def _vacancies(user: User, places: list[Hospital | None]) -> dict[Hospital | None, list[Role]]:
    """The roles in which nobody can act, and without which no contract can be signed."""
    held: dict[UUID | None, set[str]] = defaultdict(set)
    for hospital_id, role in (
        accounts.memberships(user).filter(suspended_at=None).values_list("hospital", "role")
    ):
        held[hospital_id].add(role)
    ids = {place: _id(place) for place in places}
    return {
        place: [role for role in accounts.signing_roles(pk) if role not in held[pk]]
        for place, pk in ids.items()
    }


def _invitations(user: User, hospital: Hospital | None) -> QuerySet[Invitation]:
    waiting = accounts.invitations(user).filter(hospital=hospital)
    return waiting.annotate(attempts=Max("mail__attempts"), retry_at=Max("mail__due_at")).order_by(
        "email__alphabetical"
    )


def _pending(seat: Seat, change: SeatChange) -> dict[str, Any]:
    roles = accounts.consenting_roles(change)
    return {
        "change": change,
        "sentence": describe_change(change),
        "roles": [role.label for role in roles],
        "may_consent": seat.role in roles,
        "may_refuse": accounts.may_refuse(seat, change),
    }


def _shown(seat: Seat, invitation: Any) -> dict[str, Any]:
    unclaimed = accounts.awaits_passing_on(invitation)
    may_revoke = accounts.may_revoke(seat, invitation)
    return {
        "invitation": invitation,
        "link": invitations.link_to_copy(seat.user, invitation),
        "unclaimed": unclaimed,
        "may_pass_on": unclaimed and accounts.confirms(seat),
        "may_revoke": may_revoke,
        "may_repeat": may_revoke and seat.can(Permission.INVITE),
        "expired": invitation.expires_at <= timezone.now(),
        "undelivered": invitation.attempts is not None and invitation.retry_at is None,
        "delayed": bool(invitation.attempts),
    }


@form_page
def change_member(request: Request, membership_id: UUID) -> HttpResponse:
    member = _member(request, membership_id)
    people.seat_that(accounts.manages, request.user, member.hospital_id)
    form = PostForm(posted(request), member.hospital_id, {"role": member.role, "office": member.office})
    if member.user_id == request.user.pk:
        form.fields["role"].disabled = True
        form.fields["role"].help_text = _("Nobody can change their own role.")
    if form.is_valid():
        with form.catching():
            waits = people.change_membership(actor=request.user, membership=member, **form.cleaned_data)
            return _done(
                request, member, _("The change awaits consent.") if waits else _("The change is saved.")
            )
    return _ask(request, "member", member, form)


@form_page
def remove(request: Request, membership_id: UUID) -> HttpResponse:
    member, form = _member(request, membership_id), Form(posted(request))
    seat = accounts.seat_over(request.user, member.hospital_id).require(Permission.INVITE)
    nominating = accounts.nominates(seat, member.hospital_id)
    if form.is_valid():
        with form.catching():
            if nominating:
                people.nominate_removal(actor=request.user, membership=member)
                return _done(request, member, _("The hospital is asked to confirm it."))
            people.remove_member(actor=request.user, membership=member)
            response = _done(request, member, _("%(name)s no longer has access.") % {"name": member.user})
            return redirect(settings.LOGIN_REDIRECT_URL) if member.user_id == request.user.pk else response
    is_last = bool(member.hospital_id and list(accounts.doorkeepers(member.hospital_id)) == [member])
    return _ask(request, "remove", member, form, nominating=nominating, is_last=is_last, danger=True)


@form_page
def suspend(request: Request, membership_id: UUID) -> HttpResponse:
    member, form = _member(request, membership_id), Form(posted(request))
    people.seat_that(accounts.nominates, request.user, member.hospital_id)
    if form.is_valid():
        people.suspend(actor=request.user, membership=member)
        return _done(request, member, _("%(name)s no longer has access.") % {"name": member.user})
    return _ask(request, "suspend", member, form, danger=True)


@require_POST
def lift_suspension(request: Request, membership_id: UUID) -> HttpResponse:
    member = _member(request, membership_id)
    people.lift_suspension(actor=request.user, membership=member)
    return _done(request, member, _("%(name)s has access again.") % {"name": member.user})


def _member(request: Request, membership_id: UUID) -> Membership:
    return access.get_or_not_found(accounts.memberships(request.user), membership_id)


def _done(request: Request, member: Membership, message: str) -> HttpResponse:
    messages.success(request, message)
    return redirect(links.people_path(member.hospital_id))


def _ask(request: Request, page: str, member: Membership, form: Form, **context: bool) -> HttpResponse:
    known = {"form": form, "member": member, "back": links.people_path(member.hospital_id)}
    return render(request, f"accounts/people/{page}.html", known | context)
