import math

import pytest

from optimizer.analyses.steps import first_zero

SHAPES = {
    "straight": lambda step, answer: answer - step,
    "flat at first": lambda step, answer: min(answer - step, answer / 3),
    "flattening": lambda step, answer: max(answer - step, answer - 5 * step + answer / 2),
    "stairs": lambda step, answer: math.ceil((answer - step) / 7),
}


@pytest.mark.parametrize("shape", SHAPES.values(), ids=SHAPES)
@pytest.mark.parametrize("most", [1, 2, 3, 60])
def test_the_first_zero_is_found_wherever_it_lies(shape, most):
    found = [
        first_zero(lambda step, answer=answer: max(0, shape(step, answer)), most)
        for answer in range(1, most + 2)
    ]

    assert found == [*range(1, most + 1), None]


def test_a_leap_too_far_is_not_halved_all_the_way_back():
    looks = []

    def miss(step):
        looks.append(step)
        return max(0, min(365_920 - step, 100_000))

    assert first_zero(miss, 24_000_000) == 365_920
    assert len(looks) < 15


def test_a_change_that_makes_things_worse_has_no_answer():
    assert first_zero(lambda step: 0 if step > 50 else 1 + step, 100) is None
