import contextlib
from urllib.parse import urlencode

import pytest
from django.db import OperationalError, connection
from django.test import Client
from django.urls import reverse
from lxml import html

from negotiation.models import Offer
from negotiation.site.outages import is_outage

REASON = '<b>Supera</b> el "presupuesto"\r\n\r\nañadido'


@contextlib.contextmanager
def database_away(at=""):
    """From the first statement that holds these words."""
    gone = []

    def refuse(execute, sql, *rest):
        if (gone or at in sql) and "SAVEPOINT" not in sql:
            gone.append(sql)
            raise OperationalError("connection refused")
        return execute(sql, *rest)

    with connection.execute_wrapper(refuse):
        yield


@pytest.fixture
def client(cast):
    client = Client(
        enforce_csrf_checks=True, raise_request_exception=False, headers={"Accept-Language": "en"}
    )
    client.force_login(cast.administration)
    return client


def submit(client, address, fields):
    return client.post(address, urlencode(fields), "application/x-www-form-urlencoded")


def fields_of(response):
    return {
        each.name: each.value or "" for each in html.fromstring(response.text).xpath("//main//input[@name]")
    }


@pytest.mark.parametrize("at", ["django_session", "negotiation_offer", 'INSERT INTO "negotiation_event"'])
def test_what_was_typed_is_kept_and_can_be_sent_again(cast, client, at):
    address = reverse("offer_reject", args=[cast.offer().pk])
    form = fields_of(client.get(address)) | {"reason": REASON}
    with database_away(at):
        response = submit(client, address, form | {"password": "hunter2"})
    assert (response.status_code, response["Retry-After"], response["Cache-Control"]) == (
        503,
        "10",
        "no-store",
    )
    assert "hunter2" not in response.text
    assert html.fromstring(response.text).get_element_by_id("typed").text.split() == REASON.split()
    assert Offer.objects.get().state == "open"
    assert submit(client, address, fields_of(response)).status_code == 302
    assert Offer.objects.get().reason.split() == REASON.split()


def test_another_sites_form_and_one_with_files_are_left_to_the_browser(client):
    token = fields_of(client.get(reverse("hospital_add")))
    with database_away():
        foreign = submit(client, reverse("hospital_add"), {"name": "Ajeno"})
        with_files = client.post(reverse("hospital_add"), token | {"name": "Ajeno"})
    for response in (foreign, with_files):
        assert (response.status_code, fields_of(response)) == (503, {})
        assert "your browser will offer to send it again" in response.text


@pytest.mark.parametrize("at", ["django_session", "negotiation_hospital"])
def test_the_api_answers_in_its_own_shape(client, at):
    with database_away(at):
        response = client.get("/api/v1/hospitals/")
    assert (response.status_code, response["Retry-After"]) == (503, "10")
    assert (response.json()["code"], response.json()["problems"]) == ("unavailable", [])


@pytest.mark.both_databases
def test_a_faulty_statement_is_no_outage(db):
    with pytest.raises(Exception, match="nowhere") as raised, connection.cursor() as cursor:
        cursor.execute("SELECT * FROM nowhere")
    assert not is_outage(raised.value)
