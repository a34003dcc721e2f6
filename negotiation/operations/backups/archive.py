"""The backup file: a ZIP of one JSON Lines file per table, and a manifest that vouches for each."""

import contextlib
import hashlib
import json
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from negotiation.operations.backups.passphrase import decrypted
from negotiation.operations.refusal import Refusal

FORMAT = "contrato-programa-backup"
VERSION = 1
MANIFEST = "manifest.json"
MAX_MANIFEST_BYTES = 2**22
# All that zipfile and json raise for bytes that are not what they claim to be.
DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, KeyError, TypeError, ValueError)


@dataclass(frozen=True)
class Entry:
    columns: list[str]
    rows: int
    sha256: str


@dataclass(frozen=True)
class Manifest:
    taken_at: str
    migrations: set[tuple[str, str]]
    tables: dict[str, Entry]

    @property
    def rows(self) -> int:
        return sum(entry.rows for entry in self.tables.values())


def write_table(archive: zipfile.ZipFile, label: str, columns: list[str], lines: Iterable[bytes]) -> Entry:
    digest, count = hashlib.sha256(), 0
    with archive.open(f"{label}.jsonl", "w", force_zip64=True) as member:
        for line in lines:
            member.write(line)
            digest.update(line)
            count += 1
    return Entry(columns, count, digest.hexdigest())


def write_manifest(archive: zipfile.ZipFile, manifest: Manifest) -> None:
    content = asdict(manifest) | {"migrations": sorted(manifest.migrations)}
    archive.writestr(MANIFEST, json.dumps({"format": FORMAT, "version": VERSION} | content, indent=1))


def read_table(archive: zipfile.ZipFile, label: str) -> Iterator[bytes]:
    with archive.open(f"{label}.jsonl") as member:
        yield from member


def is_backup(path: Path, passphrase: str) -> bool:
    try:
        with decrypted(path, passphrase) as file, zipfile.ZipFile(file) as archive:
            return bool(_raw_manifest(archive)["format"] == FORMAT)
    except (*DAMAGE, Refusal):
        return False


@contextlib.contextmanager
def open_verified(path: Path, passphrase: str = "") -> Iterator[tuple[zipfile.ZipFile, Manifest]]:
    """Reads the whole file through before handing it over."""
    with decrypted(path, passphrase) as file:
        try:
            archive = zipfile.ZipFile(file)
            manifest = _manifest(_raw_manifest(archive), path)
            for label, entry in manifest.tables.items():
                with archive.open(f"{label}.jsonl") as member:
                    if hashlib.file_digest(member, "sha256").hexdigest() != entry.sha256:  # type: ignore[call-overload]
                        raise ValueError(label)
        except DAMAGE:
            raise damaged(path) from None
        yield archive, manifest


def damaged(path: Path) -> Refusal:
    return Refusal(f"{path} is damaged, or is not a backup of Contrato-Programa; nothing was restored.")


def too_new(path: Path) -> Refusal:
    return Refusal(f"{path} was made by a newer version; upgrade this installation to restore it.")


def _raw_manifest(archive: zipfile.ZipFile) -> Any:
    with archive.open(MANIFEST) as member:
        return json.loads(member.read(MAX_MANIFEST_BYTES))


def _manifest(content: Any, path: Path) -> Manifest:
    if content["format"] != FORMAT:
        raise damaged(path)
    if content["version"] > VERSION:
        raise too_new(path)
    migrations = {(str(app), str(name)) for app, name in content["migrations"]}
    tables = {
        label: Entry([str(name) for name in entry["columns"]], int(entry["rows"]), entry["sha256"])
        for label, entry in dict(content["tables"]).items()
    }
    return Manifest(str(content["taken_at"]), migrations, tables)
