from typing import Any
from uuid import UUID

from django.http import HttpResponse
from django.utils.translation import gettext as _
from rest_framework.request import Request
from rest_framework.response import Response

from negotiation import access
from negotiation.access import Permission
from negotiation.access.follow_up import returns as lookups
from negotiation.access.follow_up import years
from negotiation.actions import heavy_work
from negotiation.actions.follow_up import from_forecast
from negotiation.actions.follow_up import returns as actions
from negotiation.actions.follow_up.entries import check_month
from negotiation.actions.follow_up.report import printed_report
from negotiation.actions.messages import threads
from negotiation.api.base import Endpoint, documented, route
from negotiation.api.serializers.common import PageQuery
from negotiation.api.serializers.follow_up import returns as serializers
from negotiation.api.serializers.follow_up.outlook import AsOfQuery, FollowUp
from negotiation.api.serializers.messages.threads import Thread
from negotiation.api.serializers.negotiating.proposals import Proposal
from negotiation.errors import Conflict
from negotiation.follow_up.agreed import Agreed
from negotiation.follow_up.outlook import Outlook
from negotiation.models import Negotiation
from negotiation.models.follow_up.returns import MonthlyReturn, ReturnDraft
from negotiation.sheets.follow_up.report import payments_workbook, report_workbook
from negotiation.sheets.follow_up.return_workbook import workbook_to_fill
from negotiation.sheets.writer import XLSX_TYPE


def _show(view: Endpoint, record: MonthlyReturn | ReturnDraft, status: int = 200) -> Response:
    negotiation = record.negotiation
    agreed = Agreed(years.get_in_force(view.user, negotiation).proposal)
    earlier = lookups.returns(view.user).filter(negotiation=negotiation, month=record.month)
    year: list[Any] = list(lookups.latest_returns(view.user).filter(negotiation=negotiation))
    shape: Any = serializers.ReturnDraft
    if isinstance(record, MonthlyReturn):
        shape, earlier = serializers.Return, earlier.filter(version__lt=record.version)
    return view.show(shape, serializers.with_figures(record, agreed, earlier.last(), year), status)


class Year(Endpoint):
    """The calls on a negotiation whose contract is signed."""

    @route(
        "get", "Every version of its returns", gives=serializers.ReturnSummary, query=serializers.ReturnQuery
    )
    def returns(self, request: Request, pk: UUID) -> Response:
        rows = lookups.returns(self.user).filter(negotiation=access.get_negotiation(self.user, pk))
        rows = rows.select_related("author").defer("entries")
        return self.show_filtered(serializers.ReturnSummary, rows, serializers.ReturnQuery)

    @documented(
        "Send a month's own figures, in place of any sent before",
        takes=serializers.ReturnInput,
        gives=serializers.Return,
        status=201,
    )
    @returns.mapping.post
    def send_return(self, request: Request, pk: UUID) -> Response:
        negotiation = self.negotiation(pk, Permission.SEND_RETURNS)
        given = self.body(serializers.ReturnInput)
        return _show(self, actions.send_return(actor=self.user, negotiation=negotiation, **given), 201)

    @route("get", "The returns not sent yet", gives=serializers.ReturnDraftSummary, query=PageQuery)
    def return_drafts(self, request: Request, pk: UUID) -> Response:
        rows = lookups.drafts(self.user).filter(negotiation=access.get_negotiation(self.user, pk))
        return self.show_filtered(serializers.ReturnDraftSummary, rows.select_related("author"), PageQuery)

    @documented(
        "Draft a month's return",
        takes=serializers.ReturnDraftInput,
        gives=serializers.ReturnDraft,
        status=201,
    )
    @return_drafts.mapping.post
    def draft_return(self, request: Request, pk: UUID) -> Response:
        negotiation = self.negotiation(pk, Permission.KEEP_DATA)
        given = self.body(serializers.ReturnDraftInput)
        if draft := actions.save_draft(actor=self.user, negotiation=negotiation, **given):
            return _show(self, draft, 201)
        raise Conflict("unchanged", _("These figures are those already sent, so there is nothing to send."))

    @route("post", "Send drafted returns", takes=serializers.SendDraftsInput, gives=serializers.SentMonths)
    def send_return_drafts(self, request: Request, pk: UUID) -> Response:
        negotiation = self.negotiation(pk, Permission.SEND_RETURNS)
        given = self.body(serializers.SendDraftsInput)
        months = actions.send_drafts(actor=self.user, negotiation=negotiation, **given)
        return self.show(serializers.SentMonths, {"months": months})

    @route("get", "A month's workbook, to fill in", gives=XLSX_TYPE, query=serializers.MonthQuery)
    def return_workbook(self, request: Request, pk: UUID) -> HttpResponse:
        negotiation = self.negotiation(pk, Permission.KEEP_DATA)
        month = self.query(serializers.MonthQuery)["month"]
        check_month(negotiation, month)
        self.count_as_heavy()
        return workbook_to_fill(
            negotiation, month, years.month_grid(self.user, negotiation, month)[0]
        ).download()

    @route(
        "post",
        "Start a thread on a month's return",
        takes=serializers.ReturnThreadInput,
        gives=Thread,
        status=201,
        keyed=True,
    )
    def return_threads(self, request: Request, pk: UUID) -> Response:
        proposal = years.get_in_force(self.user, self.negotiation(pk, Permission.COMMENT)).proposal
        given = self.body(serializers.ReturnThreadInput)
        thread = threads.start_thread(actor=self.user, proposal=proposal, key=self.key, **given)
        return self.show(Thread, access.get_thread(self.user, thread.pk), 201)

    @route("get", "What is done, and where the year will end", gives=FollowUp, query=AsOfQuery)
    def follow_up(self, request: Request, pk: UUID) -> Response:
        negotiation = access.get_negotiation(self.user, pk)
        month = self.query(AsOfQuery).get("month", 12)
        return self.show(FollowUp, years.outlook(self.user, negotiation, month))

    @route(
        "post",
        "Draft an amendment from the forecast, opening one if none is open",
        gives=Proposal,
        status=201,
        keyed=True,
    )
    def draft_from_forecast(self, request: Request, pk: UUID) -> Response:
        negotiation = self.negotiation(pk, Permission.DRAFT)
        self.count_as_heavy()
        draft = from_forecast.draft_from_forecast(actor=self.user, negotiation=negotiation, key=self.key)
        return self.show(Proposal, access.get_proposal(self.user, draft.pk), 201)

    @route("get", "The committee's report, as a PDF", gives="application/pdf", query=AsOfQuery)
    def follow_up_pdf(self, request: Request, pk: UUID) -> HttpResponse:
        negotiation, outlook = self._reportable(pk)
        with heavy_work.place_for(self.user):
            return printed_report(actor=self.user, negotiation=negotiation, outlook=outlook).download()

    @route("get", "The committee's report, as a workbook", gives=XLSX_TYPE, query=AsOfQuery)
    def follow_up_workbook(self, request: Request, pk: UUID) -> HttpResponse:
        negotiation, outlook = self._reportable(pk)
        with heavy_work.place_for(self.user):
            return report_workbook(negotiation, outlook).download()

    @route("get", "The payments on account, as a spreadsheet", gives=XLSX_TYPE)
    def payments_workbook(self, request: Request, pk: UUID) -> HttpResponse:
        negotiation = access.get_negotiation(self.user, pk)
        in_force = years.get_in_force(self.user, negotiation)
        return payments_workbook(negotiation, in_force.payments, in_force.total).download()

    def _reportable(self, pk: UUID) -> tuple[Negotiation, Outlook]:
        negotiation = access.get_negotiation(self.user, pk)
        month = self.query(AsOfQuery).get("month")
        self.count_as_heavy()
        if outlook := years.reportable(self.user, negotiation, month):
            return negotiation, outlook
        raise Conflict("no_returns", _("There is no return up to that month, so there is nothing to report."))


class Returns(Endpoint):
    @documented("One version of a month's return", gives=serializers.Return)
    def retrieve(self, request: Request, pk: UUID) -> Response:
        return _show(self, access.get_or_not_found(lookups.returns(self.user), pk))


class ReturnDrafts(Endpoint):
    @documented("A return that is not sent yet", gives=serializers.ReturnDraft)
    def retrieve(self, request: Request, pk: UUID) -> Response:
        return _show(self, lookups.get_draft(self.user, pk))

    @documented("Discard it", gives=None)
    def destroy(self, request: Request, pk: UUID) -> Response:
        actions.discard_draft(actor=self.user, draft=lookups.get_draft(self.user, pk))
        return Response(status=204)
