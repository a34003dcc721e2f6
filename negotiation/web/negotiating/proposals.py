"""Reading a proposal: its plan, its inputs and its clauses."""

from urllib.parse import urlencode
from uuid import UUID

from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.http import require_safe

from negotiation import access
from negotiation.actions.negotiating import previews
from negotiation.web.negotiating.page_context import proposal_context
from negotiation.web.requests import Request


@require_safe
def proposal(request: Request, proposal_id: UUID) -> HttpResponse:
    found = access.get_proposal_to_show(request.user, proposal_id)
    if about := request.GET.get("about"):
        query = urlencode({"about": about[:200]})
        return redirect(f"{reverse('proposal_comments', args=[found.pk])}?{query}#comment")
    return render(request, "negotiating/proposal.html", proposal_context(request.user, found))


@require_safe
def inputs(request: Request, proposal_id: UUID) -> HttpResponse:
    found = access.get_proposal_to_show(request.user, proposal_id)
    return render(request, "negotiating/proposal_inputs.html", proposal_context(request.user, found))


@require_safe
def clauses(request: Request, proposal_id: UUID) -> HttpResponse:
    found = access.get_proposal_to_show(request.user, proposal_id)
    return render(request, "negotiating/proposal_clauses.html", proposal_context(request.user, found))


@require_safe
def preview(request: Request, proposal_id: UUID) -> HttpResponse:
    found = access.get_proposal(request.user, proposal_id)
    return previews.preview(actor=request.user, proposal=found).download(as_attachment=False)
