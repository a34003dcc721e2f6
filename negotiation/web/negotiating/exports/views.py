from uuid import UUID

from django.http import HttpResponse
from django.views.decorators.http import require_safe

from negotiation import access
from negotiation.sheets.negotiating import scenario_file, template_file, workbook_file
from negotiation.web.requests import Request


@require_safe
def scenario(request: Request, proposal_id: UUID) -> HttpResponse:
    return scenario_file(access.get_proposal(request.user, proposal_id)).download()


@require_safe
def workbook(request: Request, proposal_id: UUID) -> HttpResponse:
    return workbook_file(access.get_proposal(request.user, proposal_id)).download()


@require_safe
def template(request: Request) -> HttpResponse:
    return template_file().download()
