from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any
from uuid import UUID

from django import forms
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from negotiation import access, comparison
from negotiation.access import Disclosure, Permission, Seat
from negotiation.actions.inputs import MAX_TITLE
from negotiation.actions.negotiating import drafts
from negotiation.documents.negotiating.clauses import filled_in, reading_values
from negotiation.errors import NotFound
from negotiation.models import Negotiation, Offer, Proposal, Round
from negotiation.web.forms import KeyedForm, NumberField, form_page, posted
from negotiation.web.negotiating.compare import presenting
from negotiation.web.negotiating.drafts import TITLE_TRAVELS
from negotiation.web.requests import Request, paginate

LETTERS = "ABCD"
INPUTS_PER_PAGE = 300


class MiddleGroundForm(KeyedForm):
    field_for_path = {"fraction": "percentage"}

    percentage = NumberField(
        label=gettext_lazy("How far from A towards B"), places=0, max_value=100, unit="%", initial=50
    )
    title = forms.CharField(
        label=gettext_lazy("Title"), max_length=MAX_TITLE, required=False, help_text=TITLE_TRAVELS
    )


@dataclass(frozen=True)
class Option:
    proposal: Proposal
    seen: Disclosure
    label: str
    letter: str = ""


@form_page
def compare(request: Request, negotiation_id: UUID) -> HttpResponse:
    negotiation = access.get_negotiation(request.user, negotiation_id)
    seat = access.seat_at(request.user, negotiation.hospital_id)
    asked = list(dict.fromkeys(request.GET.getlist("p")))
    chosen = [access.get_proposal(request.user, pk) for pk in asked[: len(LETTERS)]]
    if any(proposal.negotiation.hospital_id != negotiation.hospital_id for proposal in chosen):
        raise NotFound()
    # Differences are measured from the first, which must be the contract and not what would amend it.
    chosen.sort(key=lambda proposal: (proposal.negotiation.year, proposal.round.number))
    if request.method == "POST":
        seat.require(Permission.DRAFT)

    form = None
    if len(chosen) == 2 and seat.can(Permission.DRAFT):
        form = MiddleGroundForm(posted(request))
        if form.is_valid():
            with form.catching():
                given = form.cleaned_data
                draft = drafts.middle_ground(
                    actor=request.user,
                    first=chosen[0],
                    second=chosen[1],
                    fraction=given["percentage"] / 100,
                    title=given["title"],
                    key=given["key"],
                )
                return redirect("workbench", draft.pk)

    candidates = list(access.proposals(request.user).filter(negotiation=negotiation))[::-1]
    if contracted := access.last_contracted(request.user, negotiation):
        candidates.insert(0, contracted)
    context = {
        "negotiation": negotiation,
        "options": _with_differences([_option(seat, negotiation, proposal) for proposal in candidates]),
        "chosen": chosen,
        "too_many": len(asked) > len(LETTERS),
        "form": form if form and (form.is_bound or negotiation.round.is_open) else None,
    }
    if len(chosen) >= 2:
        compared = comparison.compare(chosen)
        page = paginate(request, compared.inputs, INPUTS_PER_PAGE)
        context |= tables(seat, negotiation, chosen, compared, page) | {"page": page}
    return render(request, "negotiating/compare/page.html", context)


def tables(
    seat: Seat,
    negotiation: Negotiation,
    proposals: Sequence[Proposal],
    compared: comparison.Comparison,
    inputs: Sequence[comparison.InputRow],
) -> dict[str, Any]:
    values = reading_values(negotiation.round, marked=True) if compared.clauses else {}
    clauses = [
        comparison.ClauseRow(
            filled_in(row.title, values), [text and filled_in(text, values) for text in row.values]
        )
        for row in compared.clauses
    ]
    return {
        "columns": [
            _option(seat, negotiation, proposal, letter)
            for proposal, letter in zip(proposals, LETTERS, strict=False)
        ],
        "plan": presenting.plan_rows(compared),
        "services": presenting.service_rows(compared),
        "inputs": [presenting.input_row(row, proposals[-1].scenario) for row in inputs],
        "clauses": [
            {"title": row.title, "letter": LETTERS[index], "runs": runs}
            for row in [*clauses, *compared.rules]
            for index, runs in presenting.clause_versions(row)
        ],
    }


def _option(seat: Seat, negotiation: Negotiation, proposal: Proposal, letter: str = "") -> Option:
    seen = access.disclose(seat, proposal)
    label = proposal.title
    if proposal.negotiation_id != negotiation.pk and seen.status == Offer.State.AGREED:
        label = _("Contract of %(year)s") % {"year": proposal.negotiation.year}
    elif seen.status == Offer.State.AGREED and _is_amended_by(negotiation.round, proposal):
        label = _("Contract in force")
    return Option(proposal, seen, label, letter)


def _is_amended_by(round: Round, agreed: Proposal) -> bool:
    return round.is_under_way and round.number == agreed.round.number + 1


def _with_differences(options: list[Option]) -> list[tuple[Option, Decimal | None]]:
    """Each with its difference from the total that its round amends, which is among them."""
    agreed = {
        (each.proposal.negotiation_id, each.proposal.round.number + 1): each.proposal.total
        for each in options
        if each.seen.status == Offer.State.AGREED
    }

    def difference(proposal: Proposal) -> Decimal | None:
        amended = agreed.get((proposal.negotiation_id, proposal.round.number))
        return None if amended is None or proposal.total is None else proposal.total - amended

    return [(each, difference(each.proposal)) for each in options]
