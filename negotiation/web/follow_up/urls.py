from django.urls import URLPattern, URLResolver, include, path

from negotiation.web.follow_up import grid, outlook, quality, returns, settlement
from negotiation.web.messages import threads

of_month = [
    path("", returns.month, name="return"),
    path("edit/", grid.edit, name="return_edit"),
    path("workbook/", grid.workbook, name="return_workbook"),
    path("comments/", threads.on_return, name="return_comments"),
]

of_negotiation: list[URLPattern | URLResolver] = [
    path("follow-up/", outlook.follow_up, name="follow_up"),
    path("follow-up/report/", outlook.report, name="follow_up_report"),
    path("follow-up/amend/", outlook.amend, name="follow_up_amend"),
    path("payments/", outlook.payments, name="payments"),
    path("payments/sheet/", outlook.payments_sheet, name="payments_sheet"),
    path("returns/", returns.returns, name="returns"),
    path("returns/send/", returns.send, name="returns_send"),
    path("returns/<int:month>/", include(of_month)),
    path("quality/", quality.quality_results, name="quality_results"),
    path("settlement/", settlement.settlement, name="settlement"),
    path("settlement/propose/", settlement.propose, name="settlement_propose"),
    path("settlement/workbook/", settlement.workbook, name="settlement_workbook"),
]

urlpatterns = [
    path("negotiations/<uuid:negotiation_id>/", include(of_negotiation)),
    path("return-drafts/<uuid:draft_id>/discard/", returns.discard, name="return_discard"),
]
