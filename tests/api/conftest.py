import functools

import pytest
from django.test import Client

from negotiation.actions.accounts.tokens import issue_token


class Caller:
    """Calls the API with one person's token. Each method checks the status and gives the JSON."""

    def __init__(self, user):
        self.token, self.secret = issue_token(actor=user, name="Tests")
        self.client = Client(headers={"Authorization": f"Bearer {self.secret}", "Accept-Language": "en"})

    def send(self, method, path, body=None, *, expect=200, **options):
        send = getattr(self.client, method)
        response = send(f"/api/v1/{path}", body, content_type="application/json", **options)
        assert response.status_code == expect, response.content
        return response.json() if response.content else None

    get = functools.partialmethod(send, "get")
    post = functools.partialmethod(send, "post")
    put = functools.partialmethod(send, "put")
    patch = functools.partialmethod(send, "patch")
    delete = functools.partialmethod(send, "delete", expect=204)

    def column(self, path, field):
        return [row[field] for row in self.get(path)["results"]]

    def faults(self, method, path, body=None, **options):
        refusal = self.send(method, path, body, expect=400, **options)
        return [(problem["path"], problem["code"]) for problem in refusal["problems"]]


@pytest.fixture
def api(db):
    return functools.cache(Caller)
