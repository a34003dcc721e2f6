import copy
from decimal import Decimal

import pytest
from django.db.models import F
from django.urls import reverse

from negotiation import access
from negotiation.actions.hospitals.imports.placing import NewProcedure
from negotiation.actions.negotiating import drafts
from negotiation.actions.negotiating.data_changes import data_changes, leave_data_changes, take_data_changes
from negotiation.actions.negotiating.from_activity import draft_from_activity
from negotiation.models import PastActivity, Procedure, Resource, Round, Service, Ward
from negotiation.models.negotiating.proposals import DraftBasis
from tests.actions.hospitals.imports.support import import_activity
from tests.cast import refused
from tests.sheets.support import DRG_SUMMARY


@pytest.fixture
def make(cast):
    ward = Ward.objects.create(hospital=cast.hospital, code="P1", name="Planta 1", beds=10)
    hip = NewProcedure("Cadera", ["301"], Decimal(9000))
    import_activity(cast, DRG_SUMMARY, wards={"MIR": ward}, new_procedures=[hip])

    def draft(year=2026):
        choices = {"growth": Decimal("0.1"), "waiting_list": {"CADERA": 6}}
        return draft_from_activity(actor=cast.management, negotiation=cast.negotiation, year=year, **choices)

    return draft


def found(draft):
    return data_changes(access.get_proposal(draft.author, draft.pk))


def changes(draft):
    return {(each.item, each.field): (each.was, each.now, each.is_edited) for each in found(draft).changes}


def take(draft, *overwrite):
    fingerprint = found(draft).fingerprint
    return take_data_changes(actor=draft.author, draft=draft, fingerprint=fingerprint, overwrite=overwrite)


def edit(draft, table, code, **fields):
    scenario = copy.deepcopy(draft.scenario)
    row(scenario, table, code).update(fields)
    return drafts.save_draft(actor=draft.author, draft=draft, version=draft.version, scenario=scenario)


def row(scenario, table, code):
    return next(each for each in scenario[table] if each["code"] == code)


def set_cases(code, cases):
    PastActivity.objects.filter(code=code).update(cases=cases)


def test_an_untouched_draft_becomes_what_a_new_one_would_be(cast, make):
    draft = make()
    assert changes(draft) == {}
    Ward.objects.update(beds=12)
    Procedure.objects.update(price=9500)
    Resource.objects.create(hospital=cast.hospital, code="H", name="Horas", unit="h", available=900)
    PastActivity.objects.filter(code="CADERA").update(uses={"H": 2})
    set_cases("MIR-M", 300)

    said = changes(draft)
    assert said["wards.P1", "beds"] == (10, 12, False)
    assert said["lines.MIR-M", "target"] == (220, 330, False)
    assert said["resources.H", "included"] == (False, True, False)
    assert take(draft).scenario == make().scenario
    assert changes(draft) == {}


@pytest.mark.parametrize(
    ("overwrite", "volumes"), [([], (198, 230, 242)), (["lines.MIR-M"], (297, 330, 363))]
)
def test_an_edit_stays_unless_it_is_given_up(make, overwrite, volumes):
    draft = edit(edit(make(), "lines", "MIR-M", target=230), "wards", "P1", days=300)
    set_cases("MIR-M", 300)
    Ward.objects.update(beds=12)
    assert changes(draft)["lines.MIR-M", "max"] == (242, 363, True)

    scenario = take(draft, *overwrite).scenario

    assert tuple(row(scenario, "lines", "MIR-M")[key] for key in ("min", "target", "max")) == volumes
    assert (scenario["wards"][0]["beds"], scenario["wards"][0]["days"]) == (12, 300)
    assert changes(draft) == {}


def test_a_retired_service_goes_unless_its_edited_line_stays(make):
    plain, protected = make(), edit(make(), "lines", "CADERA", importance=3)
    Service.objects.filter(code="TRA").update(retired=True)

    def codes(draft):
        return [each["code"] for table in ("services", "lines") for each in draft.scenario[table]]

    assert codes(take(plain)) == ["MIR", "MIR-M"]
    assert codes(take(protected)) == ["MIR", "TRA", "CADERA", "MIR-M"]


def test_a_row_that_was_removed_from_the_draft_stays_out(make):
    draft = make()
    scenario = draft.scenario | {"lines": [row(draft.scenario, "lines", "MIR-M")]}
    draft = drafts.save_draft(actor=draft.author, draft=draft, version=draft.version, scenario=scenario)
    set_cases("CADERA", 50)
    assert [each["code"] for each in take(draft).scenario["lines"]] == ["MIR-M"]


def test_what_the_data_no_longer_gives_leaves_the_draft(cast, make):
    Resource.objects.create(hospital=cast.hospital, code="H", name="Horas", unit="h", available=900)
    PastActivity.objects.filter(code="CADERA").update(uses={"H": 2})
    draft = make()
    PastActivity.objects.update(uses={})
    Service.objects.update(ward=None)
    assert changes(draft) == {
        ("lines.CADERA", "uses"): ({"H": 2}, None, False),
        ("services.MIR", "ward"): ("P1", None, False),
    }
    assert take(draft).scenario == make().scenario


def test_what_the_administration_sets_is_no_change_of_the_hospitals(cast, make):
    cast.lock(level=900_000)
    draft = make()
    Round.objects.update(medical_price=2000, line_prices={"CADERA": "9000.00"})
    Procedure.objects.update(price=9500)
    assert changes(draft) == {}
    set_cases("CADERA", 50)
    assert ("goals.", "budget") not in changes(draft)


def test_a_newer_year_is_offered_and_a_removed_one_is_not(make):
    PastActivity.objects.update(year=2025)
    draft = make(2025)
    PastActivity.objects.update(year=2026, cases=F("cases") * 2)
    assert (found(draft).recipe["year"], changes(draft)["lines.CADERA", "target"]) == (2026, (50, 94, False))
    PastActivity.objects.all().delete()
    assert changes(draft) == {}


def test_a_draft_from_a_file_follows_only_what_it_shares_with_the_data(cast, make):
    draft = cast.draft()
    Ward.objects.update(beds=12)
    Service.objects.create(hospital=cast.hospital, code="NEW", name="Nuevo")
    set_cases("MIR-M", 300)
    assert changes(draft) == {("wards.P1", "beds"): (10, 12, True)}


def test_a_copy_remembers_but_the_other_sides_answer_learns_nothing(cast, make):
    shared = drafts.share(actor=cast.management, draft=make())
    cast.put_on_table(shared)
    Ward.objects.update(beds=12)
    assert changes(shared) == {}
    assert list(changes(drafts.counter(actor=cast.direction, proposal=shared))) == [("wards.P1", "beds")]
    theirs = drafts.counter(actor=cast.administration, proposal=shared)
    assert DraftBasis.objects.get(proposal=theirs).recipe == {}


def test_only_what_was_shown_is_taken_or_left(cast, make):
    draft = make()
    Ward.objects.update(beds=12)
    shown = found(draft).fingerprint
    with refused("not_found"):
        take_data_changes(actor=cast.direction, draft=draft, fingerprint=shown)
    Ward.objects.update(beds=1)
    with refused("stale"):
        take_data_changes(actor=cast.management, draft=draft, fingerprint=shown)

    leave_data_changes(actor=cast.management, draft=draft, fingerprint=found(draft).fingerprint)

    assert (found(draft).draft.scenario, changes(draft)) == (draft.scenario, {})
    drafts.discard(actor=cast.management, draft=draft)
    assert not DraftBasis.objects.exists()


def test_the_page_and_the_api_say_it_and_do_it(cast, make, client):
    first, second = edit(make(), "wards", "P1", beds=11), make()
    Ward.objects.update(beds=12)
    Resource.objects.create(hospital=cast.hospital, code="H", name="Horas", unit="h", available=900)
    PastActivity.objects.filter(code="CADERA").update(uses={"H": 2})
    client.force_login(cast.management)
    client.defaults["HTTP_ACCEPT_LANGUAGE"] = "en"
    url = reverse("proposal_data_changes", args=[first.pk])
    assert url in client.get(reverse("workbench", args=[first.pk])).text
    page = client.get(url)
    assert "11 in the draft, 12 in today" in page.text
    assert "H: 2" in page.text
    assert "has changed again" in client.post(url, {"fingerprint": "old"}).text
    answer = {"fingerprint": page.context["fingerprint"], "overwrite": "wards.P1"}
    assert url not in client.post(url, answer, follow=True).text

    api = f"/api/v1/proposals/{second.pk}"
    listed = client.get(f"{api}/data-changes/").json()
    beds = {"item": "wards.P1", "field": "beds", "was": 10, "now": 12, "drafted": 10, "edited": False}
    assert beds in listed["changes"]
    body = {"fingerprint": listed["fingerprint"]}
    taken = client.post(f"{api}/take-data-changes/", body, "application/json").json()
    assert taken["scenario"] == found(first).draft.scenario
    assert client.post(f"{api}/leave-data-changes/", body, "application/json").status_code == 409
