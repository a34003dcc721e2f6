from decimal import Decimal

from tests.returns import agreed_in, send_months, signed_year

LINES = [{"code": "MIR-M", "cases": 180, "weight": 268.2, "stays": "1170"}, {"code": "ELSE", "cases": 2}]


def test_a_month_is_sent_corrected_and_followed(cast, api):
    year, hospital, region = signed_year(cast), api(cast.management), api(cast.administration)
    base = f"negotiations/{year.pk}/"
    assert region.get(f"{base}follow-up/")["months"] == 0
    region.get(f"{base}follow-up-pdf/", expect=409)
    first = hospital.post(f"{base}returns/", {"month": 2, "lines": LINES}, expect=201)
    assert first["lines"] == [
        {"code": "MIR-M", "cases": 180, "weight": "268.2", "stays": "1170", "provisional": 0}
    ]
    assert (first["outside"][0]["code"], len(first["doubts"])) == ("ELSE", 1)
    assert hospital.post(f"{base}returns/", {"month": 2, "lines": LINES}, expect=201)["id"] == first["id"]
    body = {"month": 2, "lines": LINES, "uncoded": [{"service": "PED", "cases": 5}], "note": "Late"}
    second = hospital.post(f"{base}returns/", body, expect=201)
    (change,) = region.get(f"returns/{second['id']}/")["changes"]
    assert (change["before"]["cases"], change["after"]["provisional"]) == (0, 5)
    assert region.column(f"{base}returns/?month=2", "version") == [1, 2]

    followed = region.get(f"{base}follow-up/")
    assert followed == hospital.get(f"{base}follow-up/")
    line = followed["lines"][0]
    assert (followed["months"], followed["missing"][:2]) == (1, [1, 3])
    assert (line["code"], line["agreed"], line["done"]) == (
        "MIR-M",
        agreed_in(cast, year).lines["MIR-M"].cases,
        180,
    )
    assert 180 < line["low"] < line["forecast"] < line["high"]
    assert Decimal(followed["gap"]) == Decimal(followed["by_cases"]) + Decimal(followed["by_weight"])
    assert region.get(f"{base}follow-up/?month=1")["months"] == 0


def test_faults_are_named_by_their_path(cast, api):
    path, hospital = f"negotiations/{signed_year(cast).pk}/returns/", api(cast.management)
    for body, fault in [
        ({"month": 13, "lines": LINES}, "month"),
        ({"month": 1, "lines": []}, "lines"),
        ({"month": 1, "lines": [*LINES, LINES[0]]}, "lines[2].code"),
        ({"month": 1, "lines": [LINES[0] | {"cases": -1}]}, "lines[0].cases"),
        ({"month": 1, "lines": [LINES[0] | {"weight": "1e999999"}]}, "lines[0].weight"),
        ({"month": 1, "lines": [LINES[0] | {"wieght": 1}]}, "lines[0].wieght"),
    ]:
        assert [path for path, _code in hospital.faults("post", path, body)] == [fault]
    unsigned = f"negotiations/{cast.negotiation.pk}/"
    assert (
        hospital.post(f"{unsigned}returns/", {"month": 1, "lines": LINES}, expect=409)["code"] == "not_signed"
    )
    hospital.get(f"{unsigned}follow-up/", expect=404)


def test_drafts_and_threads(cast, api):
    year, direction, management = signed_year(cast), api(cast.direction), api(cast.management)
    base, body = f"negotiations/{year.pk}/", {"month": 1, "lines": LINES}
    send_months(cast, year, [1])
    direction.delete(f"return-drafts/{direction.post(f'{base}return-drafts/', body, expect=201)['id']}/")
    assert direction.post(f"{base}return-drafts/", body, expect=201)["changes"]
    assert api(cast.administration).column(f"{base}return-drafts/", "id") == []
    ids = management.column(f"{base}return-drafts/", "id")
    assert management.post(f"{base}send-return-drafts/", {"ids": ids}) == {"months": [1]}
    assert direction.post(f"{base}return-drafts/", body, expect=409)["code"] == "unchanged"
    question = {"month": 1, "text": "Why so few?", "audience": "both"}
    thread = api(cast.auditor).post(f"{base}return-threads/", question, expect=201)
    assert direction.column("threads/?month=1", "id") == [thread["id"]]
    assert direction.client.get(f"/api/v1/{base}return-workbook/?month=1").content.startswith(b"PK")
