from django.urls import path

from negotiation.web.negotiating.exports import views

urlpatterns = [
    path("proposals/<uuid:proposal_id>/scenario.json", views.scenario, name="proposal_scenario"),
    path("proposals/<uuid:proposal_id>/workbook.xlsx", views.workbook, name="proposal_workbook"),
    path("scenario-template.xlsx", views.template, name="workbook_template"),
]
