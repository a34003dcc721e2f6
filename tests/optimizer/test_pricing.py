import decimal

from tests.optimizer.scenarios import example, line, small, solved


def fixed_line(code, cases, **more):
    return line(code, cases, cases, cases, **more)


def test_table_3_of_the_article_prices_exactly():
    document = small(
        fixed_line(
            "HIP", 86, kind="singular", price="9460", name="Sustitución de cadera", drgs=["817", "818"]
        ),
        fixed_line("CATARACT", 939, kind="singular", price="1097"),
        fixed_line("BIRTH", 638, kind="singular", price="1766"),
        fixed_line("M", 4384),
        fixed_line("Q", 3399, kind="surgical"),
        budget=19_357_247,
        prices={"medical": "1830", "surgical": "2460"},
    )

    contract = solved(document)["contract"]

    amounts = [row["amount"] for row in contract["rows"]]
    assert amounts == ["813560.00", "1030083.00", "1126708.00", "8022720.00", "8361540.00"]
    assert contract["subtotals"] == [
        {"section": "singular", "unit": "discharges", "units": "1663", "amount": "2970351.00"},
        {"section": "weight", "unit": "weight", "units": "7783.00", "amount": "16384260.00"},
    ]
    assert contract["total"] == contract["inpatient_total"] == "19354611.00"
    assert contract["rows"][0] == {
        "section": "singular",
        "kind": "singular",
        "code": "HIP",
        "name": "Sustitución de cadera",
        "drgs": ["817", "818"],
        "unit": "discharges",
        "price": "9460",
        "units": "86",
        "amount": "813560.00",
    }


def test_units_and_amounts_round_half_up_where_floats_would_round_down():
    document = small(
        fixed_line("M", 1, mean_weight=1.005),
        fixed_line("C", 1, kind="outpatient", price="2.675"),
        budget=2000,
        prices={"medical": "1000.50", "surgical": "1"},
        fixed_amounts=[{"name": "Teaching", "amount": "0.125"}],
    )

    rows = solved(document)["contract"]["rows"]

    assert [(row["kind"], row["units"], row["amount"]) for row in rows] == [
        ("medical", "1.01", "1010.51"),
        ("surgical", "0.00", "0.00"),
        ("outpatient", "1", "2.68"),
        ("fixed", "1", "0.13"),
    ]


def test_the_callers_decimal_context_changes_nothing():
    expected = solved(example("district-whole-activity") | {"locks": [{"goal": "budget", "priority": 1}]})

    with decimal.localcontext(prec=4, rounding=decimal.ROUND_DOWN):
        found = solved(example("district-whole-activity") | {"locks": [{"goal": "budget", "priority": 1}]})

    assert found == expected
