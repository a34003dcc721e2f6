from django.urls import include, path

from negotiation.web.region import views, year
from negotiation.web.region.splits import editing
from negotiation.web.region.splits import views as splits

of_a_split = [
    path("", editing.page, name="split"),
    path("save/", editing.save, name="split_save"),
    path("plans/", editing.plans, name="split_plans"),
    path("copy/", splits.copy, name="split_copy"),
    path("delete/", splits.delete, name="split_delete"),
    path("export/", splits.export, name="split_export"),
    path("apply/", splits.apply, name="split_apply"),
]
urlpatterns = [
    path("overview/", views.overview, name="overview"),
    path("overview/export/", views.export, name="overview_export"),
    path("overview/<int:year>/budget/", views.budget, name="regional_budget"),
    path("overview/follow-up/", year.follow_up, name="regional_follow_up"),
    path("overview/follow-up/sheet/", year.follow_up_sheet, name="regional_follow_up_sheet"),
    path("overview/payments/", year.payments, name="regional_payments"),
    path("overview/payments/sheet/", year.payments_sheet, name="regional_payments_sheet"),
    path("overview/splits/", splits.index, name="splits"),
    path("overview/splits/new/", splits.new, name="split_new"),
    path("overview/splits/compare/", splits.compare, name="split_compare"),
    path("overview/splits/<uuid:split_id>/", include(of_a_split)),
]
