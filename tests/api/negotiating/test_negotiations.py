import json

from django.core.files.uploadedfile import SimpleUploadedFile

from negotiation.models import PastActivity, Procedure, Service, Ward
from tests.cast import example


def test_me_lists_seats_and_permissions(cast, api):
    observer = api(cast.observer).get("me/")
    [seat] = observer["seats"]

    assert (observer["username"], observer["language"]) == ("observer", "en")
    assert (seat["hospital"]["code"], seat["role"], seat["permissions"]) == ("COM", "observer", ["comment"])
    assert [seat["hospital"] for seat in api(cast.administration).get("me/")["seats"]] == [None]
    assert api(cast.superuser).get("me/")["seats"] == []


def test_a_hospital_and_its_data_are_read_by_its_people_and_the_administration(cast, api):
    ward = Ward.objects.create(hospital=cast.hospital, code="P1", name="First floor", beds=40)
    service = Service.objects.create(hospital=cast.hospital, code="TRA", name="Trauma", ward=ward)
    Procedure.objects.create(hospital=cast.hospital, code="HIP", name="Hip", service=service, price="9460")
    for year in (2025, 2026):
        PastActivity.objects.create(
            hospital=cast.hospital, year=year, code="TRA-Q", service=service, kind="surgical", cases=year
        )
    path = f"hospitals/{cast.hospital.pk}/"

    hospital = api(cast.auditor).get(path)

    assert hospital["services"] == [{"code": "TRA", "name": "Trauma", "ward": "P1", "retired": False}]
    assert hospital["procedures"][0]["price"] == "9460.00"
    assert api(cast.observer).column(f"{path}activity/?year=2026", "cases") == [2026]
    assert api(cast.observer).column("hospitals/", "code") == ["COM"]
    assert api(cast.auditor).column("hospitals/?name=univ", "code") == ["UNI"]


def test_the_administration_opens_a_year_and_sets_its_conditions(cast, api):
    administration = api(cast.administration)
    opening = {"year": 2028, "medical_price": "1900.5", "surgical_price": 2500, "deadline": "2027-12-01"}
    opened = administration.post(f"hospitals/{cast.hospital.pk}/negotiations/", opening, expect=201)
    path = f"negotiations/{opened['id']}/"
    prices = {"medical_price": "1901", "surgical_price": "2501", "line_prices": {"PARTO": "1800.1"}}

    administration.put(f"{path}deadline/", {"deadline": None})
    administration.put(f"{path}prices/", prices)
    administration.put(f"{path}clauses/", {"clauses": [{"title": "Term", "text": "One year."}]})

    assert (opened["medical_price"], opened["deadline"], opened["turn"]) == (
        "1900.50",
        "2027-12-01",
        "hospital",
    )
    seen = api(cast.observer).get(path)
    assert (seen["deadline"], seen["revision"], seen["line_prices"]) == (None, 3, {"PARTO": "1800.10"})
    assert seen["clauses"] == [{"title": "Term", "text": "One year."}]
    assert api(cast.observer).column("negotiations/", "year") == [2028, 2027]
    assert administration.faults("put", f"{path}prices/", prices | {"medical_price": "1.005"}) == [
        ("medical_price", "too_precise")
    ]


def test_locks_are_set_reordered_and_lifted(cast, api):
    cast.offer()
    administration, path = api(cast.administration), f"negotiations/{cast.negotiation.pk}/"
    budget = administration.post(
        f"{path}locks/", {"goal": "budget", "level": "19000000.50", "sense": "at_most"}
    )
    births = administration.post(f"{path}locks/", {"goal": "activity", "of": "PARTO", "level": "650"})

    reordered = administration.put(f"{path}lock-order/", {"order": [births["id"], budget["id"]]})
    administration.delete(f"locks/{births['id']}/")

    assert administration.get(f"{path}lockable/")["lines"]["PARTO"] == "Parto"
    assert [(lock["level"], lock["priority"]) for lock in reordered["locks"]] == [
        ("650", 1),
        ("19000000.5", 2),
    ]
    assert api(cast.management).get(path)["locks"] == [budget]


def test_a_new_draft_tells_which_figures_gave_way(cast, api):
    scenario = example() | {"prices": {"medical": "2000", "surgical": "2460"}}
    body = {"title": "Plan", "scenario": scenario}

    draft = api(cast.management).post(f"negotiations/{cast.negotiation.pk}/drafts/", body, expect=201)

    assert draft["scenario"]["prices"]["medical"] == "1830"
    assert [problem["path"] for problem in draft["overridden"]] == ["scenario.prices.medical"]
    assert draft["total"] == draft["result"]["contract"]["total"]


def test_a_downloaded_workbook_is_uploaded_as_a_draft(cast, api):
    first, client = cast.draft(), api(cast.management).client
    workbook = client.get(f"/api/v1/proposals/{first.pk}/workbook/", headers={"Accept": "application/zip"})

    def upload(data):
        form = {"title": "Edited", "file": SimpleUploadedFile("plan.xlsx", data)}
        return client.post(f"/api/v1/negotiations/{cast.negotiation.pk}/draft-from-file/", form).json()

    assert upload(workbook.content)["scenario"] == first.scenario
    [problem] = upload(json.dumps(example(budget="-1")).encode())["problems"]
    assert (problem["path"], problem["code"]) == ("file", "negative")


def test_next_year_starts_from_the_signed_contract(cast, api):
    total = cast.signed().offer.proposal.total
    opened = api(cast.administration).post(
        f"hospitals/{cast.hospital.pk}/negotiations/", {"year": 2028}, expect=201
    )

    draft = api(cast.direction).post(f"negotiations/{opened['id']}/draft-from-contract/", expect=201)

    assert float(draft["scenario"]["goals"]["budget"]) == float(total)


def test_a_draft_starts_from_past_activity(cast, api):
    service = Service.objects.create(hospital=cast.hospital, code="MIR", name="Medicine")
    past = {"year": 2026, "code": "MIR-M", "kind": "medical", "cases": 1000, "weight": 1500, "stays": 6000}
    PastActivity.objects.create(hospital=cast.hospital, service=service, **past)
    body = {"year": 2026, "growth": 0.03, "waiting_list": {"MIR-M": 20}}

    draft = api(cast.direction).post(
        f"negotiations/{cast.negotiation.pk}/draft-from-activity/", body, expect=201
    )

    assert [line["target"] for line in draft["scenario"]["lines"]] == [1050]


def test_the_overview_adds_up_what_each_side_last_put(cast, api):
    asked = cast.offer().proposal.total
    api(cast.administration).put("overview/budget/", {"year": 2027, "amount": "40000000"})

    overview = api(cast.auditor).get("overview/")

    assert (overview["year"], overview["budget"], overview["totals"]["asked"]) == (
        2027,
        "40000000.00",
        str(asked),
    )
    assert [standing["asked"] for standing in overview["standings"]] == [str(asked), None]
    api(cast.management).get("overview/?year=never", expect=403)
