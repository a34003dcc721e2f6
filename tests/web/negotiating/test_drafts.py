import json
import uuid
from decimal import Decimal

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from negotiation.actions.negotiating import drafts, locks
from negotiation.models import Proposal
from tests.cast import example


def upload(person, cast, content, name="scenario.json", **fields):
    data = content if isinstance(content, bytes) else json.dumps(content).encode()
    file = SimpleUploadedFile(name, data)
    return person.post("proposal_new", cast.negotiation, source="file", file=file, **fields)


def lock_budget(cast):
    level = Decimal(19_000_000)
    locks.set_lock(actor=cast.administration, negotiation=cast.negotiation, goal="budget", level=level)


def test_a_file_becomes_a_draft_and_says_which_figures_gave_way(cast, acting):
    lock_budget(cast)

    page = upload(acting(cast.management), cast, example())

    assert Proposal.objects.get().title == example()["name"]
    assert "Budget: the Administration has set it at 19,000,000.00" in page.text


def test_an_invalid_file_names_each_fault_and_keeps_the_title(cast, acting):
    scenario = example()
    scenario["lines"][0]["min"] = 10**6
    scenario["lines"][1]["service"] = "NOWHERE"

    page = upload(acting(cast.management), cast, scenario, title="Typed with care")

    first, second = page.context["forms"]["file"].non_field_errors()
    assert scenario["lines"][0]["code"] in first
    assert "NOWHERE" in second
    assert 'value="Typed with care"' in page.text
    assert not Proposal.objects.exists()


@pytest.mark.parametrize("content", [b"", b"\x00\xff\x00", b"%PDF-1.7", b"[1, 2]", b"PK\x03\x04 cut short"])
def test_a_file_that_is_no_scenario_gets_a_message(cast, acting, content):
    page = upload(acting(cast.management), cast, content, name="thing.xlsx")

    assert page.status_code == 200
    assert page.context["forms"]["file"].errors
    assert not Proposal.objects.exists()


def test_an_infeasible_file_is_kept_but_cannot_be_shared(cast, acting):
    management = acting(cast.management)
    upload(management, cast, example("district-infeasible"))
    draft = Proposal.objects.get()

    refusal = management.post("proposal_share", draft, version=draft.version, title=draft.title)

    assert management.buttons(draft) == ["Edit the draft", "Duplicate", "Discard"]
    for page in (management.get("proposal", draft), refusal):
        assert "12,717" in page.text
        assert "10,950" in page.text
    assert Proposal.objects.get().is_draft


def test_a_draft_changed_since_it_was_seen_is_not_shared(cast, acting):
    draft, management = cast.draft(), acting(cast.management)
    drafts.save_draft(actor=cast.management, draft=draft, version=1, title="Changed")

    for page in (
        management.get("proposal_share", draft, version=1),
        management.post("proposal_share", draft, version=1, title="Plan"),
    ):
        assert "saved this draft in the meantime" in page.text
    assert Proposal.objects.get().is_draft


@pytest.mark.parametrize("route", ["proposal_copy", "proposal_counter", "proposal_redo"])
def test_a_double_click_makes_one_draft(cast, acting, route):
    source, key = cast.shared(), uuid.uuid4()
    lock_budget(cast)

    for _ in range(2):
        acting(cast.direction).post(route, source, key=key)

    assert not Proposal.objects.get(state="draft").is_outdated


def test_another_years_proposal_leaves_its_locks_behind(cast, acting):
    lock_budget(cast)
    earlier, following = cast.shared(), cast.open(cast.hospital, 2028)

    acting(cast.management).post("proposal_new", following, source="earlier", earlier=earlier.pk)

    assert following.proposals.get().scenario["locks"] == []


def test_a_secret_proposal_cannot_be_the_start(cast, acting):
    secret = cast.shared(title="Reserve")

    page = acting(cast.administration).post(
        "proposal_new", cast.negotiation, source="earlier", earlier=secret.pk
    )

    assert "Reserve" not in page.text
    assert Proposal.objects.count() == 1


def test_discarding_asks_first(cast, acting):
    draft, management = cast.draft(), acting(cast.management)

    assert "This cannot be undone" in management.get("proposal_discard", draft).text
    assert Proposal.objects.exists()
    management.post("proposal_discard", draft)
    assert not Proposal.objects.exists()


def test_the_title_can_change_on_sharing_and_a_second_click_is_harmless(cast, acting):
    draft = cast.draft(title="Our floor")

    for _ in range(2):
        page = acting(cast.management).post("proposal_share", draft, version=1, title="Plan for 2027")
        assert "Shared with your side." in page.text

    assert list(Proposal.objects.values_list("title", "state")) == [("Plan for 2027", "shared")]


def test_renaming_never_shares_an_outdated_draft_under_new_locks(cast, acting):
    draft = cast.draft()
    lock_budget(cast)

    page = acting(cast.management).post("proposal_share", draft, version=1, title="Another")

    assert "Redo it first" in page.text
    assert list(Proposal.objects.values_list("total", "state")) == [(draft.total, "draft")]
