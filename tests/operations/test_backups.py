import hashlib
import json
import random
import zipfile
from concurrent.futures import ThreadPoolExecutor

import pytest
from django.apps import apps
from django.db import connection

from negotiation.actions.follow_up.forecasts import store_forecasts
from negotiation.actions.follow_up.returns import save_draft
from negotiation.actions.messages import threads
from negotiation.models import Hospital, User
from negotiation.models.follow_up.returns import LineMatch
from negotiation.models.signing.contracts import ContractVersion
from negotiation.operations import queue
from negotiation.operations.backups import archive, rows
from negotiation.operations.backups.restore import restore_backup
from negotiation.operations.backups.take import take_backup
from negotiation.operations.refusal import Refusal
from tests.cast import PASSWORD
from tests.installed import Visitor
from tests.returns import send_months, signed_year

pytestmark = pytest.mark.both_databases


def members(path):
    with zipfile.ZipFile(path) as zipped:
        return {name: zipped.read(name) for name in zipped.namelist()}


def contents(path):
    """Parsed and in one order: the databases sort text and JSON's keys differently."""
    tables = {name: data.splitlines() for name, data in members(path).items() if name != archive.MANIFEST}
    return {
        name: sorted(map(json.loads, lines), key=lambda row: str(row[0])) for name, lines in tables.items()
    }


def dump(site):
    """Django's own reading of the data, as a witness that owes nothing to our format."""
    objects = json.loads(site.do("dumpdata", "--all", "negotiation", "django_tasks_database"))
    return {(row["model"], row["pk"]): row["fields"] for row in objects if row["model"] not in rows.LEFT_OUT}


def test_a_backup_goes_to_the_other_database_and_back_whole(cast, site, new_site, settings, tmp_path):
    """With DATABASE_URL set: from PostgreSQL to SQLite, and back to PostgreSQL."""
    proposal = cast.shared(title="Año «difícil» 🏥")
    text = "@direction línea 1\nlínea 2\u2028\\n"
    threads.start_thread(actor=cast.management, proposal=proposal, audience="hospital", text=text)
    cast.signed()
    while queue.run_next("test"):
        pass
    pdf = bytes(ContractVersion.objects.get().pdf)
    year = signed_year(cast, hospital=cast.other_hospital)
    send_months(cast, year, [1])
    save_draft(actor=cast.other_direction, negotiation=year, month=2, lines=[{"code": "PARTO", "cases": 1}])
    LineMatch.objects.create(hospital=cast.hospital, service="NML", kind="medical", line="MIR-M")
    store_forecasts()
    first, second, third = (tmp_path / f"{number}.zip" for number in range(3))
    site.do("backup", first)
    assert first.stat().st_mode & 0o077 == 0

    middle = new_site(sqlite=True)
    assert "needs the secret key" in middle.run("restore", first).stderr
    middle.do("backup", second)
    last = new_site(CONTRATO_SECRET_KEY=settings.SECRET_KEY)
    last.do("setup")
    last.do("restore", second)
    last.do("backup", third)
    assert contents(first) == contents(second) == contents(third)
    assert dump(site) == dump(last) != {}

    last.serve("--no-worker", "--processes", 1)
    assert Visitor(last.url).log_in("management", PASSWORD).first_contract() == pdf
    (tmp_path / "contract.pdf").write_bytes(pdf)
    last.do("verify_contract", tmp_path / "contract.pdf")
    # Numbered rows go on from where they were.
    last.do("shell", "-c", "User.objects.create(username='newcomer')")


def test_a_backup_is_one_instant_and_keeps_no_writer_waiting(cast, tmp_path, monkeypatch):
    def write():
        User.objects.create(username="latecomer")
        connection.close()

    def read_after_a_write(table, read=rows.read):
        if table._meta.model_name == "user":
            with ThreadPoolExecutor() as pool:
                pool.submit(write).result(timeout=20)
        return read(table)

    monkeypatch.setattr(rows, "read", read_after_a_write)
    manifest = take_backup(tmp_path / "copy.zip")
    assert manifest.tables["negotiation.user"].rows == User.objects.count() - 1


def test_no_saved_table_points_at_one_left_out():
    assert {model._meta.label_lower for model in apps.get_models(include_auto_created=True)} > rows.LEFT_OUT
    saved = rows.tables(apps).values()
    targets = {field.related_model for table in saved for field in table._meta.concrete_fields}
    assert targets - {None} <= set(saved)


def test_a_failed_backup_leaves_the_last_one_and_no_other_file_is_overwritten(cast, tmp_path, monkeypatch):
    copy, letter = tmp_path / "copy.zip", tmp_path / "letter.txt"
    take_backup(copy)
    take_backup(copy)
    before = copy.read_bytes()
    letter.write_text("Dear all")
    for path, complaint in [(letter, "not a backup"), (tmp_path, "a folder"), (letter / "x", "no folder")]:
        with pytest.raises(Refusal, match=complaint):
            take_backup(path)
    monkeypatch.setattr(rows, "read", lambda table: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        take_backup(copy)
    assert (set(tmp_path.iterdir()), copy.read_bytes()) == ({copy, letter}, before)


@pytest.fixture
def backup(cast, tmp_path):
    take_backup(tmp_path / "copy.zip")
    return tmp_path / "copy.zip"


def rewrite(path, change):
    files = members(path)
    manifest = json.loads(files[archive.MANIFEST])
    change(files, manifest)
    with zipfile.ZipFile(path, "w") as zipped:
        for name, data in (files | {archive.MANIFEST: json.dumps(manifest)}).items():
            zipped.writestr(name, data)


def test_a_database_in_use_is_refused(backup):
    Hospital.objects.update(name="Renamed since")
    with pytest.raises(Refusal, match="in use"):
        restore_backup(backup)
    assert set(Hospital.objects.values_list("name", flat=True)) == {"Renamed since"}


def test_an_empty_database_is_in_use_while_a_worker_runs(transactional_db, tmp_path):
    take_backup(tmp_path / "copy.zip")
    queue.beat("w")
    with pytest.raises(Refusal, match="stop it first"):
        restore_backup(tmp_path / "copy.zip")


@pytest.mark.parametrize(
    ("change", "complaint"),
    [
        (lambda files, manifest: manifest.update(version=2), "newer version"),
        (lambda files, manifest: manifest["migrations"].append(["negotiation", "9999_x"]), "newer version"),
        (lambda files, manifest: manifest.update(format="other"), "damaged"),
        (lambda files, manifest: manifest.update(tables=7), "damaged"),
        (lambda files, manifest: manifest["tables"].pop("negotiation.event"), "damaged"),
        (lambda files, manifest: files.pop("negotiation.event.jsonl"), "damaged"),
        (lambda files, manifest: files.update({"negotiation.event.jsonl": b""}), "damaged"),
    ],
)
def test_a_newer_or_incomplete_file_is_refused(backup, change, complaint):
    rewrite(backup, change)
    with pytest.raises(Refusal, match=complaint):
        restore_backup(backup)


def test_no_flipped_byte_or_cut_gives_other_data(backup, tmp_path):
    whole, original, chance = backup.read_bytes(), members(backup), random.Random(1)
    broken, refused = tmp_path / "broken.zip", 0
    for _ in range(300):
        at = chance.randrange(len(whole))
        flipped = whole[:at] + bytes([whole[at] ^ 1 << chance.randrange(8)]) + whole[at + 1 :]
        broken.write_bytes(chance.choice([flipped, flipped, whole[:at]]))
        try:
            # Some bytes of a ZIP, such as its dates, carry no data.
            with archive.open_verified(broken):
                assert members(broken) == original
        except Refusal:
            refused += 1
    assert refused > 150


def test_a_refused_restore_leaves_the_installation_empty_for_the_next(backup, new_site, tmp_path):
    def lose_the_hospitals(files, manifest):
        files["negotiation.hospital.jsonl"] = b""
        manifest["tables"]["negotiation.hospital"]["sha256"] = hashlib.sha256(b"").hexdigest()

    site, bad = new_site(), tmp_path / "bad.zip"
    bad.write_bytes(backup.read_bytes()[:-40])
    assert "damaged" in site.refusal("restore", bad)
    assert "No such file" in site.refusal("restore", "absent.zip")
    assert list(site.folder.iterdir()) == []
    bad.write_bytes(backup.read_bytes())
    rewrite(bad, lose_the_hospitals)
    assert "nothing was restored" in site.refusal("restore", bad)
    site.do("restore", backup)


def test_an_older_versions_backup_is_upgraded_as_it_is_restored(new_site, tmp_path):
    """The queue's tables have a history of their own, so they stand in for ours."""
    old, new = new_site(sqlite=True), new_site()
    old.do("setup", "--username", "ana", CONTRATO_ADMIN_PASSWORD=PASSWORD)
    old.do(
        "shell", "-c", "from negotiation.actions.messages.mail import deliver_mail; deliver_mail.enqueue()"
    )
    old.do("migrate", "django_tasks_database", "0016")
    old.do("backup", tmp_path / "old.zip")
    new.do("setup")
    new.do("restore", tmp_path / "old.zip")
    new.do("backup", tmp_path / "new.zip")
    with archive.open_verified(tmp_path / "new.zip") as (_, manifest):
        assert ("django_tasks_database", "0018_rename_succeeded_status") in manifest.migrations
        assert manifest.tables["django_tasks_database.dbtaskresult"].rows == 1
        assert manifest.tables["negotiation.user"].rows == 1
