"""The deadline and the prices, which the Administration sets and both sides read."""

import hashlib
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from typing import Any
from uuid import UUID

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_safe

from negotiation import access
from negotiation.access import Permission
from negotiation.actions.negotiating import negotiations
from negotiation.models import Negotiation, User
from negotiation.models.names import alphabetical
from negotiation.web import doubts
from negotiation.web.forms import DateField, Form, NumberField, fingerprint, form_page, posted
from negotiation.web.negotiating.locks import described_locks, earlier_locks
from negotiation.web.negotiating.page_context import get_permitted_negotiation, negotiation_context
from negotiation.web.requests import Request


@dataclass(frozen=True)
class PricedLine:
    code: str
    name: str
    last_known: Decimal | str | None
    fixed: Decimal | None

    @property
    def field_name(self) -> str:
        """A code may hold any character, and an HTML id may not."""
        return f"line_{hashlib.sha256(self.code.encode()).hexdigest()[:12]}"


class DeadlineForm(Form):
    deadline = DateField(
        label=_("Deadline"), required=False, help_text=_("It reminds both sides, and forbids nothing.")
    )


class PricesForm(Form):
    medical_price = NumberField(label=_("Price per unit of medical weight"), unit="€")
    surgical_price = NumberField(label=_("Price per unit of surgical weight"), unit="€")
    based_on = forms.CharField(widget=forms.HiddenInput, required=False)

    def __init__(self, lines: list[PricedLine], *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self.lines = lines
        self.field_for_path = {f"line_prices.{line.code}": line.field_name for line in lines}
        for line in lines:
            self.fields[line.field_name] = NumberField(label=line.name, initial=line.fixed, required=False)

    def rows(self) -> list[tuple[PricedLine, Any]]:
        return [(line, self[line.field_name]) for line in self.lines]

    def line_prices(self) -> dict[str, Decimal]:
        # A line that was not on the page when it was opened keeps the price that it has now.
        prices = {
            line.code: self.cleaned_data[line.field_name] if line.field_name in self.data else line.fixed
            for line in self.lines
        }
        return {code: price for code, price in prices.items() if price is not None}

    def doubted(self) -> Iterator[str]:
        typed = {name: self.cleaned_data[name] for name in self.changed_data}
        for name in ("medical_price", "surgical_price"):
            yield doubts.about_figure(
                self[name].label, typed.get(name), self.initial[name], doubts.WEIGHT_PRICES
            )
        for line in self.lines:
            yield doubts.about_figure(line.name, typed.get(line.field_name), line.last_known or line.fixed)

    def clean(self) -> None:
        if self.errors or self.cleaned_data["based_on"] in ("", self.initial["based_on"]):
            return
        # A double click finds its own prices, which is no news.
        if set(self.changed_data) - {"based_on"}:
            self.data = dict(self.data.items()) | {"based_on": self.initial["based_on"]}
            raise forms.ValidationError(
                _(
                    "The prices were changed while you were editing. Open this page in another tab to see "
                    "them. Saving again will replace them with yours."
                )
            )


@require_safe
def conditions(request: Request, negotiation_id: UUID) -> HttpResponse:
    talks = access.get_negotiation(request.user, negotiation_id)
    context = {
        "locks": described_locks(request.user, talks),
        "earlier_locks": earlier_locks(request.user, talks),
        "lines": [line for line in priced_lines(request.user, talks) if line.fixed],
    }
    return render(request, "negotiating/conditions.html", negotiation_context(request.user, talks) | context)


@form_page
def deadline(request: Request, negotiation_id: UUID) -> HttpResponse:
    talks = get_permitted_negotiation(request.user, Permission.SET_CONDITIONS, negotiation_id)
    form = DeadlineForm(posted(request), initial={"deadline": talks.round.deadline})
    if form.is_valid():
        with form.catching():
            negotiations.set_deadline(actor=request.user, negotiation=talks, **form.cleaned_data)
            messages.success(request, gettext("The deadline is saved."))
            return redirect("negotiation_conditions", talks.pk)
    return render(request, "negotiating/deadline.html", {"negotiation": talks, "form": form})


@form_page
def prices(request: Request, negotiation_id: UUID) -> HttpResponse:
    talks = get_permitted_negotiation(request.user, Permission.SET_CONDITIONS, negotiation_id)
    initial = {"medical_price": talks.round.medical_price, "surgical_price": talks.round.surgical_price}
    based_on = {"based_on": fingerprint(initial, talks.round.line_prices)}
    form = PricesForm(priced_lines(request.user, talks), posted(request), initial=initial | based_on)
    if form.is_valid() and form.is_meant(*form.doubted()):
        with form.catching():
            negotiations.set_prices(
                actor=request.user,
                negotiation=talks,
                medical_price=form.cleaned_data["medical_price"],
                surgical_price=form.cleaned_data["surgical_price"],
                line_prices=form.line_prices(),
            )
            messages.success(request, gettext("The prices are saved."))
            return redirect("negotiation_conditions", talks.pk)
    return render(request, "negotiating/prices.html", {"negotiation": talks, "form": form})


def priced_lines(user: User, talks: Negotiation) -> list[PricedLine]:
    """The lines paid by the case that both sides know of, each as its latest source has it."""
    known: dict[str, tuple[str, Decimal | str | None]] = dict.fromkeys(talks.round.line_prices, ("", None))
    known |= {code: (row.name, row.price) for code, row in access.last_year(user, talks).items() if row.price}
    known |= {row.code: (row.name, row.price) for row in talks.hospital.procedures.all()}
    contracted = access.last_contracted(user, talks)
    offered = access.offers(user).filter(negotiation=talks).prefetch_related(None)
    earlier = [contracted.scenario] if contracted else []
    for scenario in [*earlier, *offered.values_list("proposal__scenario", flat=True)]:
        known |= {
            line["code"]: (line["name"], line["price"]) for line in scenario["lines"] if "price" in line
        }
    fixed = {code: Decimal(price) for code, price in talks.round.line_prices.items()}
    lines = [PricedLine(code, name or code, price, fixed.get(code)) for code, (name, price) in known.items()]
    return sorted(lines, key=lambda line: alphabetical(line.name))
