from django.urls import path

from negotiation.web.negotiating.compare import views

urlpatterns = [path("negotiations/<uuid:negotiation_id>/compare/", views.compare, name="compare")]
