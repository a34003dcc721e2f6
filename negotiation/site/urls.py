from django.urls import include, path

urlpatterns = [
    path("", include("negotiation.web.guidance.urls")),
    path("", include("negotiation.web.negotiating.urls")),
    path("", include("negotiation.web.negotiating.workbench.urls")),
    path("", include("negotiation.web.negotiating.compare.urls")),
    path("", include("negotiation.web.follow_up.urls")),
    path("", include("negotiation.web.region.urls")),
    path("", include("negotiation.web.hospitals.urls")),
    path("", include("negotiation.web.hospitals.imports.urls")),
    path("", include("negotiation.web.negotiating.exports.urls")),
    path("", include("negotiation.web.signing.urls")),
    path("", include("negotiation.web.accounts.urls")),
    path("", include("negotiation.web.messages.urls")),
    path("api/", include("negotiation.api.urls")),
]
handler500 = "negotiation.web.outages.server_error"
