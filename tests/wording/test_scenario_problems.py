import pytest
from django.utils import translation

from negotiation.wording import scenario_problems
from negotiation.wording.scenario_problems import conflict_sentences, problems_of
from optimizer import InvalidScenario, Scenario, errors
from tests.optimizer.scenarios import example, line, lock, small, solved


@pytest.fixture(autouse=True)
def in_english():
    with translation.override("en"):
        yield


def test_messages_name_the_line_by_its_code():
    document = small(
        line("MIR-M", 10, 2500, 2354, uses={"MRI": 1}, colour="red"),
        line("", 0, 0, 1),
        budget=0,
        locks=[lock("service_weight", of="S")],
        **{"lines.min": 1},
    )

    with pytest.raises(InvalidScenario) as refusal:
        Scenario.from_dict(document)

    assert {problem.path: problem.message for problem in problems_of(refusal.value)} == {
        "lines.min": "“lines.min” is not a known field. Check its spelling or remove it.",
        "lines[0].colour": "Line MIR-M: “colour” is not a known field. Check its spelling or remove it.",
        "lines[0].min": "Line MIR-M, minimum: 2,500 is above the maximum, 2,354.",
        "lines[0].uses.MRI": "Line MIR-M, resource use (MRI): there is no resource with the code “MRI”.",
        "lines[1].code": "Line no. 2, code: a value is needed.",
        "goals.budget": "Goals, budget: it must be above zero.",
        "locks[0].of": "Lock no. 1, line or service: service S has no weight target, so it cannot be locked.",
    }


def test_every_code_of_the_optimizer_has_a_wording():
    assert {key.partition(":")[0] for key in scenario_problems._REASONS} == set(errors._ENGLISH)


def test_an_overflowing_ward_is_named_with_its_figures():
    document = example("district-infeasible")

    assert conflict_sentences(document, solved(document)) == [
        "Planta 1 needs 12,717 bed-days and has 10,950: the minimums of its lines overflow it by 1,767."
    ]


def test_a_resource_short_by_a_sliver_shows_enough_decimals():
    resources = [{"code": "OR", "name": "Theatres", "unit": "h", "available": 9.998}]
    document = small(line("A", 10, 10, 10, uses={"OR": 1}), budget=1, resources=resources)

    assert conflict_sentences(document, solved(document)) == [
        "Theatres: the lines' minimums need 10.000 h and there are 9.998 h, 0.002 h too few."
    ]
