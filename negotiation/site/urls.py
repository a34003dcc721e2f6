from django.urls import include, path

urlpatterns = [
    path("", include("negotiation.web.talks.urls")),
    path("", include("negotiation.web.workbench.urls")),
    path("", include("negotiation.web.compare.urls")),
    path("", include("negotiation.web.overview.urls")),
    path("", include("negotiation.web.hospitals.urls")),
    path("", include("negotiation.web.imports.urls")),
    path("", include("negotiation.web.exports.urls")),
    path("", include("negotiation.web.contracts.urls")),
    path("", include("negotiation.web.accounts.urls")),
    path("", include("negotiation.web.inbox.urls")),
    path("api/", include("negotiation.api.urls")),
]
