from django.urls import path

from negotiation.web.region import views

urlpatterns = [
    path("overview/", views.overview, name="overview"),
    path("overview/export/", views.export, name="overview_export"),
    path("overview/<int:year>/budget/", views.budget, name="regional_budget"),
]
