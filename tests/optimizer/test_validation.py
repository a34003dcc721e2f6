import codecs
import json
from copy import deepcopy

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from optimizer import InvalidScenario, Scenario, parse_json, solve
from tests.optimizer.scenarios import EXAMPLES, example, line, lock, small

WHOLE = example("district-whole-activity")


def faults(read, given):
    with pytest.raises(InvalidScenario) as refusal:
        read(given)
    assert str(refusal.value).encode()
    return [(error.path, error.code) for error in refusal.value.errors]


def with_value(place, value):
    document = holder = deepcopy(WHOLE)
    for step in place[:-1]:
        holder = holder[step]
    holder[place[-1]] = value
    return document


def places(value, place=()):
    children = (
        value.items() if isinstance(value, dict) else enumerate(value) if isinstance(value, list) else ()
    )
    for key, child in children:
        yield (*place, key)
        yield from places(child, (*place, key))


@pytest.mark.parametrize("path", sorted(EXAMPLES.glob("*.json")), ids=lambda path: path.stem)
def test_the_canonical_document_round_trips(path):
    document = parse_json(path.read_bytes())
    scenario = Scenario.from_dict(document)

    canonical = scenario.to_dict()

    assert Scenario.from_dict(json.loads(json.dumps(canonical))) == scenario
    assert [entry["code"] for entry in canonical["lines"]] == [entry["code"] for entry in document["lines"]]


def test_equal_scenarios_give_equal_json():
    plain = small(line("A", 10, 0, 20), budget="1500.5", locks=[lock("budget")])
    wordy = small(
        line(" A ", 10.0, -0.0, 20, mean_weight=1.0, price=None), budget="01500.500", method="standard"
    )
    wordy |= {
        "prices": {"medical": 1000, "surgical": 1e3},
        "locks": [lock("budget", sense="exactly", of=None)],
    }

    assert json.dumps(Scenario.from_dict(plain).to_dict()) == json.dumps(Scenario.from_dict(wordy).to_dict())


@pytest.mark.parametrize(
    ("place", "value", "path", "code"),
    [
        (("format",), 2, "format", "unknown_format"),
        (("format",), True, "format", "not_a_number"),
        (("colour",), "red", "colour", "unknown_key"),
        (("name",), "a\0b", "name", "bad_characters"),
        (("name",), "\ud800", "name", "bad_characters"),
        (("name",), "x" * 301, "name", "too_long"),
        (("method",), ["paper"], "method", "not_a_choice"),
        (("passes",), 51, "passes", "too_large"),
        (("prices",), [], "prices", "not_an_object"),
        (("prices", "medical"), "1.830,00", "prices.medical", "not_money"),
        (("prices", "medical"), "NaN", "prices.medical", "not_money"),
        (("prices", "medical"), "1e-999", "prices.medical", "too_precise"),
        (("wards",), {}, "wards", "not_a_list"),
        (("wards", 0, "max_occupancy"), 85, "wards[0].max_occupancy", "too_large"),
        (("services", 0, "ward"), "P9", "services[0].ward", "unknown_code"),
        (("lines", 1, "code"), "MIR-M ", "lines[1].code", "repeated_code"),
        (("lines", 1, "service"), "XXX", "lines[1].service", "unknown_code"),
        (("lines", 1, "kind"), "dental", "lines[1].kind", "not_a_choice"),
        (("lines", 1, "target"), 1.5, "lines[1].target", "not_whole"),
        (("lines", 1, "target"), True, "lines[1].target", "not_a_number"),
        pytest.param(("lines", 1, "target"), 10**5000, "lines[1].target", "too_large", id="huge"),
        (("lines", 1, "min"), 23, "lines[1].min", "min_above_max"),
        (("lines", 1, "mean_stay"), -1, "lines[1].mean_stay", "negative"),
        (("lines", 1, "mean_stay"), float("nan"), "lines[1].mean_stay", "not_finite"),
        (("lines", 1, "mean_weight"), None, "lines[1].mean_weight", "required"),
        (("lines", 1, "price"), "5", "lines[1].price", "not_for_kind"),
        (("lines", 1, "uses"), {"MRI": 1}, "lines[1].uses.MRI", "unknown_code"),
        (("lines", 14, "drgs"), "817", "lines[14].drgs", "not_a_list"),
        (("goals", "budget"), "0.00", "goals.budget", "zero_budget"),
        (("weights",), {"budget": 0}, "weights", "all_weights_zero"),
        (("locks", 0, "priority"), 0, "locks[0].priority", "too_small"),
        (("locks", 0, "of"), "MIR", "locks[0].of", "not_for_goal"),
        (("locks", 0), lock("activity"), "locks[0].of", "required"),
        (("locks", 0), lock("activity", of="MIR"), "locks[0].of", "unknown_code"),
        (("locks", 0), lock("service_weight", of="URG"), "locks[0].of", "no_such_goal"),
        (("locks",), [lock("budget", n + 1) for n in range(201)], "locks", "too_many_priorities"),
        (("locks",), [lock("service_weight", of="MIR")] * 201, "locks", "too_many_service_locks"),
        (("lines",), [None] * 5001, "lines", "too_many"),
    ],
)
def test_one_slip_is_one_error_at_its_path(place, value, path, code):
    assert faults(Scenario.from_dict, with_value(place, value)) == [(path, code)]


def test_every_faulty_field_is_named():
    document = small(line("A", 0, 5, 1), line("A", 0, 0, -1), budget=0, locks=[lock("mean_stay")])

    assert faults(Scenario.from_dict, document) == [
        ("lines[0].min", "min_above_max"),
        ("lines[1].max", "negative"),
        ("lines[1].code", "repeated_code"),
        ("lines", "no_inpatient_target"),
        ("goals.budget", "zero_budget"),
        ("locks[0].goal", "no_such_goal"),
    ]


ANYTHING = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(st.characters(), max_size=4),
    lambda inner: st.lists(inner, max_size=2) | st.dictionaries(st.text(max_size=4), inner, max_size=2),
    max_leaves=3,
)


@settings(max_examples=300, derandomize=True, deadline=None, database=None)
@given(st.sampled_from(list(places(WHOLE))), ANYTHING)
def test_any_value_anywhere_is_refused_or_solved(place, value):
    try:
        scenario = Scenario.from_dict(with_value(place, value))
    except InvalidScenario as refusal:
        assert b"\0" not in str(refusal).encode()
    else:
        assert json.dumps(solve(scenario).to_dict(), allow_nan=False)


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_files_are_read_in_the_encodings_that_editors_write(encoding):
    assert parse_json(json.dumps(WHOLE, ensure_ascii=False, indent=1).encode(encoding)) == WHOLE


@pytest.mark.parametrize(
    ("data", "code"),
    [
        (b"", "empty_file"),
        (codecs.BOM_UTF8 + b" \r\n", "empty_file"),
        (b"PK\3\4\0\0\xff\xfe", "not_text"),
        (b"code;target\nA;1", "not_a_scenario"),
        (b'{"status": "solved"}', "not_a_scenario"),
        (b"[1, 2]", "not_a_scenario"),
        pytest.param(b'{"lines":' + b"[" * 100_000, "not_a_scenario", id="deep"),
        (b'{"lines": [],}', "not_json"),
        (b'{"lines": [], "lines": []}', "repeated_key"),
        ('{"name": "Cirugía'.encode() + b'\xf3", "lines": []}', "bad_encoding"),
        pytest.param(b" " * (10 * 2**20 + 1), "file_too_large", id="large"),
    ],
)
def test_a_file_that_is_no_scenario_says_why(data, code):
    assert faults(parse_json, data) == [("", code)]


@pytest.mark.parametrize("number", ["1e400", "NaN", pytest.param("9" * 5000, id="long")])
def test_an_impossible_number_in_a_file_is_blamed_on_its_field(number):
    data = json.dumps(with_value(("wards", 0, "beds"), "?")).replace('"?"', number).encode()

    assert faults(Scenario.from_dict, parse_json(data)) == [("wards[0].beds", "not_finite")]


def test_outer_spaces_around_a_choice_are_forgiven():
    document = example("district")
    spaced = [one | {"kind": f" {one['kind']} "} for one in document["lines"]]

    assert Scenario.from_dict(document | {"lines": spaced, "method": "standard "}) == Scenario.from_dict(
        document
    )
