"""Which tables a backup holds, and their rows as lines of JSON that mean the same on either database."""

import base64
import json
from collections.abc import Iterator
from datetime import date, time, timedelta
from decimal import Decimal
from typing import Any
from uuid import UUID

from django.apps.registry import Apps
from django.db import connection, models
from django.utils.duration import duration_iso_string

Table = type[models.Model]

LEFT_OUT = {
    # Short-lived, or tied to running processes.
    "sessions.session",
    "negotiation.counter",
    "negotiation.heartbeat",
    # Imports under way: the files may name patients, and must not outlive the import.
    "negotiation.import",
    "negotiation.importpiece",
    # Django's own permissions, which the product does not use and `migrate` makes again.
    "contenttypes.contenttype",
    "auth.permission",
    "auth.group",
    "auth.group_permissions",
    "negotiation.user_groups",
    "negotiation.user_user_permissions",
}


def tables(apps: Apps) -> dict[str, Table]:
    every = {model._meta.label_lower: model for model in apps.get_models(include_auto_created=True)}
    return {
        label: model
        for label, model in sorted(every.items())
        if label not in LEFT_OUT and model._meta.managed and not model._meta.proxy
    }


def fields(table: Table) -> dict[str, models.Field[Any, Any]]:
    return {field.attname: field for field in table._meta.concrete_fields}


def read(table: Table) -> Iterator[bytes]:
    # Few at a time: a row may be a whole PDF.
    for row in table._base_manager.order_by("pk").values_list(*fields(table)).iterator(chunk_size=50):
        yield json.dumps(row, default=_to_json, separators=(",", ":")).encode() + b"\n"


def _to_json(value: object) -> str:
    if isinstance(value, bytes | memoryview):
        return base64.b64encode(value).decode()
    if isinstance(value, date | time):
        return value.isoformat()
    if isinstance(value, timedelta):
        return duration_iso_string(value)
    if isinstance(value, Decimal | UUID):
        return str(value)
    raise TypeError(f"A backup cannot hold a {type(value).__name__}.")


def insert(table: Table, columns: list[str], lines: list[bytes]) -> None:
    """Plain SQL, because the ORM would stamp each `auto_now` column with today."""
    by_name, quote = fields(table), connection.ops.quote_name
    chosen = [by_name[name] for name in columns]
    names = ", ".join(quote(str(field.column)) for field in chosen)
    sql = f"INSERT INTO {quote(table._meta.db_table)} ({names}) VALUES ({', '.join(['%s'] * len(chosen))})"
    rows = [[_to_database(*pair) for pair in zip(chosen, json.loads(line), strict=True)] for line in lines]
    with connection.cursor() as cursor:
        cursor.executemany(sql, rows)


def _to_database(field: models.Field[Any, Any], value: object) -> Any:
    if value is None and isinstance(field, models.JSONField) and not field.null:
        return field.get_db_prep_value(None, connection)
    return None if value is None else field.get_db_prep_save(field.to_python(value), connection)
