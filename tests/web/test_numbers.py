from decimal import Decimal

import pytest
from django.core.exceptions import ValidationError
from django.utils import translation
from hypothesis import given, settings
from hypothesis import strategies as st

from negotiation.web.numbers import parse_number, typed_number


@pytest.mark.parametrize(
    ("language", "text", "places", "value"),
    [
        ("es", "19.354.611,00 €", 2, "19354611"),
        ("es", "1.830", 2, "1830"),
        ("es", "1830,5", 2, "1830.5"),
        ("es", "1830.5", 2, "1830.5"),
        ("es", "1\u00a0830,5", 2, "1830.5"),
        ("es", "1,234.56", 2, "1234.56"),
        ("es", "1,234", 4, "1.234"),
        ("es", "0.925", 4, "0.925"),
        ("es", ",5", 2, "0.5"),
        ("es", "−3 %", 2, "-3"),
        ("es", "12,00", 0, "12"),
        ("en", "€19,354,611.00", 2, "19354611"),
        ("en", "1,830", 0, "1830"),
        ("en", "1.234", 4, "1.234"),
    ],
)
def test_reads_what_people_type(language, text, places, value):
    with translation.override(language):
        assert parse_number(text, places) == Decimal(value)


@pytest.mark.parametrize(
    ("language", "text", "places", "code"),
    [
        ("es", "1,000", 0, "ambiguous"),
        ("es", "1,830", 2, "ambiguous"),
        ("es", "1.234", 4, "ambiguous"),
        ("en", "1.830", 2, "ambiguous"),
        ("en", "1,234", 4, "ambiguous"),
        ("es", "12,5", 0, "not_whole"),
        ("es", "0,125", 2, "too_many_decimals"),
        ("es", "9" * 16, 2, "too_large"),
        *[
            ("es", text, 2, "invalid")
            for text in ["", ".", "1.23.456", "1.234.56", "12 34", "1e9", "NaN", "١٢", "1\x00", "9" * 5000]
        ],
    ],
)
def test_refuses_what_it_would_have_to_guess(language, text, places, code):
    with translation.override(language), pytest.raises(ValidationError) as refusal:
        parse_number(text, places)
    assert refusal.value.code == code


@settings(derandomize=True, deadline=None)
@given(st.sampled_from(["es", "en"]), st.integers(0, 6), st.integers(-(10**12), 10**12))
def test_reads_back_what_it_writes(language, places, digits):
    value = Decimal(digits).scaleb(-places)
    with translation.override(language):
        assert parse_number(typed_number(value, places), places) == value
