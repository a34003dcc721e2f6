from django.urls import include, path

from negotiation.web.negotiating.rules import editor, views

of_negotiation = [
    path("rules/", views.rules, name="rules"),
    path("rules/edit/", editor.edit, {"subject": "rules"}, name="rules_edit"),
    path("rules/copy/", views.copy, name="rules_copy"),
    path("rules/suggest/", editor.suggest, {"subject": "rules"}, name="rules_suggest"),
    path("objectives/edit/", editor.edit, {"subject": "objectives"}, name="objectives_edit"),
    path("objectives/suggest/", editor.suggest, {"subject": "objectives"}, name="objectives_suggest"),
    path("clauses/<int:clause>/suggest/", editor.suggest, {"subject": "clause"}, name="clause_suggest"),
]
urlpatterns = [
    path("negotiations/<uuid:negotiation_id>/", include(of_negotiation)),
    path("proposals/<uuid:proposal_id>/rules/", views.proposal_rules, name="proposal_rules"),
    path("suggestions/<uuid:suggestion_id>/", views.suggestion, name="suggestion"),
    path("suggestions/<uuid:suggestion_id>/withdraw/", views.withdraw, name="suggestion_withdraw"),
]
