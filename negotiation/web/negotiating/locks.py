"""The Administration sets, reorders and lifts its locks."""

from dataclasses import dataclass
from functools import partial
from typing import Any, cast
from uuid import UUID

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from negotiation import access
from negotiation.access import Permission
from negotiation.actions.negotiating import locks
from negotiation.models import Goal, Lock, Negotiation, Offer, Round, Sense, User
from negotiation.web import doubts
from negotiation.web.forms import Form, NumberField, form_page, posted
from negotiation.web.negotiating.page_context import get_permitted_negotiation
from negotiation.web.requests import Request
from negotiation.wording.goals import describe_level, describe_lock, is_money
from optimizer.goals import GOALS, HOSPITAL_GOALS


@dataclass(frozen=True)
class LockRow:
    lock: Lock
    text: str
    # The whole order of the locks if this one moved a place, or nothing at either end.
    raised: list[UUID]
    lowered: list[UUID]


class LockForm(Form):
    field_for_path = {"goal": "subject", "of": "subject"}
    subject = forms.ChoiceField(label=_("Goal"))
    sense = forms.ChoiceField(
        label=_("The plan must reach"),
        choices=[("", _("as usual for this goal")), *Sense.choices],
        help_text=_(
            "Usually the budget and cases are exact, weights are a floor and the mean stay a ceiling."
        ),
        required=False,
    )
    level = NumberField(
        label=_("Level"), help_text=_("In euros, cases, units of weight or days, as the goal requires.")
    )

    def __init__(self, known: dict[str, dict[str, str]], *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self.fields["subject"].choices = _subjects(known)  # type: ignore[attr-defined]
        if goal := GOALS.get((self["subject"].value() or "").partition(":")[0]):
            level = cast(NumberField, self.fields["level"])
            level.places, level.small = goal.decimals, goal.is_mean


def described_locks(user: User, talks: Negotiation) -> list[LockRow]:
    return _described(user, talks, list(access.prepared(access.locks, user).filter(round=talks.round_id)))


def earlier_locks(user: User, talks: Negotiation) -> list[LockRow]:
    """In an amendment, the last round's locks on goals that this one has not locked."""
    if not talks.round.number:
        return []
    earlier = access.locks(user).filter(
        round__negotiation=talks, round__number=talks.round.number - 1, round__state=Round.State.SIGNED
    )
    kept = set(talks.round.locks.values_list("goal", "of"))
    return _described(user, talks, [lock for lock in earlier if (lock.goal, lock.of) not in kept])


def _described(user: User, talks: Negotiation, current: list[Lock]) -> list[LockRow]:
    known = access.lockable(user, talks) if any(lock.of for lock in current) else {}
    names = {group: [{"code": code, "name": name} for code, name in known[group].items()] for group in known}
    order = [lock.pk for lock in current]
    return [
        LockRow(
            lock, describe_lock(lock.snapshot(), names), _swapped(order, place - 1), _swapped(order, place)
        )
        for place, lock in enumerate(current)
    ]


@form_page
def set_lock(request: Request, negotiation_id: UUID) -> HttpResponse:
    talks = get_permitted_negotiation(request.user, Permission.SET_CONDITIONS, negotiation_id)
    current = access.locks(request.user).filter(round=talks.round_id)
    changing = access.get_or_not_found(current, request.GET["lock"]) if "lock" in request.GET else None
    kept = access.get_lock(request.user, request.GET["keep"]) if "keep" in request.GET else None
    form = LockForm(access.lockable(request.user, talks), posted(request), initial=_initial(changing or kept))
    form.fields["subject"].disabled = changing is not None
    if form.is_valid() and form.is_meant(_doubt(request.user, talks, form.cleaned_data)):
        goal, _colon, of = form.cleaned_data.pop("subject").partition(":")
        with form.catching():
            locks.set_lock(actor=request.user, negotiation=talks, goal=goal, of=of, **form.cleaned_data)
            messages.success(
                request, gettext("The lock is set. Every later proposal inherits it, until the signature.")
            )
            return redirect("negotiation", talks.pk)
    offer = access.offer_on_table(request.user, talks)
    context = {"negotiation": talks, "form": form, "changing": changing, "offer": offer}
    return render(request, "negotiating/lock.html", context)


@form_page
def reorder(request: Request, negotiation_id: UUID) -> HttpResponse:
    talks = get_permitted_negotiation(request.user, Permission.SET_CONDITIONS, negotiation_id)
    rows = {str(row.lock.pk): row for row in described_locks(request.user, talks)}
    order = request.GET.get("order", "").split(",")
    if sorted(order) != sorted(rows):
        messages.warning(request, gettext("The locks have changed. Look at them again."))
        return redirect("negotiation_conditions", talks.pk)
    form = Form(posted(request))
    if form.is_valid():
        with form.catching():
            locks.reorder_locks(actor=request.user, negotiation=talks, order=[UUID(pk) for pk in order])
            messages.success(request, gettext("The locks have their new order."))
            return redirect("negotiation_conditions", talks.pk)
    context = {"negotiation": talks, "form": form, "locks": [rows[pk] for pk in order]}
    return render(request, "negotiating/lock_order.html", context)


@form_page
def lift(request: Request, lock_id: UUID) -> HttpResponse:
    lock = access.get_lock(request.user, lock_id)
    talks = get_permitted_negotiation(request.user, Permission.SET_CONDITIONS, lock.round.negotiation_id)
    form = Form(posted(request))
    if form.is_valid():
        with form.catching():
            locks.lift_lock(actor=request.user, lock=lock)
            messages.success(request, gettext("The lock is lifted."))
            return redirect("negotiation_conditions", talks.pk)
    rows = [row for row in described_locks(request.user, talks) if row.lock == lock]
    context = {"negotiation": talks, "form": form, "locks": rows, "danger": True}
    context["restored"] = _restored_by_lifting(request.user, talks, lock)
    return render(request, "negotiating/lock_lift.html", context)


def _restored_by_lifting(user: User, talks: Negotiation, lifted: Lock) -> Offer | None:
    """The offer on the table, if it was made under just the conditions that would remain."""
    rest = access.locks(user).filter(round=talks.round_id).exclude(pk=lifted.pk).order_by("priority")
    ranked = [lock.snapshot() | {"priority": rank} for rank, lock in enumerate(rest, 1)]
    offer = access.offer_on_table(user, talks)
    return offer if offer and offer.proposal.fingerprint == talks.round.fingerprint_with(ranked) else None


def _subjects(known: dict[str, dict[str, str]]) -> list[Any]:
    headings = {"lines": gettext("Cases of a line"), "services": gettext("Weight of a service")}
    groups = [
        (headings[goal.table], [(f"{key}:{code}", name) for code, name in known[goal.table].items()])
        for key, goal in GOALS.items()
        if known.get(goal.table)
    ]
    return [*((f"{key}:", Goal(key).label) for key in HOSPITAL_GOALS), *groups]


def _initial(lock: Lock | None) -> dict[str, Any]:
    return {"subject": f"{lock.goal}:{lock.of}", "sense": lock.sense, "level": lock.level} if lock else {}


def _swapped(order: list[UUID], place: int) -> list[UUID]:
    if not 0 <= place < len(order) - 1:
        return []
    return [*order[:place], order[place + 1], order[place], *order[place + 2 :]]


def _doubt(user: User, talks: Negotiation, typed: dict[str, Any]) -> str:
    goal, _colon, of = typed["subject"].partition(":")
    latest = (
        access.proposals(user, whole=True)
        .prefetch_related(None)
        .filter(negotiation__hospital=talks.hospital_id)
    )
    # Not from a proposal that had to take this very lock, which may be the slip that is being mended.
    earlier = latest.filter(inherited_locks=[]).first()
    entry = GOALS[goal].entries(earlier.scenario).get(of or None, {}) if earlier else {}
    known = entry.get(GOALS[goal].field)
    if not known and GOALS[goal].of == "line" and (past := access.last_year(user, talks).get(of)):
        known = past.cases
    plausible = doubts.BUDGETS if is_money(goal) else None
    return doubts.about_figure(
        Goal(goal).label, typed["level"], known, plausible, partial(describe_level, goal)
    )
