import datetime
import uuid

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from django.utils import timezone

from negotiation.actions.follow_up import returns
from negotiation.web.follow_up import preview
from tests.actions.follow_up.test_files import BY_SERVICE, MIXED, read
from tests.returns import PAST, agreed_in, send, send_months, signed_year, twelfth


@pytest.fixture
def year(cast):
    return signed_year(cast, scenario="district-whole-activity")


def at(route, year, month):
    return reverse(route, args=[year.pk, month])


def field(figure, code):
    return f"{figure}-{code.encode().hex()}"


def test_a_faulty_grid_keeps_what_was_typed_and_names_the_cell(cast, year, acting):
    client, address = acting(cast.direction).client, at("return_edit", year, 1)
    typed = {field("cases", "MIR-M"): "180", field("weight", "MIR-Q"): "3.5", "cases-u" + b"PED".hex(): "4"}
    page = client.post(address, typed | {field("cases", "URG"): "many"})
    assert "Urgencias no ingresadas, Cases" in page.context["form"].fields[field("cases", "URG")].label
    assert (list(page.context["form"].errors), 'value="180"' in page.text) == ([field("cases", "URG")], True)
    assert list(client.post(address, typed).context["form"].errors) == [field("cases", "MIR-Q")]
    page = client.post(address, typed | {field("cases", "MIR-Q"): "1"}, follow=True)
    assert page.context["drafts"][0].figures.inpatient[::3] == (185, 184)
    assert "Management sends the returns" in page.text

    stale = acting(cast.management).client.post(address, {field("cases", "MIR-M"): "7"})
    assert "Direction has changed this month" in stale.text
    assert stale.context["seen"] == str(year.return_drafts.get().pk)


@pytest.mark.parametrize(
    ("change", "doubt"),
    [
        ({}, None),
        ({"pace": 2}, "and not the year's so far"),
        ({"pace": 0.5}, "where a usual month has about"),
        ({"heavier": 0.1}, "The mean weight is 0.12"),
        ({"without": "PED"}, "Pediatría: 0, where"),
        ({"only": "URG"}, "There are no discharges"),
    ],
)
def test_an_unusual_month_asks_for_a_second_look(cast, year, acting, change, doubt):
    send_months(cast, year, [1, 2, 3])
    without, only = change.pop("without", "-"), change.pop("only", "")
    lines = twelfth(agreed_in(cast, year), 4, **change)
    lines = [line for line in lines if line["code"].startswith(only) and not line["code"].startswith(without)]
    draft = returns.save_draft(actor=cast.direction, negotiation=year, month=4, lines=lines)
    page = acting(cast.management).post("returns_send", year, ids=[draft.pk], note="Mine")
    if doubt:
        assert doubt in " ".join(page.context["drafts"][0].doubts)
        assert (year.returns.count(), "Mine" in page.text) == (3, True)
        acting(cast.management).post("returns_send", year, ids=[draft.pk], checked="on")
    assert year.returns.count() == 4


def test_months_are_missing_not_due_or_unfinished(cast, year, acting, monkeypatch):
    monkeypatch.setattr(timezone, "localdate", lambda *given: datetime.date(PAST, 3, 15))
    send_months(cast, year, [2])
    returns.save_draft(
        actor=cast.direction, negotiation=year, month=3, lines=twelfth(agreed_in(cast, year), 3)
    )
    person = acting(cast.management)
    page = person.get("returns", year)
    assert [month["number"] for month in page.context["months"] if month["is_missing"]] == [1]
    assert "March has not ended" in page.text
    assert [person.client.get(at("return_edit", year, month)).status_code for month in (0, 3, 4)] == [
        404,
        200,
        404,
    ]
    assert "is drafted, and has not been sent" in person.get("home").text
    for ids in ([], ["nonsense"], [uuid.uuid4()]):
        assert person.post("returns_send", year, ids=ids).context["send_form"].errors
    assert not person.post("return_discard", year.return_drafts.get()).context["drafts"]


def test_every_version_is_kept_with_what_it_changed(cast, year, acting):
    for cases in range(1, 8):
        send(cast, year, 1, [{"code": "PARTO", "cases": cases}])
    client = acting(cast.auditor).client
    pages = [client.get(at("return", year, 1), {"page": number}).context["versions"] for number in (1, 2)]
    assert [
        [(change.before.cases, change.after.cases) for change in changes]
        for _, changes in pages[0] + pages[1]
    ] == [
        *([(cases - 1, cases)] for cases in range(7, 1, -1)),
        [],
    ]
    assert "has not been sent" in client.get(at("return", year, 2)).text


def test_a_summary_that_may_be_cumulative_is_asked_about(cast, year, acting):
    send(cast, year, 1, [{"code": "MIR-M", "cases": 100, "weight": 150, "stays": 600}])
    person = acting(cast.direction)
    own = read(cast, year, f"Actividad de febrero de {PAST}\n{BY_SERVICE}MIR;M;110;160;650\n")
    form = person.get("import", own).context["form"]
    assert (form["month"].value(), form["span"].value(), form.hides_procedures) == (2, "own", True)

    upload = read(cast, year, f"Actividad de febrero de {PAST}\n{BY_SERVICE}MIR;M;210;310;1250\n")
    assert person.get("import", upload).context["form"]["span"].value() is None
    assert list(person.post("import", upload, revision=1, month=2).context["form"].errors) == ["span"]
    assert "read again" in person.post("import", upload, revision=9, month=2, span="own").text
    page = person.post("import", upload, revision=1, month=2, span="cumulative")
    assert page.context["drafts"][0].figures.inpatient[:3] == (110, 160, 650)
    assert person.post("import_cancel", own).resolver_match.url_name == "returns"


@pytest.mark.parametrize("most_options", [0, preview.MOST_OPTIONS])
def test_a_line_is_chosen_once(cast, year, acting, monkeypatch, most_options):
    monkeypatch.setattr(preview, "MOST_OPTIONS", most_options)
    person = acting(cast.direction)
    person.post("import", read(cast, year, MIXED), revision=1, **{"line-0": "MIR-M"})
    page = person.get("import", read(cast, year, MIXED))
    assert (page.context["form"]["line-0"].value(), page.context["doubtful_rows"]) == ("MIR-M", 0)


def test_an_empty_file_is_refused_on_the_page(cast, year, acting):
    page = acting(cast.direction).post("returns", year, file=SimpleUploadedFile("altas.csv", b""))
    assert page.context["form"].errors


def test_a_thread_on_a_return_stays_with_its_month(cast, year, acting):
    asker, hospital = acting(cast.administration), acting(cast.observer)
    question = {"key": uuid.uuid4(), "text": "Why so few?", "audience": "both", "about": "line:PARTO"}
    asker.client.post(at("return_comments", year, 3), question)
    thread = year.agreements.get().offer.proposal.threads.get()
    assert "Return for March" in hospital.post("thread_reply", thread, text="").text
    assert "Why so few?" in hospital.post("thread_reply", thread, text="Works").text
    assert "Why so few?" not in hospital.client.get(at("return_comments", year, 4)).text
    assert "Why so few?" not in hospital.get("proposal_comments", thread.proposal).text
    assert [m["number"] for m in hospital.get("returns", year).context["months"] if m["is_questioned"]] == [3]


def test_drafts_do_not_vouch_for_each_other(cast, year, acting):
    agreed = agreed_in(cast, year)
    send_months(cast, year, range(1, 4))
    for month in range(1, 9):
        lines = twelfth(agreed, month, pace=0.2)
        returns.save_draft(actor=cast.management, negotiation=year, month=month, lines=lines)

    drafts = acting(cast.management).get("returns", year).context["drafts"]

    assert ["where a usual month has about" in draft.doubts[0] for draft in drafts] == [True] * 8


def test_one_lines_mean_weight_typed_for_its_sum_asks_for_a_second_look(cast, year, acting):
    lines = twelfth(agreed_in(cast, year), 1)
    next(line for line in lines if line["code"] == "TRA-Q")["weight"] = 2
    returns.save_draft(actor=cast.management, negotiation=year, month=1, lines=lines)

    [doubt] = acting(cast.management).get("returns", year).context["drafts"][0].doubts

    assert doubt.endswith("times the agreed weight: Traumatología · TRA-Q.")
