import io
from functools import cache

import openpyxl
import pytest
from django.utils import translation

import optimizer
from negotiation.sheets.negotiating import write_workbook
from tests.cast import EXAMPLES, example


@cache
def _solved(name):
    scenario = optimizer.Scenario.from_dict(example(name))
    return scenario.to_dict(), optimizer.solve(scenario).to_dict()


@pytest.fixture
def solved():
    """An example's scenario and result, by name."""
    return _solved


@pytest.fixture
def example_names():
    return sorted(file.stem for file in EXAMPLES.glob("*.json"))


@pytest.fixture
def exported():
    def export(name="district-whole-activity", language="en"):
        with translation.override(language):
            return write_workbook(*_solved(name), title="Plan")

    return export


@pytest.fixture
def edited(exported):
    """The workbook after `change(book)`, or after setting cells given as {"Sheet!A1": value}."""

    def edit(change, data=None):
        book = openpyxl.load_workbook(io.BytesIO(data or exported()))
        if callable(change):
            change(book)
        else:
            for place, value in change.items():
                sheet, cell = place.split("!")
                book[sheet][cell] = value
        book.save(saved := io.BytesIO())
        return saved.getvalue()

    return edit
