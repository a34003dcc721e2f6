from django.urls import path

from negotiation.web.hospitals import items, views, years

item = "hospitals/<uuid:hospital_id>/data/<slug:subject>/<uuid:item_id>/"

urlpatterns = [
    path("hospitals/", views.hospitals, name="hospitals"),
    path("hospitals/new/", views.add_hospital, name="hospital_add"),
    path("hospitals/<uuid:hospital_id>/", views.hospital, name="hospital"),
    path("hospitals/<uuid:hospital_id>/edit/", views.change_hospital, name="hospital_change"),
    path("hospitals/<uuid:hospital_id>/data/<slug:subject>/new/", items.add, name="data_add"),
    path("hospitals/<uuid:hospital_id>/years/move/", years.move, name="year_move"),
    path("hospitals/<uuid:hospital_id>/years/remove/", years.remove, name="year_remove"),
    path(item, items.change, name="data_change"),
    path(f"{item}remove/", items.remove, name="data_remove"),
    path(
        "hospitals/<uuid:hospital_id>/services/<uuid:item_id>/restore/", items.restore, name="service_restore"
    ),
]
