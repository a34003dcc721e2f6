"""The JSON documents and workbooks that each release wrote. Every scenario is of one invented hospital."""

import io

import pytest

import optimizer
from negotiation.follow_up.figures import loaded
from negotiation.sheets.follow_up.return_workbook import read_filled_workbook
from negotiation.sheets.negotiating import read_scenario_file
from tests.released.releases import differences, every, keys, read


def result_of(file):
    return read(file.with_suffix(".result.json"))


@every("scenario.json", "workbook-*.xlsx")
def test_a_scenario_opens_whole_and_solves(file):
    scenario = read_scenario_file(file.name, file.read_bytes())

    assert differences(read(file.with_name("scenario.json")), scenario) == []
    assert [len(scenario[key]) for key in ("wards", "services", "lines", "locks")] == [3, 9, 22, 5]
    assert optimizer.solve(optimizer.Scenario.from_dict(scenario)).status == "solved"


@every("scenario.result.json")
def test_a_plan_keeps_its_keys(file):
    scenario = optimizer.Scenario.from_dict(read(file.with_name("scenario.json")))

    assert keys(read(file)) - keys(optimizer.solve(scenario, explain=True).to_dict()) == set()


@every("forecast.json")
def test_a_forecast_keeps_its_keys_and_what_was_done(file):
    """Its estimates may get better."""
    then, now = result_of(file), optimizer.forecast(read(file))

    assert keys(then) - keys(now) == set()
    assert [each["done"] for each in now["series"]] == [each["done"] for each in then["series"]]


@every("settle.json", "split.json")
def test_money_comes_out_the_same_to_the_cent(file):
    assert differences(result_of(file), getattr(optimizer, file.stem)(read(file))) == []


@every("return-*.xlsx")
def test_a_months_workbook_opens_whole(file):
    found = {}
    for year, month, *row in read_filled_workbook(io.BytesIO(file.read_bytes())):
        (entry,) = loaded([row])
        figures = [figure and float(figure) for figure in (entry.cases, entry.weight, entry.stays)]
        found[entry.line or f"?{entry.service}"] = [int(year), month, *figures]

    assert found == read(file.with_name("return.json"))


@pytest.mark.parametrize(
    ("new", "places"),
    [
        ({"rows": [{"due": "1.00", "added": 1}], "added": 1}, []),
        ({"rows": [{"due": "1.01"}]}, [".rows[0].due"]),
        ({"rows": [{}]}, [".rows[0].due"]),
        ({"rows": []}, [".rows"]),
    ],
)
def test_a_lost_or_changed_value_is_found(new, places):
    assert differences({"rows": [{"due": "1.00"}]}, new) == places


def test_a_lost_or_retyped_key_is_found():
    old, new = {"rows": [{"due": "1.00", "cases": 1, "code": "A"}]}, {"rows": [{"due": 1, "cases": 2.5}]}

    assert keys(old) - keys(new) == {(".rows[].due", "string"), (".rows[].code", "string")}
