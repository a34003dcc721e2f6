import datetime
from decimal import Decimal

import pytest
from django.utils import translation

from negotiation.errors import Conflict, Forbidden, Invalid, Problem
from negotiation.web.forms import DateField, Form, NumberField


class PriceForm(Form):
    field_for_path = {"prices.medical": "price"}
    price = NumberField(max_value=5000)
    day = DateField(required=False)


def test_a_refusal_lands_on_its_field_and_keeps_what_was_typed():
    form = PriceForm({"price": "1830,50"})
    assert form.is_valid()

    with form.catching():
        raise Invalid([Problem("prices.medical", "low", "Too low."), Problem("lines[3].min", "x", "<b>")])

    assert form.errors == {"price": ["Too low."], "__all__": ["<b>"]}
    assert 'value="1830,50"' in str(form)
    assert "<b>" not in str(form)


def test_a_conflict_lands_on_the_form_but_a_lack_of_permission_does_not():
    form = PriceForm({"price": "1"})
    with form.catching():
        raise Conflict("closed", "Closed.")
    assert form.non_field_errors() == ["Closed."]

    with pytest.raises(Forbidden), form.catching():
        raise Forbidden


@pytest.mark.parametrize(("text", "code"), [("-1", "min_value"), ("5001", "max_value"), (" ", "required")])
def test_numbers_keep_to_their_range(text, code):
    assert PriceForm({"price": text}).has_error("price", code)


def test_a_stored_number_is_shown_as_the_language_writes_it():
    with translation.override("es"):
        assert 'value="1.830,5"' in str(PriceForm(initial={"price": Decimal("1830.50")}))


def test_english_dates_put_the_day_first():
    with translation.override("en"):
        form = PriceForm({"price": "0", "day": "03/04/2027"})
        assert form.is_valid()
    assert form.cleaned_data == {"price": 0, "day": datetime.date(2027, 4, 3)}
