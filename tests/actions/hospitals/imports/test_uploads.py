from datetime import timedelta
from pathlib import Path
from uuid import uuid4

import pytest
from django.apps import apps
from django.db import DatabaseError, connection
from django.utils import timezone

from negotiation.access import hospitals as access
from negotiation.actions.hospitals.imports import encrypted_files, reading, uploads
from negotiation.actions.hospitals.imports.catalogues import remove_catalogue
from negotiation.actions.hospitals.imports.outcome import outcome_of
from negotiation.errors import Conflict, Forbidden, Invalid, NotFound
from negotiation.models import Membership
from negotiation.models.hospitals.imports import Import, ImportPiece
from negotiation.operations import periodic, queue
from negotiation.sheets import limits
from tests.actions.hospitals.imports.support import confirm, import_catalogue, previewed, saved, start, work
from tests.sheets.support import CATALOGUE, SUMMARY, published


def everything_stored():
    rows = repr([list(model._base_manager.values_list()) for model in apps.get_models()]).encode()
    if connection.vendor != "sqlite":
        return rows
    database = Path(connection.settings_dict["NAME"])
    return rows + b"".join(file.read_bytes() for file in database.parent.glob(f"{database.name}*"))


def abandon(upload):
    Import.objects.update(expires_at=timezone.now() - timedelta(seconds=1))
    periodic.run_due()


@pytest.mark.both_databases
@pytest.mark.django_db(transaction=True)
@pytest.mark.parametrize("end", [confirm, lambda u: uploads.cancel_import(actor=u.author, upload=u), abandon])
def test_no_record_number_is_ever_stored_and_the_encrypted_file_goes_too(cast, end, caplog):
    caplog.set_level("DEBUG")
    upload = previewed(cast.management, cast.hospital, published("es_altas_agrupadas.csv"))
    held = [bytes(content)[200:260] for content in (upload.pieces.first().content, upload.outcome)]
    during = everything_stored()
    assert b"INVENTADO" not in during
    assert connection.vendor != "sqlite" or all(content in during for content in held)
    end(upload)
    after = everything_stored() + caplog.text.encode()
    assert not (Import.objects.exists() or ImportPiece.objects.exists())
    assert not any(trace in after for trace in [b"INVENTADO", b"Historia", b"altas.csv", *held])


def test_an_import_is_out_of_reach_within_the_hour_even_with_no_worker(cast):
    upload = start(cast.management, cast.hospital, SUMMARY)
    assert upload.expires_at - upload.created_at < timedelta(hours=1)
    Import.objects.update(expires_at=timezone.now())
    assert not access.imports(cast.management).exists()
    later = start(cast.other_management, cast.other_hospital, SUMMARY)
    assert list(Import.objects.all()) == [later]


def test_a_file_of_several_pieces_comes_back_whole(cast):
    content = bytes(range(256)) * 40_000
    assert encrypted_files.open_stored(start(cast.management, cast.hospital, content)).getvalue() == content


def kill_the_worker(monkeypatch):
    def die(*args):
        raise SystemExit

    with monkeypatch.context() as patch, pytest.raises(SystemExit):
        patch.setattr(reading, "read_activity", die)
        work()
    queue.take_up_abandoned("another")


def test_a_file_that_kills_its_reader_is_not_tried_again(cast, monkeypatch):
    upload = start(cast.management, cast.hospital, SUMMARY)
    kill_the_worker(monkeypatch)
    assert (Import.objects.get().outcome, saved(cast.hospital)) == (None, {})
    work()
    assert "interrupted" in outcome_of(Import.objects.get()).problem
    assert not upload.pieces.exists()
    with pytest.raises(Conflict, match="upload it again"):
        uploads.read_again(actor=cast.management, upload=upload, answers={})


def test_a_reading_that_the_database_cut_short_is_done_again(cast, monkeypatch):
    def fail(*args):
        raise DatabaseError

    upload = start(cast.management, cast.hospital, SUMMARY)
    with monkeypatch.context() as patch, pytest.raises(DatabaseError):
        patch.setattr(reading, "read_activity", fail)
        reading.read_import.call(str(upload.pk), 1)
    work()
    assert len(confirm(upload)) == 4


def test_an_unexpected_error_is_logged_without_its_message(cast, monkeypatch, caplog):
    monkeypatch.setattr(reading, "read_activity", lambda file, *args: int(file.read()))
    monkeypatch.setattr(reading.logger, "handlers", [caplog.handler])
    upload = previewed(cast.management, cast.hospital, "SECRET")
    assert "could not be read" in outcome_of(upload).problem
    assert ("ValueError" in caplog.text, "SECRET" in caplog.text) == (True, False)


def test_an_earlier_reading_never_overwrites_a_later_one(cast):
    upload = start(cast.management, cast.hospital, SUMMARY)
    uploads.read_again(actor=cast.management, upload=upload, answers={"column.weight": "none"})
    work()
    reading.read_import.call(str(upload.pk), 1)
    assert "missing: Weight" in outcome_of(Import.objects.get()).problem


def test_under_another_secret_key_the_import_can_only_be_cancelled(cast, settings):
    upload = previewed(cast.management, cast.hospital, SUMMARY)
    settings.SECRET_KEY = "another"
    assert "can no longer be opened" in outcome_of(upload).problem
    uploads.cancel_import(actor=cast.management, upload=upload)


def test_who_may_import(cast):
    for actor in (cast.administration, cast.observer):
        with pytest.raises(Forbidden):
            start(actor, cast.hospital, SUMMARY)
    for actor in (cast.other_management, cast.superuser):
        with pytest.raises(NotFound):
            start(actor, cast.hospital, SUMMARY)
    for actor in (cast.management, cast.auditor):
        with pytest.raises(Forbidden):
            start(actor, None, CATALOGUE, Import.Subject.CATALOGUE)


def test_an_import_is_its_authors_alone_and_ends_with_their_seat(cast):
    upload = previewed(cast.management, cast.hospital, SUMMARY)
    for other in (cast.direction, cast.administration, cast.other_management):
        with pytest.raises(NotFound):
            uploads.cancel_import(actor=other, upload=upload)
    Membership.objects.filter(user=cast.management).update(role="observer")
    with pytest.raises(NotFound):
        confirm(upload)


def test_a_double_click_starts_one_import_and_a_person_holds_only_a_few(cast):
    key = uuid4()
    assert len({start(cast.management, cast.hospital, SUMMARY, key=key) for _ in range(2)}) == 1
    for _ in range(uploads.MAX_AT_ONCE - 1):
        start(cast.management, cast.hospital, SUMMARY)
    with pytest.raises(Conflict):
        start(cast.management, cast.hospital, SUMMARY)


def test_a_file_past_the_limit_is_not_held(cast):
    parcel = encrypted_files.EncryptedUpload("large.csv")
    parcel.size = limits.MAX_BYTES
    parcel.add(b"one more")
    with pytest.raises(Invalid, match="256 MB"):
        uploads.start_import(actor=cast.management, hospital=cast.hospital, subject="activity", file=parcel)


def test_the_administrations_catalogue_serves_all_and_a_hospitals_only_itself(cast):
    common = import_catalogue(cast.administration, None)
    own = import_catalogue(cast.management, cast.hospital)
    people = (cast.observer, cast.other_management, cast.auditor, cast.superuser)
    assert [set(access.catalogues(user)) for user in people] == [
        {common, own},
        {common},
        {common, own},
        set(),
    ]
    counts = "GRD;Altas\n139;10\n"
    confirm(previewed(cast.other_management, cast.other_hospital, counts, catalogue=common))
    assert saved(cast.other_hospital) == {"MDC04-M": (10, 8, 55)}
    with pytest.raises(Invalid):
        start(cast.other_management, cast.other_hospital, counts, catalogue=own)
    for actor, catalogue in ((cast.management, common), (cast.administration, own)):
        with pytest.raises(Forbidden):
            remove_catalogue(actor=actor, catalogue=catalogue)


def test_a_catalogue_of_the_same_version_is_replaced(cast):
    first = import_catalogue(cast.management, cast.hospital)
    assert import_catalogue(cast.direction, cast.hospital, "GRD;Peso\n1;2,5\n") == first
    assert list(first.entries.values_list("code", "weight")) == [("001", 2.5)]
