import uuid

import pytest
from django.test import Client
from django.urls import reverse


class Person:
    """One logged-in reader of English, who addresses pages by route and object."""

    def __init__(self, user):
        self.client = Client(headers={"Accept-Language": "en"})
        self.client.force_login(user)

    def get(self, route, *rows, **query):
        return self.client.get(reverse(route, args=[row.pk for row in rows]), query, follow=True)

    def post(self, route, *rows, query="", **data):
        url = reverse(route, args=[row.pk for row in rows]) + query
        return self.client.post(url, {"key": uuid.uuid4()} | data, follow=True)

    def insist(self, route, *rows, **data):
        """Posts, and confirms whatever the page doubts."""
        page = self.post(route, *rows, **data)
        if getattr(page.context.get("form"), "doubts", None):
            return self.post(route, *rows, assurance=page.context["form"].assurance, **data)
        return page

    def buttons(self, proposal):
        return [button.label for button in self.get("proposal_inputs", proposal).context["buttons"]]


@pytest.fixture
def acting(db):
    return Person
