"""What the results section fetches after it is on screen, and what its buttons do."""

import logging
from collections.abc import Callable
from typing import Any
from uuid import UUID

from django.http import HttpResponse, JsonResponse
from django.shortcuts import redirect
from django.template.loader import render_to_string
from django.views.decorators.http import require_GET, require_POST

import optimizer
from negotiation import access
from negotiation.access import Permission
from negotiation.actions.negotiating import drafts
from negotiation.actions.negotiating.amendment_scenarios import Baseline
from negotiation.errors import Invalid
from negotiation.models import Proposal
from negotiation.web.forms import KeyedForm
from negotiation.web.negotiating.results import answers, curve, section, suggestions, weights
from negotiation.web.negotiating.results.analyses import analyse
from negotiation.web.negotiating.results.changes import changed, read_changes
from negotiation.web.negotiating.results.lines import table
from negotiation.web.negotiating.results.plan import Plan, version_of
from negotiation.web.negotiating.results.summary import listed
from negotiation.web.requests import Request

logger = logging.getLogger(__name__)


@require_GET
def lines(request: Request, proposal_id: UUID) -> HttpResponse:
    proposal = access.get_proposal(request.user, proposal_id)
    return _part(proposal, table(Plan.of(proposal)) if proposal.is_solved else "")


@require_GET
def trade_off(request: Request, proposal_id: UUID) -> HttpResponse:
    proposal = access.get_proposal(request.user, proposal_id)
    reader = _reader(request, proposal)
    return _analysed(
        request,
        proposal,
        optimizer.trade_off_curve,
        "curve",
        lambda found: curve.trade_off(found["points"], reader),
    )


@require_GET
def what_it_would_take(request: Request, proposal_id: UUID) -> HttpResponse:
    proposal = access.get_proposal(request.user, proposal_id)
    plan, reader = Plan.of(proposal), _reader(request, proposal)
    baseline = Baseline.of(request.user, proposal.round)
    return _analysed(
        request,
        proposal,
        optimizer.what_it_would_take,
        "answers",
        lambda found: answers.what_it_would_take(plan, found, reader, baseline.floors if baseline else {}),
    )


@require_GET
def why(request: Request, proposal_id: UUID) -> HttpResponse:
    proposal = access.get_proposal(request.user, proposal_id)
    return _analysed(
        request, proposal, optimizer.why, "why", lambda found: answers.why(Plan.of(proposal), found)
    )


@require_GET
def weight_ranges(request: Request, proposal_id: UUID) -> HttpResponse:
    proposal = access.get_proposal(request.user, proposal_id)
    return _analysed(request, proposal, optimizer.weight_ranges, "weights", weights.ranges)


@require_GET
def ceiling(request: Request, proposal_id: UUID) -> HttpResponse:
    proposal = access.get_proposal(request.user, proposal_id)
    offer = suggestions.ceiling(Plan.of(proposal), _reader(request, proposal))
    return _part(proposal, render_to_string("negotiating/results/ceiling.html", offer))


@require_GET
def switch(request: Request, proposal_id: UUID) -> HttpResponse:
    proposal = access.get_proposal(request.user, proposal_id)
    plan, reader = Plan.of(proposal), _reader(request, proposal)
    return _analysed(
        request,
        proposal,
        _solved_fairly,
        "switch",
        lambda found: suggestions.switch(plan, Plan(plan.scenario, found), reader),
    )


def _solved_fairly(scenario: optimizer.Scenario) -> dict[str, Any]:
    document = scenario.to_dict()
    return optimizer.solve(changed(document, suggestions.fair_changes(document))).to_dict()


@require_GET
def what_if(request: Request, proposal_id: UUID) -> HttpResponse:
    """The plan after some changes, stored nowhere. It may go past the Administration's levels."""
    proposal = access.get_proposal(request.user, proposal_id)
    try:
        changes = read_changes(proposal.scenario, request.GET.get("changes", ""))
        scenario = changed(proposal.scenario, changes)
        result = optimizer.solve(scenario).to_dict()
    except Invalid as error:
        return JsonResponse({"outcome": "faulty", "message": error.message})
    except optimizer.SolverError:
        logger.exception("A simulation could not be solved")
        return JsonResponse({"outcome": "failed"})
    about = listed((answers.describe_change(proposal.scenario, change) for change in changes), "; ")
    shown = section.shown(Plan(scenario.to_dict(), result, proposal.inherited_locks))
    return JsonResponse({"outcome": "tried", "version": version_of(proposal), "about": about, **shown})


@require_POST
def counter(request: Request, proposal_id: UUID) -> HttpResponse:
    proposal = access.get_proposal(request.user, proposal_id)
    access.require(request.user, Permission.DRAFT, proposal.negotiation.hospital_id)
    scenario = changed(proposal.scenario, read_changes(proposal.scenario, request.POST.get("changes", "")))
    form = KeyedForm(request.POST)
    key = form.cleaned_data["key"] if form.is_valid() else None
    draft = drafts.counter(actor=request.user, proposal=proposal, scenario=scenario.to_dict(), key=key)
    return redirect("workbench", draft.pk)


def _reader(request: Request, proposal: Proposal) -> answers.Reader:
    negotiation = proposal.negotiation
    held = set(access.locks(request.user).filter(round=negotiation.round_id).values_list("goal", "of"))
    seat = access.seat_at(request.user, negotiation.hospital_id)
    if not seat.can(Permission.DRAFT) or not negotiation.round.is_open:
        return answers.Reader("try", held)
    if proposal.is_draft:
        return answers.Reader("apply" if "editing" in request.GET else "try", held)
    return answers.Reader("counter", held)


def _analysed(
    request: Request,
    proposal: Proposal,
    analysis: Callable[[optimizer.Scenario], dict[str, Any]],
    template: str,
    present: Callable[[dict[str, Any]], dict[str, Any]],
) -> HttpResponse:
    try:
        found = analyse(request.user, analysis, proposal.scenario)
    except optimizer.SolverError:
        logger.exception("An analysis could not be worked out")
        return JsonResponse({"outcome": "failed"})
    return _part(proposal, render_to_string(f"negotiating/results/{template}.html", present(found)))


def _part(proposal: Proposal, html: str) -> HttpResponse:
    return JsonResponse({"outcome": "part", "version": version_of(proposal), "html": html})
