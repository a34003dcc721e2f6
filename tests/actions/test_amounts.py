import pytest

from negotiation.actions import inputs
from tests.cast import refused


@pytest.mark.parametrize("text", ["", "twelve", "1.830,50"])
def test_text_that_is_no_number_is_refused_at_its_field(text):
    with refused("price") as refusal:
        inputs.amount(text, "price")
    assert "must be a number" in refusal.value.message
