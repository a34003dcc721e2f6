from decimal import Decimal

from negotiation.models import Lock
from tests.cast import example
from tests.returns import PAST, send_months, signed_year


def test_a_split_from_its_start_to_the_hospitals_ceilings(cast, api):
    cast.offer(scenario=example(budget=19_900_000))
    official, other = api(cast.administration), str(cast.other_hospital.pk)

    started = official.post("splits/", {"year": 2027, "name": "Autumn", "budget": "24000000"}, expect=201)
    address = f"splits/{started['split']['id']}/"
    assert (started["status"], [one["needs_figure"] for one in started["hospitals"]]) == (
        "incomplete",
        [False, True],
    )

    short = official.patch(address, {"version": 1, "hospitals": {other: {"fixed": "9000000"}}})
    assert short["status"] == "infeasible"
    assert Decimal(short["remedies"]["budget"]) == 24_000_000 + Decimal(short["missing"])
    assert official.faults("patch", address, {"version": 2, "hospitals": {other: {"importance": 0}}}) == [
        (f"hospitals.{other}.importance", "out_of_range")
    ]

    crowd = {"version": 2, "hospitals": dict.fromkeys(map(str, range(2001)), 0)}
    assert official.faults("patch", address, crowd) == [("hospitals", "too_many")]

    edited = official.patch(address, {"version": 2, "hospitals": {other: {"fixed": "5000000"}}})
    assert [(one["amount"], one["bound"]) for one in edited["hospitals"]] == [
        ("19000000.00", None),
        ("5000000.00", "fixed"),
    ]
    planned = official.get(f"{address}plans/")
    assert (edited["pending"], planned["pending"], planned["hospitals"][0]["origin"]) == (1, 0, "its_offer")
    assert Decimal(planned["hospitals"][0]["plan"]["total"]) <= 19_000_000
    assert (
        official.post(f"{address}copy/", expect=201)["split"]["choices"]["hospitals"][other]["fixed"]
        == "5000000.00"
    )

    preview = official.get(f"{address}preview/")
    assert [(step["effect"], step["outdated_offer"]) for step in preview["steps"]] == [
        ("lock", 1),
        ("lock", None),
    ]
    assert official.post(f"{address}apply/", {"fingerprint": "old"}, expect=409)["code"] == "stale"
    assert official.post(f"{address}apply/", {"fingerprint": preview["fingerprint"]})["applied_version"] == 3
    assert sorted(Lock.objects.values_list("level", flat=True)) == [5_000_000, 19_000_000]

    official.delete(address)
    assert [choices["name"] for choices in official.column("splits/?year=2027", "choices")] == [
        "Autumn (copy)"
    ]


def test_the_regions_year(cast, api):
    send_months(cast, signed_year(cast), range(1, 11), pace=0.9)

    region = api(cast.auditor).get("overview/follow-up/")

    [one] = region["hospitals"]
    assert (region["year"], region["unsigned"], one["missing"], one["settlement"]) == (
        PAST,
        1,
        [11, 12],
        None,
    )
    assert Decimal(one["low"]) < Decimal(one["forecast"]) == Decimal(one["agreed"]) + Decimal(region["gap"])
    assert sum(map(Decimal, region["payments"])) == Decimal(region["agreed"]) > Decimal(region["spending"])
