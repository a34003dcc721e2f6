"""Input past the limits of docs/limits.md is refused with little memory to spare."""

import contextlib
import io
import json
import re
import resource
import struct
import uuid
import zlib
from pathlib import Path
from urllib.parse import urlencode

import pytest
from django.core.management import CommandError, call_command
from django.http import QueryDict
from django.urls import reverse
from rest_framework.serializers import ListField, ListSerializer

from negotiation.api.serializers.common import Input
from negotiation.sheets.follow_up.return_workbook import read_filled_workbook
from negotiation.web.forms import Ticks
from tests import settling, splits
from tests.cast import refused

SPARE_MEGABYTES = 150
# Far past every limit, and quick to write.
MANY = 200_000
EMPTY, LONG = [{}] * MANY, "ab " * MANY
STATUS = Path("/proc/self/status")

pytestmark = pytest.mark.skipif(not STATUS.exists(), reason="Only Linux caps a process's memory.")


@contextlib.contextmanager
def little_memory():
    used = int(re.search(r"VmData:\s*(\d+)", STATUS.read_text())[1]) * 1024
    usual = resource.getrlimit(resource.RLIMIT_DATA)
    resource.setrlimit(resource.RLIMIT_DATA, (used + SPARE_MEGABYTES * 2**20, usual[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_DATA, usual)


def names(limit, text):
    return re.search(rf"(limit is|at most|than) {limit}\b", text.replace(",", ""))


DOCUMENTS = [
    ("forecast", {"series": EMPTY}, 20_000),
    ("forecast", {"series": [{"months": [1] * MANY}]}, 12),
    ("forecast", {"series": [{"history": dict.fromkeys(range(MANY))}]}, 50),
    ("settle", {"rows": EMPTY}, 10_000),
    ("settle", {"groups": EMPTY}, 10_000),
    ("settle", {"groups": [{"rows": ["a"] * MANY}]}, 10_000),
    ("settle", {"groups": [{"excess": EMPTY}]}, 20),
    ("settle", {"quality": {"objectives": EMPTY}}, 200),
    ("settle", {"adjustments": EMPTY}, 500),
    ("split", {"hospitals": EMPTY}, 2_000),
    ("split", {"hospitals": [{"scenario": {"lines": EMPTY}}]}, 5_000),
    *((command, {"name": LONG * 18}, 10) for command in ("forecast", "settle", "split")),
]


@pytest.mark.parametrize(("command", "document", "limit"), DOCUMENTS, ids=[each[0] for each in DOCUMENTS])
def test_a_document_past_a_limit(command, document, limit, tmp_path):
    file = tmp_path / "document.json"
    file.write_text(json.dumps({"format": 1} | document))
    with little_memory(), pytest.raises(CommandError) as refusal:
        call_command(command, file)
    assert refusal.value.returncode == 2
    assert names(limit, str(refusal.value))


def upload(name, content):
    file = io.BytesIO(content)
    file.name = name
    return file


def huge_picture():
    """A PNG of a few bytes, which would unpack to 256 MB."""

    def chunk(data):
        return struct.pack(">I", len(data) - 4) + data + struct.pack(">I", zlib.crc32(data))

    header = b"IHDR" + struct.pack(">IIBBBBB", 8000, 8000, 8, 6, 0, 0, 0)
    return b"\x89PNG\r\n\x1a\n" + chunk(header) + chunk(b"IDAT" + zlib.compress(b"\0")) + chunk(b"IEND")


@pytest.fixture
def scene(cast, client):
    """The cast, a signed year and a split."""
    client.defaults["HTTP_ACCEPT_LANGUAGE"] = "en"
    return cast, settling.year_with_rules(cast), splits.start(cast)


def forms(cast, year, split):
    """Who, the page, what is posted, and what the page then says."""
    ours, theirs, talks = cast.administration, cast.management, cast.negotiation
    key, cell = (
        {"key": uuid.uuid4()},
        f"cases-{next(iter(settling.agreed_in(cast, year).lines)).encode().hex()}",
    )
    group = key | {"pattern": "groups", "row": 1}
    ids = [str(uuid.UUID(int=number)) for number in range(20_000)]

    def edit(title="Autumn", **boxes):
        boxes |= {"budget": "5", "measure": "own"}
        return json.dumps({"editor": ours.pk, "version": 1, "title": title, "scenario": boxes})

    return [
        (theirs, ("return_edit", year.pk, 1), {cell: "10000001"}, "Type 10,000,000 or less"),
        (theirs, ("return_edit", year.pk, 1), {cell: "1" * MANY}, "is not a number"),
        (theirs, ("returns_send", year.pk), {"ids": ids, "note": LONG}, "The drafts have changed"),
        (ours, ("settlement_propose", year.pk), key | {"reason0": LONG}, "at most 300 characters"),
        (
            ours,
            ("amendment_open", year.pk),
            key | {"reason": LONG, "effective_month": 1},
            "5,?000 characters",
        ),
        (ours, ("rules_edit", talks.pk), group | {"row0-lines": ids}, "Select a valid choice"),
        (ours, ("rules_copy", talks.pk), {"targets": ids}, "Select a valid choice"),
        (
            ours,
            ("objectives_edit", talks.pk),
            key | {"row": ids, "row0-name": LONG},
            "at most 120 characters",
        ),
        (ours, ("split_save", split.pk), edit(**dict.fromkeys(ids, "1")), "at most 2,000 hospitals"),
        (ours, ("split_save", split.pk), edit(LONG), "200 characters"),
        (
            ours,
            ("administration_name",),
            {"name": "A", "logo": upload("a.png", bytes(2**21 + 1))},
            "at most 2 MB and",
        ),
        (
            ours,
            ("administration_name",),
            {"name": "A", "logo": upload("a.png", huge_picture())},
            "at most 2 MB and",
        ),
    ]


def test_a_form_past_a_limit(scene, client):
    for user, (page, *arguments), data, said in forms(*scene):
        client.force_login(user)
        if isinstance(data, str):
            body = data, "application/json"
        elif "logo" in data:
            body = (data,)
        else:
            body = urlencode(data, doseq=True), "application/x-www-form-urlencoded"
        with little_memory():
            answer = client.post(reverse(page, args=arguments), *body)
        assert (answer.status_code, bool(re.search(said, answer.text))) == (200, True), page


def test_ticks_are_read_only_until_one_must_be_wrong():
    sent = QueryDict("box=a&box=a&box=b&box=c&box=d&box=e")
    assert Ticks(choices={"a": "A", "b": "B"}).value_from_datadict(sent, {}, "box") == ["a", "b", "c"]


def test_a_returns_workbook_past_its_limit():
    file = io.BytesIO(b"Month;Line code;Cases\n" + b"1;A;1\n" * MANY)
    with little_memory(), refused("file") as refusal:
        read_filled_workbook(file)
    assert "72,000 rows" in refusal.value.message


def calls(cast, year, split):
    """Who, the method and the address under the API, the body, and the limit that the refusal names."""
    ours, theirs = cast.administration, cast.management
    signed, talks = f"negotiations/{year.pk}", f"negotiations/{cast.negotiation.pk}"
    rules = f"put {talks}/settlement-rules"
    return [
        (theirs, f"post {signed}/returns", {"lines": EMPTY}, 6000),
        (theirs, f"post {signed}/returns", {"uncoded": EMPTY}, 6000),
        (theirs, f"post {signed}/returns", {"note": LONG}, 5000),
        (theirs, f"post {signed}/returns", {"note": LONG * 21}, 12),
        (theirs, f"post {signed}/returns", {"lines": [{"code": LONG}]}, 100),
        (theirs, f"post {signed}/return-drafts", {"lines": EMPTY}, 6000),
        (theirs, f"post {signed}/send-return-drafts", {"ids": EMPTY}, 12),
        (theirs, f"post {signed}/report-results", {"results": EMPTY}, 30),
        (ours, f"post {signed}/confirm-results", {"results": EMPTY}, 30),
        (ours, f"post {signed}/confirm-results", {"results": [{"reason": LONG}]}, 500),
        (ours, f"post {signed}/settlements", {"adjustments": EMPTY}, 20),
        (ours, f"post {signed}/settlements", {"paid_reason": LONG}, 300),
        (ours, f"post {signed}/amendments", {"reason": LONG}, 5000),
        (ours, rules, {"groups": EMPTY}, 10),
        (ours, rules, {"groups": [{"lines": EMPTY}]}, 100),
        (ours, rules, {"groups": [{"sections": EMPTY}]}, 7),
        (ours, rules, {"groups": [{"excess": EMPTY}]}, 4),
        (ours, rules, {"quality": {"objectives": EMPTY}}, 30),
        (ours, f"post {talks}/copy-rules", {"targets": EMPTY}, 500),
        (ours, f"put {talks}/clauses", {"clauses": EMPTY}, 40),
        (theirs, f"post {talks}/suggestions", {"changes": {"groups": EMPTY}}, 10),
        (ours, f"patch splits/{split.pk}", {"hospitals": {str(n): {} for n in range(MANY)}}, 2000),
        (ours, f"patch splits/{split.pk}", {"name": LONG}, 200),
        (ours, "put administration", {"address": LONG}, 200),
        (ours, f"put {talks}/file-number", {"file_number": LONG}, 60),
    ]


def test_a_call_past_a_limit(scene, client):
    for user, call, body, limit in calls(*scene):
        client.force_login(user)
        method, address = call.split()
        sent = json.dumps(body)
        with little_memory():
            answer = getattr(client, method)(f"/api/v1/{address}/", sent, "application/json")
        assert answer.status_code in (400, 413), call
        assert re.search(rf"\b{limit} (elements|characters|hospitals|MB)", answer.text.replace(",", "")), call


def test_every_list_that_a_call_takes_has_a_limit():
    def shapes(shape):
        return [each for child in shape.__subclasses__() for each in (child, *shapes(child))]

    reverse("api:root")
    lists = {
        f"{shape.__name__}.{name}": getattr(field, "max_length", None)
        for shape in shapes(Input)
        for name, field in shape().fields.items()
        if isinstance(field, ListField | ListSerializer)
    }
    assert lists["ReturnInput.lines"] == 6000
    assert [name for name, most in lists.items() if not most] == []
