from uuid import UUID

from django.http import HttpResponse
from rest_framework.request import Request
from rest_framework.response import Response

from negotiation import access
from negotiation.access import Permission
from negotiation.access.follow_up.settlements import basis_of, expected_settlement
from negotiation.actions.follow_up import quality, settlements
from negotiation.actions.negotiating.from_activity import draft_from_returns
from negotiation.api.base import Endpoint, route
from negotiation.api.serializers.follow_up import settlements as serializers
from negotiation.api.serializers.negotiating.proposals import Proposal, TitleInput
from negotiation.sheets.writer import XLSX_TYPE


class Settlements(Endpoint):
    """More addresses under a negotiation."""

    @route(
        "get",
        "The settlement, on the forecast until the twelve returns are in",
        gives=serializers.SettlementPreview,
    )
    def settlement_preview(self, request: Request, pk: UUID) -> Response:
        negotiation = access.get_negotiation(self.user, pk)
        stage, result, low, high = expected_settlement(
            self.user, negotiation, basis_of(self.user, negotiation)
        )
        return Response(result | {"stage": stage, "low": str(low), "high": str(high)})

    @route("get", "The same as a workbook of formulas", gives=XLSX_TYPE)
    def settlement_workbook(self, request: Request, pk: UUID) -> HttpResponse:
        negotiation = access.get_negotiation(self.user, pk)
        self.count_as_heavy()
        return settlements.workbook(actor=self.user, negotiation=negotiation).download()

    @route(
        "post",
        "Propose the settlement, to be signed or declined as any agreement is",
        takes=serializers.SettlementInput,
        gives=serializers.ProposedSettlement,
        status=201,
        keyed=True,
    )
    def settlements(self, request: Request, pk: UUID) -> Response:
        negotiation, given = self.negotiation(pk, Permission.SETTLE), self.body(serializers.SettlementInput)
        made = settlements.propose_settlement(actor=self.user, negotiation=negotiation, key=self.key, **given)
        return self.show(serializers.ProposedSettlement, made, 201)

    @route("get", "Where each quality objective stands", gives=serializers.QualityResults)
    def quality_results(self, request: Request, pk: UUID) -> Response:
        basis = basis_of(self.user, access.get_negotiation(self.user, pk))
        return self.show(serializers.QualityResults, {"results": basis.quality})

    @route("post", "Report quality results", takes=serializers.ReportInput, gives=serializers.QualityResults)
    def report_results(self, request: Request, pk: UUID) -> Response:
        negotiation = self.negotiation(pk, Permission.SEND_RETURNS)
        quality.report_results(actor=self.user, negotiation=negotiation, **self.body(serializers.ReportInput))
        return self.quality_results(request, pk)

    @route(
        "post",
        "Confirm final quality results",
        takes=serializers.ConfirmInput,
        gives=serializers.QualityResults,
    )
    def confirm_results(self, request: Request, pk: UUID) -> Response:
        negotiation = self.negotiation(pk, Permission.SETTLE)
        quality.confirm_results(
            actor=self.user, negotiation=negotiation, **self.body(serializers.ConfirmInput)
        )
        return self.quality_results(request, pk)

    @route(
        "post",
        "Make a draft from what was done under the last contract",
        takes=TitleInput,
        gives=Proposal,
        status=201,
        keyed=True,
    )
    def draft_from_returns(self, request: Request, pk: UUID) -> Response:
        negotiation = self.negotiation(pk, Permission.DRAFT)
        self.count_as_heavy()
        draft = draft_from_returns(
            actor=self.user, negotiation=negotiation, key=self.key, **self.body(TitleInput)
        )
        return self.show(Proposal, draft, 201)
