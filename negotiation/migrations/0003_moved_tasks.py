"""A queued task names its function by module, and those modules have moved."""

from typing import Any

from django.db import migrations

MOVED = {
    "negotiation.actions.imports.reading.": "negotiation.actions.hospitals.imports.reading.",
    "negotiation.actions.mail.": "negotiation.actions.messages.mail.",
    "negotiation.actions.sealing.": "negotiation.actions.signing.sealing.",
}


def follow_the_modules(apps: Any, schema_editor: Any) -> None:
    tasks = apps.get_model("django_tasks_database", "DBTaskResult").objects
    for path in set(tasks.values_list("task_path", flat=True)):
        module, dot, function = path.rpartition(".")
        tasks.filter(task_path=path).update(task_path=MOVED.get(module + dot, module + dot) + function)


class Migration(migrations.Migration):
    dependencies = [
        ("negotiation", "0002_immutable_records"),
        ("django_tasks_database", "0021_conditional_partial_index_ordering"),
    ]
    operations = [migrations.RunPython(follow_the_modules, migrations.RunPython.noop)]
