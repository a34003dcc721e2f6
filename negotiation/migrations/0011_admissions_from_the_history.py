"""Today's members stay, and the history says who let each of them in."""

from typing import Any

from django.db import migrations


def recall_admissions(apps: Any, editor: Any) -> None:
    events = apps.get_model("negotiation", "Event").objects.order_by("-created_at")
    for membership in apps.get_model("negotiation", "Membership").objects.select_related("user"):
        here = events.filter(hospital=membership.hospital_id, created_at__gte=membership.created_at)
        for event in here.filter(kind__in=["role_changed", "joined", "first_administrator"]):
            if admission := _admission(event, membership):
                membership.admission = admission
                membership.save(update_fields=["admission"])
                break


def _admission(event: Any, membership: Any) -> dict[str, Any] | None:
    if event.data.get("role", "administration") != membership.role:
        return None
    if event.kind == "role_changed":
        # This row knows its subject by name alone.
        name, by = event.data["name"], [{"name": event.actor_name, "role": event.actor_role}]
        is_theirs = name == (membership.user.name or membership.user.username)
    else:
        name, by = (
            event.actor_name,
            [{"name": event.data["inviter"], "role": ""}] if event.kind == "joined" else [],
        )
        is_theirs = event.actor_id == membership.user_id
    return {"at": event.created_at.isoformat(), "name": name, "by": by, "proposer": ""} if is_theirs else None


class Migration(migrations.Migration):
    dependencies = [("negotiation", "0010_consents_and_credentials")]
    operations = [migrations.RunPython(recall_admissions, migrations.RunPython.noop)]
