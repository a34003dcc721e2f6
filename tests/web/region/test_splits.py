import io
import re

import openpyxl
import pytest
from django.urls import reverse

from negotiation.actions.negotiating import drafts, offers
from negotiation.models import Lock
from negotiation.models.region import Split
from tests.cast import example
from tests.splits import by_hospital, edit, start


@pytest.fixture
def split(cast):
    for talks in (cast.negotiation, cast.other_negotiation):
        cast.offer(scenario=example(budget=19_900_000), negotiation=talks)
    return start(cast, 38_000_000)


@pytest.fixture
def official(cast, acting):
    return acting(cast.administration)


@pytest.fixture
def save(cast, split, official):
    def send(version=1, editor=cast.administration.pk, **typed):
        scenario = {"budget": "38,000,000", "measure": "asked"} | typed
        body = {"editor": editor, "version": version, "title": "Autumn", "scenario": scenario}
        return official.client.post(reverse("split_save", args=[split.pk]), body, "application/json")

    return send


def test_an_edit_gives_the_amounts_and_the_plans_follow(cast, split, official, save):
    ours = f"hospitals.{cast.hospital.pk}"

    answer = save(budget="39 M", most_fall="1.5%", **{f"{ours}.fixed": "19,200,000"}).json()
    plans = official.get("split_plans", split).json()

    assert (answer["outcome"], answer["version"], answer["pending"], plans["pending"]) == ("saved", 2, 2, 0)
    assert [cells[0] for cells in answer["cells"].values()] == ["19,200,000.00\xa0€", "19,800,000.00\xa0€"]
    assert "from its latest offer" in plans["cells"][str(cast.hospital.pk)][3]
    assert "Cataratas" in plans["slots"]["procedures"]
    assert 'name="most_fall" value="1.5"' in official.get("split", split).text


def test_faults_name_their_box_and_nothing_is_saved(cast, save):
    cell = f"hospitals.{cast.hospital.pk}.importance"

    assert [one["path"] for one in save(reserve="lots", **{cell: "0"}).json()["problems"]] == [
        "reserve",
        cell,
    ]
    assert save(reserve="39,000,000").json()["problems"][0]["path"] == "reserve"
    assert save(version=7, reserve="1").json()["outcome"] == "refused"
    assert save(editor=0, reserve="1").json() == {"outcome": "ended"}
    assert (
        "at most 2,000" in save(**dict.fromkeys(map(str, range(7000)), "1")).json()["problems"][0]["message"]
    )
    assert save(reserve=1).status_code == 400
    assert Split.objects.get().version == 1


def test_floors_above_the_money_say_by_how_much_and_what_would_do(cast, save):
    fixed = {f"hospitals.{each.pk}.fixed": "19,000,000" for each in (cast.hospital, cast.other_hospital)}

    summary = save(reserve="250,000", **fixed).json()["slots"]["summary"]

    assert "The floors exceed the money by 250,000.00" in summary
    assert "Lower the reserve to 0.00" in summary
    assert "Lower the fixed amounts to 37,750,000.00" in summary


def test_a_hospitals_private_work_changes_nothing_on_the_page(cast, split, official):
    def seen():
        pages = (official.get(name, split).text for name in ("split_plans", "split", "split_apply"))
        return re.sub(r'name="(csrfmiddlewaretoken|key)" value="[^"]*"', "", "".join(pages))

    before = seen()
    draft = cast.draft(scenario=example("district-ward-full", budget=25_000_000))
    drafts.save_draft(actor=cast.management, draft=draft, version=1, scenario=example(budget=18_000_000))
    offers.endorse(actor=cast.direction, proposal=cast.shared(scenario=example("plainview")))
    assert seen() == before

    cast.offer(scenario=example(budget=19_000_000))
    assert seen() != before


def test_splits_are_started_compared_exported_and_deleted(cast, split, official):
    second = official.post("split_new", name="Lean", year=2027, budget="37,000,000").context["split"]
    copy = official.post("split_copy", second).context["split"]

    compared = official.get("split_compare", split=[split.pk, copy.pk]).text
    book = openpyxl.load_workbook(io.BytesIO(official.get("split_export", split).content), data_only=True)
    official.post("split_delete", second)

    assert compared.count("−500,000\xa0€") == 2
    assert [row[6] for row in book["Hospitals"].values] == ["Amount", 19_000_000, 19_000_000, 38_000_000]
    assert all(row[9] for row in book["Hospitals"].values)
    assert [each.name for each in official.get("splits").context["page"]] == ["Autumn", "Lean (copy)"]
    assert "Tick from 2 to 4" in official.get("split_compare", split=split.pk).text


def test_a_stale_preview_is_refused_and_shown_afresh(cast, split, official):
    preview = official.get("split_apply", split)
    assert preview.text.count("Outdates offer 1") == 2
    edit(cast, split, hospitals=by_hospital(COM={"importance": 3}))

    again = official.post("split_apply", split, fingerprint=preview.context["preview"].fingerprint)
    assert "has changed since the preview" in again.text
    assert not Lock.objects.exists()

    done = official.post("split_apply", split, fingerprint=again.context["preview"].fingerprint)
    assert "The split is applied" in done.text
    assert sum(lock.level for lock in Lock.objects.all()) == 38_000_000
