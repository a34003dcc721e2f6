"""A plugin for runs with --cov: what is not traced. Tracing doubles the time of all code, even Django's."""

import functools
import sys
import threading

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


def pytest_configure():
    for owner, name in DJANGOS_OWN_WORK:
        setattr(owner, name, untraced(getattr(owner, name)))


@pytest.hookimpl(wrapper=True)
def pytest_runtest_protocol(item):
    """Not the mark `no_cover`: it leaves fixtures traced, and under xdist it only wakes a second tracer."""
    if not item.nodeid.startswith(SLOW_TESTS):
        return (yield)
    here, in_new_threads = sys.gettrace(), threading.gettrace()
    sys.settrace(None)
    threading.settrace(None)
    try:
        return (yield)
    finally:
        threading.settrace(in_new_threads)
        sys.settrace(here)
