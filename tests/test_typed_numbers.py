from decimal import Decimal

import pytest
from django.core.exceptions import ValidationError
from django.utils import translation
from hypothesis import given, settings
from hypothesis import strategies as st

from negotiation.typed_numbers import parse_number
from negotiation.web.forms import NumberField
from tests.typed_numbers import CASES


def reading(parse, *arguments):
    try:
        return float(parse(*arguments))
    except ValidationError as refusal:
        return refusal.code


def test_the_table_of_cases():
    assert [(*case[:3], reading(parse_number, case[2], *case[:2])) for case in CASES] == CASES


@pytest.mark.parametrize("text", ["1.250", "1,250", "1,250k"])
def test_with_no_language_nothing_is_guessed(text):
    assert reading(parse_number, text, None) == "ambiguous"


@pytest.mark.parametrize(
    ("options", "text", "value"),
    [
        ({"places": 0}, "12,00", 12),
        ({"places": 0}, "12,5", "too_precise"),
        ({"places": 0}, "1,000", "ambiguous"),
        ({}, "0,125", "too_precise"),
        ({}, "1,830", "ambiguous"),
        ({}, "5k", 5000),
        ({"places": 4}, "1,234", 1.234),
        ({"places": 4, "small": True}, "1.234", 1.234),
        ({"unit": "%", "min_value": -5}, "−3 %", -3),
        ({"unit": "€"}, "3 %", "not_a_number"),
    ],
)
def test_a_field_reads_what_it_can_hold(options, text, value):
    with translation.override("es"):
        assert reading(NumberField(**options).clean, text) == value


@settings(derandomize=True, deadline=None)
@given(st.sampled_from(["es", "en"]), st.integers(0, 6), st.integers(-(10**12), 10**12))
def test_a_field_reads_back_what_it_shows(language, places, digits):
    value, field = Decimal(digits).scaleb(-places), NumberField(places=places, min_value=None)
    with translation.override(language):
        assert field.clean(field.prepare_value(value)) == value
