"""Names as an earlier reader saved them. All are invented."""

import io

import pytest
from django.core.management import call_command

from negotiation.actions.hospitals.imports.activity import store_activity
from negotiation.actions.hospitals.imports.placing import Choices
from negotiation.actions.negotiating import drafts
from negotiation.actions.negotiating.from_activity import draft_from_activity
from negotiation.models import PastActivity, Proposal, Service
from negotiation.sheets.hospitals.reading import Activity
from negotiation.sheets.hospitals.sums import Sum
from tests.actions.hospitals.imports.support import import_catalogue

pytestmark = pytest.mark.both_databases


def run(*options):
    printed = io.StringIO()
    call_command("find_names", *options, stdout=printed)
    return printed.getvalue()


@pytest.fixture
def stored(cast):
    import_catalogue(cast.administration, None)
    sums = [Sum("MIR", drg, "medical", 9, 9, 9) for drg in ("057", "139", "194")]
    activity = Activity(
        sums=[*sums, Sum("ANA_ZZQ", "", "medical", 1, 1, 1), Sum("ZONA_ALFA", "", "medical", 90, 90, 90)],
        services={"MIR": "Medicina Interna", "ANA_ZZQ": "Ana Zzq", "ZONA_ALFA": "Zona Alfa"},
        drg_names={"057": "Conmoción", "139": "ZZQ RUIZ, LUIS", "194": "Fallo cardiaco con CC"},
    )
    store_activity(
        actor=cast.management, hospital=cast.hospital, activity=activity, choices=Choices(2025, True)
    )


def test_it_changes_and_quotes_nothing_unless_asked(cast, stored):
    before = list(PastActivity.objects.values())
    report = run()
    assert ("lines of past activity: 2" in report, "services: 1" in report) == (True, True)
    assert "zzq" not in report.lower()
    assert "Ana Zzq" in run("--show")
    assert list(PastActivity.objects.values()) == before


def test_editable_rows_are_cleared_and_frozen_ones_reported(cast, stored):
    draft = draft_from_activity(actor=cast.management, negotiation=cast.negotiation, year=2025)
    shared = drafts.share(
        actor=cast.management, draft=drafts.duplicate(actor=cast.management, proposal=draft)
    )
    assert f"proposal {shared.pk}" in run("--clear")
    assert dict(cast.hospital.past_activity.values_list("code", "name")) == {
        "MIR-057-M": "057 Conmoción",
        "MIR-139-M": "139",
        "MIR-194-M": "194 Fallo cardiaco con CC",
        "SERVICE_1-M": "",
        "ZONA_ALFA-M": "",
    }
    cleared = [Service.objects.values(), Proposal.objects.filter(pk=draft.pk).values()]
    assert "zzq" not in str(list(map(list, cleared))).lower()
    assert Proposal.objects.get(pk=draft.pk).version == draft.version + 1
    assert Proposal.objects.get(pk=shared.pk).scenario == shared.scenario
    again = run()
    assert ("To clear" in again, f"proposal {shared.pk}" in again) == (False, True)


def test_with_nothing_stored_it_says_so(cast):
    assert run("--clear") == "Nothing stored looks like a patient's name.\n"
