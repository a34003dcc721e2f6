from typing import Any
from uuid import UUID

from django import forms
from django.contrib import messages
from django.db.models import OuterRef, Subquery
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_safe
from django_stubs_ext import StrOrPromise

from negotiation import access
from negotiation.access import Permission
from negotiation.actions.negotiating import negotiations
from negotiation.models import Hospital, Language, Offer, User
from negotiation.web import doubts
from negotiation.web.follow_up.steps import return_steps
from negotiation.web.forms import DateField, KeyedForm, NumberField, form_page, posted
from negotiation.web.negotiating.offers import RejectForm
from negotiation.web.negotiating.page_context import get_permitted_negotiation
from negotiation.web.negotiating.steps import step_of
from negotiation.web.requests import Request, paginate

MOST_STEPS = 5
PRICES = ("medical_price", "surgical_price")


class InheritedPrice(NumberField):
    # Only the action knows whether it may be left empty, so it is not labelled as optional.
    depends = True

    def __init__(self, label: StrOrPromise) -> None:
        help_text = _("Required, unless the hospital has a signed contract to take it from.")
        super().__init__(label=label, help_text=help_text, unit="€", required=False)


class OpenForm(KeyedForm):
    hospital = forms.ModelChoiceField(
        Hospital.objects.none(), label=_("Hospital"), empty_label=_("Choose a hospital")
    )
    year = forms.IntegerField(label=_("Year"))
    deadline = DateField(label=_("Deadline"), required=False)
    medical_price = InheritedPrice(_("Price per unit of medical weight"))
    surgical_price = InheritedPrice(_("Price per unit of surgical weight"))
    language = forms.ChoiceField(
        label=_("Language of the contract"),
        choices=[("", _("As in the last contract, or else Spanish")), *Language.choices],
        required=False,
    )

    def __init__(self, user: User, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self.fields["hospital"].queryset = access.visible_hospitals(user)  # type: ignore[attr-defined]

    def doubted(self) -> list[str]:
        typed = self.cleaned_data
        return [
            doubts.about_year(typed["year"]),
            *(
                doubts.about_figure(self[name].label, typed[name], None, doubts.WEIGHT_PRICES)
                for name in PRICES
            ),
        ]


@require_safe
def home(request: Request) -> HttpResponse:
    standing = access.offers(request.user).filter(
        negotiation=OuterRef("pk"), state__in=[Offer.State.OPEN, Offer.State.AGREED]
    )
    rows = access.negotiations(request.user)
    rows = rows.annotate(total=Subquery(standing.order_by("-number").values("proposal__total")[:1]))
    steps = [*map(step_of, access.awaiting(request.user)), *return_steps(request.user)]
    context = {
        "page": paginate(request, rows),
        "steps": steps[:MOST_STEPS],
        "more_steps": len(steps[MOST_STEPS:]),
        "may_open": access.seats(request.user).can_somewhere(Permission.OPEN_NEGOTIATION),
        "has_hospitals": access.visible_hospitals(request.user).exists(),
    }
    return render(request, "negotiating/home.html", context)


@form_page
def open_negotiation(request: Request) -> HttpResponse:
    access.require(request.user, Permission.OPEN_NEGOTIATION)
    initial = {"year": timezone.localdate().year + 1} | {
        name: request.GET[name] for name in ("hospital", "year") if name in request.GET
    }
    form = OpenForm(request.user, posted(request), initial=initial)
    if form.is_valid() and form.is_meant(*form.doubted()):
        with form.catching():
            opened = negotiations.open_negotiation(actor=request.user, **form.cleaned_data)
            messages.success(request, gettext("The negotiation is open."))
            return redirect("negotiation", opened.pk)
    return render(request, "negotiating/open.html", {"form": form})


@form_page
def cancel(request: Request, negotiation_id: UUID) -> HttpResponse:
    talks = get_permitted_negotiation(request.user, Permission.OPEN_NEGOTIATION, negotiation_id)
    form = RejectForm(posted(request))
    if form.is_valid():
        with form.catching():
            negotiations.cancel_negotiation(actor=request.user, negotiation=talks, **form.cleaned_data)
            messages.success(request, gettext("The negotiation is cancelled."))
            return redirect("negotiation", talks.pk)
    title = gettext("Cancel the negotiation")
    context = {"negotiation": talks, "form": form, "title": title, "button": title, "danger": True}
    return render(request, "negotiating/cancel.html", context)
