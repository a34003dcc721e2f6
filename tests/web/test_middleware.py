import pytest
from django.contrib.auth.decorators import login_not_required
from django.test import Client
from django.urls import include, path

from negotiation.errors import Conflict, Forbidden, Invalid, NotFound

pytestmark = [pytest.mark.django_db, pytest.mark.urls(__name__)]

ERRORS = {
    400: lambda: Invalid.at("year", "range", "No such year."),
    403: lambda: Forbidden("Not yours."),
    404: NotFound,
    409: lambda: Conflict("closed", "Talks are closed."),
    500: lambda: ZeroDivisionError("a secret"),
}


@login_not_required
def refuse(request, status):
    raise ERRORS[status]()


urlpatterns = [path("refuse/<int:status>/", refuse), path("", include("negotiation.site.urls"))]


@pytest.mark.parametrize(
    ("status", "text"),
    [
        (400, "No such year."),
        (403, "Not yours."),
        (404, "Page not found"),
        (409, "Talks are closed."),
        (500, "Something went wrong"),
    ],
)
def test_each_refusal_is_a_page_of_the_product(status, text):
    response = Client(raise_request_exception=False).get(f"/refuse/{status}/", HTTP_ACCEPT_LANGUAGE="en")

    assert response.status_code == status
    assert text in response.text
    assert "Contrato-Programa" in response.text
    assert "a secret" not in response.text
    assert response["Content-Security-Policy"].startswith("default-src 'self';")
    assert "unsafe" not in response["Content-Security-Policy"]
    assert "no-store" in response["Cache-Control"]


def test_a_form_without_its_token_is_explained():
    response = Client(enforce_csrf_checks=True).post("/refuse/409/", HTTP_ACCEPT_LANGUAGE="en")

    assert response.status_code == 403
    assert "This form has expired" in response.text


def test_the_way_back_never_leaves_the_site(client):
    assert "elsewhere.invalid" not in client.get("/refuse/409/", HTTP_REFERER="//elsewhere.invalid/").text
    assert (
        'href="http://testserver/x/"' in client.get("/refuse/409/", HTTP_REFERER="http://testserver/x/").text
    )


def test_a_buttons_address_opened_as_a_page_is_explained(client, cast):
    client.force_login(cast.management)

    response = client.get(f"/threads/{cast.negotiation.pk}/resolve/", HTTP_ACCEPT_LANGUAGE="en")

    assert (response.status_code, response["Allow"]) == (405, "POST")
    assert "Nothing was changed" in response.text
