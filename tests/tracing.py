"""What coverage does not follow. Tracing doubles the time of all code, whether it is measured or not."""

import functools
import sys

import pytest
from django.db.migrations.executor import MigrationExecutor
from django.db.models.sql import Query
from django.db.models.sql.compiler import SQLCompiler

# These take most of the suite's time, and pass through far more code than they check.
SLOW_TESTS = (
    "tests/browser/",
    "tests/guards/",
    "tests/api/test_schemathesis",
    "tests/documents/test_document",
    "tests/actions/accounts/test_state_machine",
    "tests/actions/negotiating/test_state_machine",
    "tests/test_clock",
    "tests/sheets/test_spellings",
    "tests/sheets/test_true_totals",
)
DJANGOS_OWN_WORK = [(MigrationExecutor, "migrate"), (Query, "add_q"), (SQLCompiler, "as_sql")]


def untraced(function):
    @functools.wraps(function)
    def call(*arguments, **options):
        tracer = sys.gettrace()
        sys.settrace(None)
        try:
            return function(*arguments, **options)
        finally:
            sys.settrace(tracer)

    return call


class Sparing:
    """A plugin for runs with --cov."""

    def __init__(self, coverage):
        self.coverage = coverage
        for owner, name in DJANGOS_OWN_WORK:
            setattr(owner, name, untraced(getattr(owner, name)))

    @pytest.hookimpl(wrapper=True)
    def pytest_runtest_protocol(self, item):
        """The mark `no_cover` would leave their fixtures traced, and the demo's story with them."""
        if not item.nodeid.startswith(SLOW_TESTS):
            return (yield)
        self.coverage.cov_controller.pause()
        try:
            return (yield)
        finally:
            self.coverage.cov_controller.resume()
