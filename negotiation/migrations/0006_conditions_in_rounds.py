"""Drops what moved to the rounds. It stands apart, as PostgreSQL must first commit the rows that were filled."""

from importlib import import_module

from django.db import migrations, models

from negotiation.migrations._guards import with_guards_lifted

_rounds = import_module("negotiation.migrations.0005_rounds")


class Migration(migrations.Migration):
    dependencies = [("negotiation", "0005_rounds")]
    operations = with_guards_lifted(
        migrations.AlterField("negotiation", "round", _rounds.to_round("+", models.OneToOneField)),
        migrations.AlterField("lock", "round", _rounds.to_round("locks")),
        migrations.AlterField("proposal", "round", _rounds.to_round("proposals")),
        migrations.RemoveConstraint("negotiation", "prices_above_zero"),
        *(migrations.RemoveField("negotiation", name) for name in _rounds.MOVED),
        migrations.RemoveConstraint("lock", "one_lock_per_goal"),
        migrations.RemoveConstraint("lock", "one_lock_per_priority"),
        migrations.RemoveField("lock", "negotiation"),
        migrations.AddConstraint(
            "lock", models.UniqueConstraint(fields=["round", "goal", "of"], name="one_lock_per_goal")
        ),
        migrations.AddConstraint(
            "lock", models.UniqueConstraint(fields=["round", "priority"], name="one_lock_per_priority")
        ),
    )
