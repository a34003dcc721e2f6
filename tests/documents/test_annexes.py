from django.utils import translation

from negotiation.documents.negotiating.annexes import annexes
from negotiation.documents.negotiating.terms import preview_terms
from tests.cast import example


def test_the_annexes_verdicts_agree_with_their_figures(cast):
    scenario = example("fair/urology-protected", budget=18_500_000)
    scenario["locks"] = [{"goal": "budget", "priority": 1}]
    scenario["goals"]["mean_stay"] = 4.0001
    scenario["wards"][0]["max_occupancy"] = 0.9
    draft = cast.draft(scenario=scenario)
    with translation.override("en"):
        activity, indicators, occupancy, locks, _ = annexes(preview_terms(draft))

    protected = [row.cells[0] for row in activity.tables[1].rows if "Protection: high (3)" in str(row.cells)]
    assert protected == [line["code"] for line in scenario["lines"] if line.get("importance") == 3] != []
    stay = f"{draft.result['plan']['mean_stay']:.4f} days"
    assert indicators.tables[0].rows[3].cells == ["Mean stay", stay, "at most 4.0001 days", "Above"]
    ward = draft.result["sheet"]["wards"][0]
    assert occupancy.tables[0].rows[0].cells[1:] == [
        *("40", "14,600", f"{ward['used']:,.0f}"),
        *(f"{ward['used'] / 14_600:.1%}", "90.0%", f"{ward['full_risk']:.1%}"),
    ]
    assert draft.total < 18_500_000
    assert f"difference of {18_500_000 - draft.total:,}\u00a0€ is less than one case" in locks.notes[0]
