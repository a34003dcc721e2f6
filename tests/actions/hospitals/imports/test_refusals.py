import pytest

from negotiation.actions.hospitals.imports import activity, reading, uploads
from negotiation.actions.hospitals.imports.catalogues import confirm_catalogue
from negotiation.actions.hospitals.imports.encrypted_files import EncryptedUpload
from negotiation.actions.hospitals.imports.outcome import lost_file, outcome_of
from negotiation.models import Service, Ward
from negotiation.models.hospitals.imports import Catalogue, Import
from tests.actions.hospitals.imports.support import confirm, import_activity, previewed, saved, start, work
from tests.cast import refused
from tests.sheets.support import BY_DRG, BY_SERVICE, CATALOGUE, DRG_SUMMARY, SUMMARY


def test_activity_needs_a_hospital(cast):
    with refused("hospital"):
        start(cast.administration, None, SUMMARY)
    assert not Import.objects.exists()


def test_an_empty_file_is_not_held(cast):
    file = EncryptedUpload("altas.csv")
    with refused("file") as refusal:
        uploads.start_import(actor=cast.management, hospital=cast.hospital, subject="activity", file=file)
    assert refusal.value.message == "The file is empty."
    assert not Import.objects.exists()


def test_a_catalogue_is_not_saved_as_activity(cast):
    upload = previewed(cast.management, cast.hospital, CATALOGUE, subject=Import.Subject.CATALOGUE)
    with refused("not_found"):
        confirm(upload)
    assert (saved(cast.hospital), Import.objects.get()) == ({}, upload)


def test_activity_is_not_saved_as_a_catalogue(cast):
    upload = previewed(cast.management, cast.hospital, SUMMARY)
    with refused("not_found"):
        confirm_catalogue(actor=cast.management, upload=upload, revision=1, grouper="APR-GRD", version="38")
    assert (Catalogue.objects.count(), Import.objects.get()) == (0, upload)


@pytest.mark.parametrize(
    ("limit", "size", "path", "words"),
    [("MAX_LINES", 4, "by_drg", "4 lines, and a scenario takes 3"), ("MAX_CASES", 3480, "file", "3,479")],
)
def test_a_year_past_a_scenarios_limits_replaces_nothing(cast, monkeypatch, limit, size, path, words):
    import_activity(cast, DRG_SUMMARY)
    upload = previewed(cast.management, cast.hospital, SUMMARY)
    monkeypatch.setattr(activity, limit, size - 1)
    with refused(path) as refusal:
        confirm(upload)
    assert words in refusal.value.message
    assert saved(cast.hospital) == BY_DRG
    monkeypatch.setattr(activity, limit, size)
    confirm(upload)
    assert saved(cast.hospital) == BY_SERVICE


def test_services_merged_into_one_must_agree_on_its_ward(cast):
    service = Service.objects.create(hospital=cast.hospital, code="ALL", name="Todos")
    one, other = (Ward.objects.create(hospital=cast.hospital, code=c, name=c, beds=20) for c in "AB")
    upload = previewed(cast.management, cast.hospital, SUMMARY)
    merged = {"MIR": service, "CIR": service}
    with refused("services") as refusal:
        confirm(upload, services=merged, wards={"MIR": one, "CIR": other})
    assert refusal.value.message == "“Todos” has been given two different wards."
    confirm(upload, services=merged, wards={"MIR": one, "CIR": one})
    assert cast.hospital.services.get().ward == one


def test_a_file_held_under_another_secret_key_is_reported_as_lost(cast, settings):
    start(cast.management, cast.hospital, SUMMARY)
    settings.SECRET_KEY = "another"
    work()
    assert outcome_of(Import.objects.get()).problem == lost_file()


def test_a_reading_stops_quietly_when_its_answers_change(cast, monkeypatch):
    upload = start(cast.management, cast.hospital, SUMMARY)
    reached = []

    def overtaken(file, inquiry, weights):
        uploads.read_again(actor=cast.management, upload=upload, answers={})
        reached.append("half")
        inquiry.progress(0.5)
        reached.append("end")

    monkeypatch.setattr(reading, "read_activity", overtaken)
    monkeypatch.setattr(reading.logger, "error", lambda *args: reached.append("error"))
    reading.read_import.call(str(upload.pk), 1)
    upload.refresh_from_db()
    assert (reached, upload.revision, upload.percent, upload.outcome) == (["half"], 2, 0, None)
