from uuid import UUID

from django.http import HttpResponse
from django.views.decorators.http import require_safe

from negotiation import access
from negotiation.actions.negotiating.workbooks import proposal_workbook
from negotiation.sheets.negotiating import scenario_file, template_file
from negotiation.web.requests import Request


@require_safe
def scenario(request: Request, proposal_id: UUID) -> HttpResponse:
    return scenario_file(access.get_proposal(request.user, proposal_id)).download()


@require_safe
def workbook(request: Request, proposal_id: UUID) -> HttpResponse:
    proposal = access.get_proposal(request.user, proposal_id)
    return proposal_workbook(actor=request.user, proposal=proposal).download()


@require_safe
def template(request: Request) -> HttpResponse:
    return template_file().download()
