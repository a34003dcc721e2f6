from django.urls import include, path

from negotiation.web.negotiating.results import views as results
from negotiation.web.negotiating.workbench import views

of_a_proposal = [
    path("workbench/", views.workbench, name="workbench"),
    path("workbench/save/", views.save, name="workbench_save"),
    path("results/lines/", results.lines, name="results_lines"),
    path("results/curve/", results.trade_off, name="results_curve"),
    path("results/answers/", results.what_it_would_take, name="results_answers"),
    path("results/why/", results.why, name="results_why"),
    path("results/weights/", results.weight_ranges, name="results_weights"),
    path("results/ceiling/", results.ceiling, name="results_ceiling"),
    path("results/switch/", results.switch, name="results_switch"),
    path("results/what-if/", results.what_if, name="results_what_if"),
    path("results/counter/", results.counter, name="results_counter"),
]

urlpatterns = [path("proposals/<uuid:proposal_id>/", include(of_a_proposal))]
