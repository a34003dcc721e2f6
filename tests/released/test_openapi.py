import pytest
from django.core.management import call_command

from tests.released.breaking_changes import breaking_changes
from tests.released.releases import FIRST, every, read

SCHEMAS = "components schemas"
REMOVED = object()


def changed(place, value):
    document = read(FIRST / "openapi.json")
    *steps, last = place.split()
    holder = document
    for step in steps:
        holder = holder[int(step) if isinstance(holder, list) else step]
    if value is REMOVED:
        del holder[last]
    else:
        holder[last] = value
    return list(breaking_changes(read(FIRST / "openapi.json"), document))


def test_the_document_is_valid_and_made_without_warnings(tmp_path):
    call_command("spectacular", "--validate", "--fail-on-warn", "--file", tmp_path / "openapi.yaml")

    assert "/api/v1/solve/" in (tmp_path / "openapi.yaml").read_text(encoding="utf-8")


@every("openapi.json")
def test_the_api_keeps_what_was_released(db, client, file):
    served = client.get("/api/v1/openapi.json").json()

    assert list(breaking_changes(read(file), served)) == []


@pytest.mark.parametrize(
    ("place", "value", "complaint"),
    [
        ("paths /api/v1/me/", REMOVED, "GET /api/v1/me/: removed"),
        ("paths /api/v1/me/ get operationId", "whoami", "renamed"),
        ("paths /api/v1/me/ get security", [{"token": []}], "a way to authenticate was removed"),
        ("paths /api/v1/me/ get responses 200", REMOVED, "200: removed"),
        ("paths /api/v1/me/ get responses 200 content", {}, "application/json removed"),
        ("paths /api/v1/overview/ get parameters", [], "query:year: removed"),
        ("paths /api/v1/overview/ get parameters 0 required", True, "query:year: now required"),
        ("paths /api/v1/offers/{id}/accept/ post requestBody required", True, "body: now required"),
        (f"{SCHEMAS} Person properties name", REMOVED, "sender.name: removed"),
        (f"{SCHEMAS} Person required", ["username"], "sender.name: no longer always there"),
        (f"{SCHEMAS} Offer properties total type", "number", "results[].total: type changed"),
        (f"{SCHEMAS} Offer properties total nullable", True, "total: nullable changed"),
        (f"{SCHEMAS} Error properties code", REMOVED, "404.code: removed"),
        (f"{SCHEMAS} LockInput required", ["goal", "level", "sense"], "body.sense: now required"),
        (f"{SCHEMAS} LockInput properties goal enum", ["budget"], "body.goal: values removed"),
        (f"{SCHEMAS} CommentInput properties text maxLength", 10, "body.text: maxLength tightened"),
        (f"{SCHEMAS} CommentInput properties text minLength", 10, "body.text: minLength tightened"),
        (f"{SCHEMAS} DeadlineInput properties deadline nullable", False, "deadline: nullable changed"),
    ],
)
def test_a_breaking_change_is_found(place, value, complaint):
    assert any(found.endswith(complaint) for found in changed(place, value))


@pytest.mark.parametrize(
    ("place", "value"),
    [
        ("paths /api/v1/new/", {"get": {}}),
        (f"{SCHEMAS} Person properties office", {"type": "string"}),
        (f"{SCHEMAS} CommentInput properties urgent", {"type": "boolean"}),
        (f"{SCHEMAS} CommentInput properties text maxLength", 10**6),
        (f"{SCHEMAS} LockInput required", ["goal"]),
    ],
)
def test_an_addition_is_not_breaking(place, value):
    assert changed(place, value) == []
