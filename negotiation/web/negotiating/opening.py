"""The Administration opens a negotiation, or cancels one."""

from typing import Any
from uuid import UUID

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from negotiation import access
from negotiation.access import Permission
from negotiation.actions.negotiating import negotiations
from negotiation.models import Hospital, Language, User
from negotiation.web import doubts
from negotiation.web.forms import DateField, KeyedForm, NumberField, form_page, posted
from negotiation.web.negotiating.offers import ReasonForm
from negotiation.web.negotiating.page_context import get_permitted_negotiation
from negotiation.web.requests import Request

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
    form = ReasonForm(posted(request))
    if form.is_valid():
        with form.catching():
            negotiations.cancel_negotiation(actor=request.user, negotiation=talks, **form.cleaned_data)
            messages.success(request, gettext("The negotiation is cancelled."))
            return redirect("negotiation", talks.pk)
    title = gettext("Cancel the negotiation")
    context = {"negotiation": talks, "form": form, "title": title, "button": title, "danger": True}
    return render(request, "negotiating/cancel.html", context)
