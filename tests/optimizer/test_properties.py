from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.optimizer.generated import awkward_scenario, fair_scenario, tiny_scenario
from tests.optimizer.properties import check_all
from tests.optimizer.scenarios import example, solved


@pytest.mark.parametrize("seed", range(80))
def test_awkward_scenarios_keep_every_property(seed):
    check_all(awkward_scenario(seed))


@pytest.mark.parametrize("seed", range(80, 130))
def test_the_fair_method_keeps_every_property(seed):
    check_all(fair_scenario(seed))


@pytest.mark.parametrize(
    "name", ["district-three-locks", "district-whole-activity", "temple", "temple-by-drg"]
)
def test_examples_keep_every_property(name):
    check_all(example(name))


def test_threads_get_the_same_results_and_print_nothing(capfd):
    documents = [
        make(seed) for seed in range(30) for make in (awkward_scenario, fair_scenario, tiny_scenario)
    ]

    with ThreadPoolExecutor(6) as pool:
        together = list(pool.map(solved, documents))

    assert together == [solved(document) for document in documents]
    assert capfd.readouterr() == ("", "")
