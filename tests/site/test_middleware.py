import io
import logging
import uuid

import pytest
from django.contrib.auth.decorators import login_not_required
from django.db import OperationalError, connection
from django.http import HttpResponse
from django.urls import include, path

from negotiation.models.accounts.people import User
from negotiation.operations import queue
from negotiation.site.logs import DiscreetFormatter

pytestmark = [pytest.mark.django_db, pytest.mark.urls(__name__)]
SECRET = "s3cr3t"


@login_not_required
def door(request, **kwargs):
    if "fail" in request.GET:
        try:
            int(request.GET["fail"])
        except ValueError as error:
            raise KeyError(request.GET["fail"]) from error
    return HttpResponse()


urlpatterns = [path("door/<uuid:id>/<str:code>/", door), path("", include("negotiation.site.urls"))]
ID = uuid.uuid4()
DOOR = f"/door/{ID}/{SECRET}/"


@pytest.fixture
def log():
    handler = logging.StreamHandler(io.StringIO())
    handler.setFormatter(DiscreetFormatter())
    logging.getLogger().addHandler(handler)
    yield handler.stream
    logging.getLogger().removeHandler(handler)


def test_requests_are_logged_with_their_ids_but_no_code_or_query(client, log):
    client.get(f"{DOOR}?key={SECRET}", headers={"Referer": f"http://testserver/{SECRET}"})
    client.get(f"/nowhere/{SECRET}")
    assert f"127.0.0.1 GET /door/{ID}/<code>/ 200" in log.getvalue()
    assert "GET (no route) 404" in log.getvalue()
    assert SECRET not in log.getvalue()


def test_a_crash_is_logged_with_its_place_and_types_but_no_value(client, log):
    client.raise_request_exception = False
    assert client.get(f"{DOOR}?fail={SECRET}").status_code == 500
    for expected in (f"Answered 500 at /door/{ID}/<code>/", "in door", "ValueError", "KeyError"):
        assert expected in log.getvalue()
    assert SECRET not in log.getvalue()


def test_refusals_by_django_quote_nothing(client, log):
    client.handler.enforce_csrf_checks = True
    assert client.post(DOOR).status_code == 403
    assert client.get(DOOR, headers={"Host": f"{SECRET}.example.org"}).status_code == 400
    assert "django.security.csrf" in log.getvalue()
    assert "CONTRATO_URL" in log.getvalue()
    assert SECRET not in log.getvalue()


def test_a_failed_log_in_leaves_neither_name_nor_password(client, log):
    for _ in range(6):
        client.post("/accounts/login/", {"username": SECRET, "password": SECRET})
    assert log.getvalue().count("POST /accounts/login/") == 6
    assert SECRET not in log.getvalue()


def test_gunicorns_complaints_lose_the_address(log):
    logging.getLogger("gunicorn.error").error("Error handling request %s %s", "GET", DOOR)
    assert log.getvalue().endswith("Error handling request\n")


def health(client, address="/health"):
    response = client.get(address, headers={"Host": "192.0.2.7"})
    return response.status_code, response.json()


@pytest.mark.both_databases
def test_health_needs_a_worker_but_neither_the_sites_name_nor_https(client, settings):
    settings.SECURE_SSL_REDIRECT = True
    assert health(client) == (503, {"database": "ok", "queue": "no_worker"})
    assert health(client, "/health/database") == (200, {"database": "ok"})
    queue.beat("w")
    assert health(client) == health(client, "/health/") == (200, {"database": "ok", "queue": "ok"})


@pytest.mark.both_databases
def test_health_says_when_the_database_does_not_answer(client):
    def refuse(*args):
        raise OperationalError("connection refused")

    with connection.execute_wrapper(refuse):
        assert health(client) == (503, {"database": "down", "queue": "unknown"})
        assert health(client, "/health/database") == (503, {"database": "down"})


def test_a_huge_body_is_refused_unread_and_a_strangers_sooner(client, settings):
    settings.MAX_ANONYMOUS_REQUEST_BYTES, settings.MAX_REQUEST_BYTES = 10, 20

    def statuses():
        return [client.post(DOOR, b"x" * size, "text/plain").status_code for size in (10, 11, 20, 21)]

    assert statuses() == [200, 413, 413, 413]
    client.force_login(User.objects.create(username="ana"))
    assert statuses() == [200, 200, 200, 413]
