import io
import zipfile

import pyrage
import pytest
from django.core.management import call_command

from negotiation.operations.backups.restore import restore_backup
from negotiation.operations.backups.take import take_backup
from negotiation.operations.refusal import Refusal

PASSPHRASE = "seis palabras que nadie adivinará jamás"


def test_an_encrypted_backup_is_an_age_file_that_only_its_passphrase_restores(cast, new_site, tmp_path):
    copy, site = tmp_path / "copy.zip.age", new_site()
    take_backup(copy, PASSPHRASE)
    with zipfile.ZipFile(io.BytesIO(pyrage.passphrase.decrypt(copy.read_bytes(), PASSPHRASE))) as zipped:
        assert b"Hospital Comarcal" in zipped.read("negotiation.hospital.jsonl")
    assert not zipfile.is_zipfile(copy)
    assert "CONTRATO_BACKUP_PASSPHRASE" in site.refusal("restore", copy)
    assert "does not open" in site.refusal("restore", copy, CONTRATO_BACKUP_PASSPHRASE="another passphrase")
    assert list(site.folder.iterdir()) == []
    site.do("restore", copy, CONTRATO_BACKUP_PASSPHRASE=PASSPHRASE)
    assert "Hospital Comarcal" in site.do("dumpdata", "negotiation.hospital")

    whole = copy.read_bytes()
    for damaged in (whole[:-1], whole[:60], whole[:-40] + bytes([whole[-40] ^ 1]) + whole[-39:]):
        copy.write_bytes(damaged)
        with pytest.raises(Refusal, match="damaged"):
            restore_backup(copy, PASSPHRASE)


def test_the_command_warns_of_a_plain_backup_and_never_replaces_an_encrypted_one_with_it(
    cast, tmp_path, monkeypatch, capsys
):
    copy = tmp_path / "copy"
    call_command("backup", copy)
    assert "not encrypted" in capsys.readouterr().err
    monkeypatch.setenv("CONTRATO_BACKUP_PASSPHRASE", PASSPHRASE)
    for _ in range(2):
        call_command("backup", copy)
    assert capsys.readouterr().err == ""
    encrypted = copy.read_bytes()
    assert encrypted.startswith(b"age-encryption.org/v1\n-> scrypt ")
    for given, flags, complaint in [
        ("", [], "another passphrase"),
        ("", ["--encrypt"], "no terminal"),
        ("short", [], "at least 12"),
    ]:
        monkeypatch.setenv("CONTRATO_BACKUP_PASSPHRASE", given)
        with pytest.raises(Refusal, match=complaint):
            call_command("backup", copy, *flags)
    assert (list(tmp_path.iterdir()), copy.read_bytes()) == ([copy], encrypted)


def test_on_a_terminal_the_passphrase_is_asked_for_twice(cast, tmp_path, monkeypatch):
    typed = iter([PASSPHRASE, "a slip", "", "", PASSPHRASE, PASSPHRASE, PASSPHRASE])
    monkeypatch.setattr("sys.stdin.isatty", lambda: True)
    monkeypatch.setattr("getpass.getpass", lambda prompt: next(typed))
    for complaint in ("differ", "at least 12"):
        with pytest.raises(Refusal, match=complaint):
            call_command("backup", tmp_path / "copy", "--encrypt")
    call_command("backup", tmp_path / "copy", "--encrypt")
    # It is opened and read through before the database is looked at.
    with pytest.raises(Refusal, match="in use"):
        call_command("restore", tmp_path / "copy")
    assert list(typed) == []
