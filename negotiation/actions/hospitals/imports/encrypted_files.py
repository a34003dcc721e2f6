"""A file under import may list patients, so it exists only in memory or encrypted, and not for long."""

import io
import json
import zlib
from datetime import timedelta
from typing import Any

from django.db import connection, transaction
from django.db.models import QuerySet
from django.utils import timezone

from negotiation import encryption
from negotiation.models.hospitals.imports import Import, ImportPiece
from negotiation.sheets import limits

# With the wait for the next purge, still under the promised hour.
HELD_FOR = timedelta(minutes=58)
_PIECE_BYTES = 4 * limits.MEGABYTE
_CHECKPOINT_WAIT_MS = 1000


class EncryptedUpload:
    """A file, compressed and encrypted as it arrives. Past the limit it only counts."""

    def __init__(self, name: str, content: bytes = b"") -> None:
        self.name = name
        self.size = 0
        self._pieces: list[bytes] = []
        self._pending = bytearray()
        self.add(content)

    def add(self, content: bytes) -> None:
        self.size += len(content)
        if self.size > limits.MAX_BYTES:
            self._pieces, self._pending = [], bytearray()
            return
        self._pending += content
        while len(self._pending) >= _PIECE_BYTES:
            self._pieces.append(_encrypt(bytes(self._pending[:_PIECE_BYTES])))
            del self._pending[:_PIECE_BYTES]

    def pieces(self) -> list[bytes]:
        return [*self._pieces, _encrypt(bytes(self._pending))]


def _encrypt(content: bytes) -> bytes:
    return encryption.encrypt(zlib.compress(content, 1)).encode()


def _decrypt(stored: bytes | memoryview) -> bytes:
    return zlib.decompress(encryption.decrypt(bytes(stored)))


def encrypt_json(document: dict[str, Any]) -> bytes:
    return _encrypt(json.dumps(document).encode())


def decrypt_json(stored: bytes | memoryview) -> dict[str, Any]:
    return json.loads(_decrypt(stored))


def store(upload: Import, pieces: list[bytes]) -> None:
    rows = (ImportPiece(held_for=upload, position=at, content=piece) for at, piece in enumerate(pieces))
    ImportPiece.objects.bulk_create(rows, batch_size=4)


def open_stored(upload: Import) -> io.BytesIO:
    file = io.BytesIO()
    for content in upload.pieces.values_list("content", flat=True):
        file.write(_decrypt(content))
    return file


def forget(imports: QuerySet[Import]) -> None:
    if ids := list(imports.values_list("pk", flat=True)):
        Import.objects.filter(pk__in=ids).only("pk").delete()
        transaction.on_commit(_empty_the_log, robust=True)


def forget_expired() -> None:
    forget(Import.objects.filter(expires_at__lte=timezone.now()))


def _empty_the_log() -> None:
    """SQLite zeroes the pages that it frees (secure_delete), but its write-ahead log keeps older copies."""
    if connection.vendor != "sqlite":
        return
    with connection.cursor() as cursor:
        (usual_wait,) = cursor.execute("PRAGMA busy_timeout").fetchone()
        # Writers queue behind a checkpoint, so it gives way to a long reader. Later writes reuse the log.
        cursor.execute(f"PRAGMA busy_timeout = {_CHECKPOINT_WAIT_MS}")
        try:
            cursor.execute("PRAGMA wal_checkpoint(TRUNCATE)")
        finally:
            cursor.execute(f"PRAGMA busy_timeout = {int(usual_wait)}")
