"""A real server, on a database that freezes, is locked or goes away."""

import contextlib
import sqlite3
from concurrent.futures import ThreadPoolExecutor

import pytest
from django.db import connection, transaction

from tests.cast import PASSWORD
from tests.installed import Cluster, Visitor, wait_until

pytestmark = pytest.mark.both_databases
# Only to fail rather than hang, with room for a busy machine.
NOT_FOR_EVER = 35


@pytest.fixture
def postgresql():
    with Cluster() as cluster:
        yield cluster


def refusal(response):
    return response.status_code, response.headers.get("Retry-After")


@pytest.mark.skipif(connection.vendor != "postgresql", reason="Only a server can freeze or stop.")
def test_a_frozen_or_stopped_postgresql_gives_503_and_the_site_comes_back_by_itself(postgresql, new_site):
    site = new_site(DATABASE_URL=postgresql.url)
    site.do("setup", "--username", "ana", CONTRATO_ADMIN_PASSWORD=PASSWORD)
    site.serve("--processes", 1, "--no-worker")
    visitor = Visitor(site.url).log_in("ana", PASSWORD)

    def answers():
        """More at once than the server has threads."""
        paths = ["/", "/api/v1/me/", "/health/database", "/accounts/login/"] * 10
        with ThreadPoolExecutor(len(paths)) as pool:
            return set(pool.map(lambda path: refusal(visitor.get(path, timeout=NOT_FOR_EVER)), paths))

    with postgresql.frozen():
        assert answers() == {(503, "10")}
    wait_until(lambda: visitor.get("/").status_code == 200, "it is back")
    postgresql.stop()
    assert answers() == {(503, "10")}
    assert '  File "' not in site.log(), "a line for each request, and no traceback"
    assert "The database does not answer" in site.log()


@contextlib.contextmanager
def every_write_held_up():
    if connection.vendor == "sqlite":
        with contextlib.closing(sqlite3.connect(connection.settings_dict["NAME"])) as other:
            other.execute("BEGIN IMMEDIATE")
            yield
    else:
        with transaction.atomic(), connection.cursor() as cursor:
            cursor.execute("LOCK TABLE negotiation_counter")
            yield


def test_a_database_that_holds_writers_up_gives_503(site):
    site.serve("--processes", 1, "--no-worker")
    visitor = Visitor(site.url).log_in("management", PASSWORD)
    with every_write_held_up():
        # Each call to the API is counted, which is a write.
        assert refusal(visitor.get("/api/v1/me/", timeout=NOT_FOR_EVER)) == (503, "10")
    assert visitor.get("/api/v1/me/").status_code == 200
