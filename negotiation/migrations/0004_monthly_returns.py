import uuid

import django.db.models.deletion
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models

from negotiation.migrations._guards import guard


class Migration(migrations.Migration):
    dependencies = [
        ("negotiation", "0003_moved_tasks"),
    ]

    operations = [
        migrations.AddField(
            model_name="import",
            name="negotiation",
            field=models.ForeignKey(
                blank=True,
                null=True,
                on_delete=django.db.models.deletion.CASCADE,
                related_name="+",
                to="negotiation.negotiation",
            ),
        ),
        migrations.AddField(
            model_name="thread",
            name="month",
            field=models.PositiveSmallIntegerField(null=True),
        ),
        migrations.AlterField(
            model_name="import",
            name="subject",
            field=models.CharField(
                choices=[("activity", "Activity"), ("catalogue", "Catalogue"), ("returns", "Returns")],
                max_length=10,
            ),
        ),
        migrations.CreateModel(
            name="StoredForecast",
            fields=[
                (
                    "id",
                    models.UUIDField(default=uuid.uuid4, editable=False, primary_key=True, serialize=False),
                ),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("basis", models.CharField(max_length=200)),
                ("forecast", models.DecimalField(decimal_places=2, max_digits=24)),
                ("low", models.DecimalField(decimal_places=2, max_digits=24)),
                ("high", models.DecimalField(decimal_places=2, max_digits=24)),
                (
                    "negotiation",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="negotiation.negotiation",
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="LineMatch",
            fields=[
                (
                    "id",
                    models.UUIDField(default=uuid.uuid4, editable=False, primary_key=True, serialize=False),
                ),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("service", models.CharField(max_length=60)),
                ("kind", models.CharField(blank=True, max_length=20)),
                ("line", models.CharField(max_length=100)),
                (
                    "hospital",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="line_matches",
                        to="negotiation.hospital",
                    ),
                ),
            ],
            options={
                "constraints": [
                    models.UniqueConstraint(
                        fields=("hospital", "service", "kind"), name="one_match_per_group"
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="MonthlyReturn",
            fields=[
                (
                    "id",
                    models.UUIDField(default=uuid.uuid4, editable=False, primary_key=True, serialize=False),
                ),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("month", models.PositiveSmallIntegerField()),
                ("entries", models.JSONField()),
                (
                    "source",
                    models.CharField(
                        choices=[("file", "From a file"), ("typed", "Typed in"), ("api", "Through the API")],
                        max_length=10,
                    ),
                ),
                ("version", models.PositiveSmallIntegerField()),
                ("unreported", models.JSONField(default=list)),
                ("note", models.TextField(blank=True)),
                (
                    "author",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "negotiation",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="returns",
                        to="negotiation.negotiation",
                    ),
                ),
            ],
            options={
                "ordering": ["month", "version"],
                "constraints": [
                    models.UniqueConstraint(
                        fields=("negotiation", "month", "version"), name="one_return_per_version"
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("month__range", (1, 12))), name="return_month_in_range"
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="ReturnDraft",
            fields=[
                (
                    "id",
                    models.UUIDField(default=uuid.uuid4, editable=False, primary_key=True, serialize=False),
                ),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("month", models.PositiveSmallIntegerField()),
                ("entries", models.JSONField()),
                (
                    "source",
                    models.CharField(
                        choices=[("file", "From a file"), ("typed", "Typed in"), ("api", "Through the API")],
                        max_length=10,
                    ),
                ),
                (
                    "author",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "negotiation",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="return_drafts",
                        to="negotiation.negotiation",
                    ),
                ),
            ],
            options={
                "ordering": ["month"],
                "constraints": [
                    models.UniqueConstraint(fields=("negotiation", "month"), name="one_draft_per_month"),
                    models.CheckConstraint(
                        condition=models.Q(("month__range", (1, 12))), name="draft_month_in_range"
                    ),
                ],
            },
        ),
        guard("negotiation_monthlyreturn"),
    ]
