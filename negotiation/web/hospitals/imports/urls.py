from django.urls import path

from negotiation.web.hospitals.imports import catalogues, preview, start

urlpatterns = [
    path("hospitals/<uuid:hospital_id>/import/", start.start, name="import_start"),
    path("imports/<uuid:import_id>/", preview.preview, name="import"),
    path("imports/<uuid:import_id>/progress/", preview.progress, name="import_progress"),
    path("imports/<uuid:import_id>/reading/", preview.read_again, name="import_read_again"),
    path("imports/<uuid:import_id>/left-out/", preview.left_out, name="import_left_out"),
    path("imports/<uuid:import_id>/cancel/", preview.cancel, name="import_cancel"),
    path("catalogues/", catalogues.catalogues, name="catalogues"),
    path("catalogues/<uuid:catalogue_id>/", catalogues.catalogue, name="catalogue"),
    path("catalogues/<uuid:catalogue_id>/remove/", catalogues.remove, name="catalogue_remove"),
]
