"""Triggers that keep settled records as they are, whatever code or console asks.

SQLite drops a table's triggers when a migration rebuilds it. Such a migration must create them again;
tests/models/test_immutable.py fails if it does not.
"""

from typing import Any

from django.db import migrations

ALWAYS = "1 = 1"


def changes(*columns: str) -> str:
    return " OR ".join(f"NEW.{column} IS DISTINCT FROM OLD.{column}" for column in columns)


# Table -> when an update is refused, and when a delete is.
GUARDS = {
    "negotiation_event": (ALWAYS, ALWAYS),
    "negotiation_signature": (ALWAYS, ALWAYS),
    "negotiation_acceptance": (ALWAYS, ALWAYS),
    "negotiation_waiver": (ALWAYS, ALWAYS),
    "negotiation_earliertext": (ALWAYS, ALWAYS),
    "negotiation_contractversion": (ALWAYS, ALWAYS),
    "negotiation_owncertificate": (ALWAYS, ALWAYS),
    "negotiation_contract": ("OLD.sealed_at IS NOT NULL OR " + changes("id", "code", "agreement_id"), ALWAYS),
    "negotiation_proposal": ("OLD.state <> 'draft'", "OLD.state <> 'draft'"),
    "negotiation_offer": (
        "NOT (OLD.state = 'open' OR (OLD.state = 'agreed' AND NEW.state = 'declined')) OR "
        + changes(
            "id", "created_at", "negotiation_id", "proposal_id", "number", "side", "sender_id", "message"
        ),
        ALWAYS,
    ),
    # Its one change is being voided, once, and only before the third signature.
    "negotiation_agreement": (
        "OLD.voided_at IS NOT NULL OR (SELECT COUNT(*) FROM negotiation_signature WHERE agreement_id = "
        "OLD.id) >= 3 OR "
        + changes("id", "created_at", "negotiation_id", "offer_id", "amendment", "terms", "terms_hash"),
        ALWAYS,
    ),
}


def sqlite_statements(table: str, update: str, delete: str) -> list[str]:
    refuse = f"BEGIN SELECT RAISE(ABORT, '{table}: this record is immutable'); END"
    # INSERT OR REPLACE deletes without firing delete triggers.
    replace = f"EXISTS (SELECT 1 FROM {table} AS OLD WHERE OLD.id = NEW.id)"
    conditions = {"update": update.replace("IS DISTINCT FROM", "IS NOT"), "delete": delete, "insert": replace}
    return [
        f"CREATE TRIGGER {table}_guard_{verb} BEFORE {verb} ON {table} WHEN {condition} {refuse}"
        for verb, condition in conditions.items()
    ]


def postgresql_statements(table: str, update: str, delete: str) -> list[str]:
    refuse = f"RAISE integrity_constraint_violation USING MESSAGE = '{table}: this record is immutable'"
    return [
        f"""CREATE FUNCTION {table}_guard() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
            IF TG_OP = 'UPDATE' THEN IF {update} THEN {refuse}; END IF; RETURN NEW; END IF;
            IF TG_OP = 'DELETE' THEN IF {delete} THEN {refuse}; END IF; RETURN OLD; END IF;
            IF EXISTS (SELECT 1 FROM {table}) THEN {refuse}; END IF; RETURN NULL;
        END $$""",
        f"CREATE TRIGGER guard_rows BEFORE UPDATE OR DELETE ON {table} FOR EACH ROW EXECUTE FUNCTION {table}_guard()",
        f"CREATE TRIGGER guard_table BEFORE TRUNCATE ON {table} EXECUTE FUNCTION {table}_guard()",
    ]


def create_triggers(apps: Any, schema_editor: Any) -> None:
    statements = sqlite_statements if schema_editor.connection.vendor == "sqlite" else postgresql_statements
    for table, (update, delete) in GUARDS.items():
        for statement in statements(table, update, delete):
            schema_editor.execute(statement, params=None)


def drop_triggers(apps: Any, schema_editor: Any) -> None:
    """Restoring an older backup migrates an empty database backwards."""
    for table in GUARDS:
        if schema_editor.connection.vendor == "sqlite":
            for verb in ("update", "delete", "insert"):
                schema_editor.execute(f"DROP TRIGGER {table}_guard_{verb}")
        else:
            schema_editor.execute(f"DROP FUNCTION {table}_guard CASCADE")


class Migration(migrations.Migration):
    dependencies = [("negotiation", "0001_initial")]
    operations = [migrations.RunPython(create_triggers, drop_triggers)]
