from django.db import migrations, models

from negotiation.migrations._guards import with_guards_lifted


class Migration(migrations.Migration):
    dependencies = [
        ("negotiation", "0013_negotiations_in_alphabetical_order"),
    ]

    operations = with_guards_lifted(
        migrations.RemoveConstraint(
            model_name="negotiation",
            name="one_negotiation_per_year",
        ),
        migrations.AddField(
            model_name="negotiation",
            name="is_cancelled",
            field=models.BooleanField(default=False),
        ),
        migrations.AddField(
            model_name="proposal",
            name="fingerprint",
            field=models.CharField(blank=True, max_length=64),
        ),
        migrations.AddField(
            model_name="round",
            name="fingerprint",
            field=models.CharField(blank=True, max_length=64),
        ),
        migrations.AddConstraint(
            model_name="negotiation",
            constraint=models.UniqueConstraint(
                condition=models.Q(("is_cancelled", False)),
                fields=("hospital", "year"),
                name="one_negotiation_per_year",
            ),
        ),
    )
