import uuid

import django.db.models.deletion
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models

from negotiation.migrations._guards import with_guards_lifted


class Migration(migrations.Migration):
    dependencies = [
        ("negotiation", "0009_splits"),
        ("otp_totp", "0003_add_timestamps"),
    ]

    operations = [
        migrations.CreateModel(
            name="DirectoryAccount",
            fields=[
                (
                    "user",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        primary_key=True,
                        related_name="+",
                        serialize=False,
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                ("issuer", models.CharField(max_length=500)),
                ("subject", models.CharField(max_length=255)),
                ("proof_digest", models.CharField(blank=True, max_length=64)),
                ("proved_at", models.DateTimeField(null=True)),
            ],
        ),
        migrations.CreateModel(
            name="Notice",
            fields=[
                (
                    "id",
                    models.UUIDField(default=uuid.uuid4, editable=False, primary_key=True, serialize=False),
                ),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
            ],
            options={
                "ordering": ["created_at", "id"],
            },
        ),
        migrations.CreateModel(
            name="SeatChange",
            fields=[
                (
                    "id",
                    models.UUIDField(default=uuid.uuid4, editable=False, primary_key=True, serialize=False),
                ),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                (
                    "kind",
                    models.CharField(
                        choices=[("arrival", "Arrival"), ("new_role", "New Role"), ("removal", "Removal")],
                        max_length=20,
                    ),
                ),
                (
                    "role",
                    models.CharField(
                        choices=[
                            ("administration", "Administration"),
                            ("management", "Management"),
                            ("medical_direction", "Medical direction"),
                            ("observer", "Observer"),
                        ],
                        max_length=20,
                    ),
                ),
                ("office", models.CharField(blank=True, max_length=150)),
                ("nominated", models.BooleanField()),
                (
                    "mover_role",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("administration", "Administration"),
                            ("management", "Management"),
                            ("medical_direction", "Medical direction"),
                            ("observer", "Observer"),
                        ],
                        max_length=20,
                    ),
                ),
            ],
            options={
                "ordering": ["created_at", "id"],
            },
        ),
        migrations.CreateModel(
            name="Authenticator",
            fields=[],
            options={
                "proxy": True,
                "indexes": [],
                "constraints": [],
            },
            bases=("otp_totp.totpdevice",),
        ),
        migrations.AlterModelOptions(
            name="catalogue",
            options={"ordering": ["grouper__alphabetical", "version__alphabetical"]},
        ),
        migrations.AlterModelOptions(
            name="hospital",
            options={"ordering": ["name__alphabetical", "code__alphabetical"]},
        ),
        migrations.AlterModelOptions(
            name="pastactivity",
            options={"ordering": ["year", "code__alphabetical"]},
        ),
        migrations.AlterModelOptions(
            name="procedure",
            options={"ordering": ["code__alphabetical"]},
        ),
        migrations.AlterModelOptions(
            name="resource",
            options={"ordering": ["code__alphabetical"]},
        ),
        migrations.AlterModelOptions(
            name="service",
            options={"ordering": ["code__alphabetical"]},
        ),
        migrations.AlterModelOptions(
            name="ward",
            options={"ordering": ["code__alphabetical"]},
        ),
        migrations.RemoveConstraint(
            model_name="mail",
            name="mail_has_its_subject",
        ),
        migrations.AddField(
            model_name="invitation",
            name="passed_on_by",
            field=models.ForeignKey(
                blank=True,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to=settings.AUTH_USER_MODEL,
            ),
        ),
        migrations.AddField(
            model_name="invitation",
            name="replaces",
            field=models.ForeignKey(
                blank=True,
                null=True,
                on_delete=django.db.models.deletion.SET_NULL,
                related_name="+",
                to="negotiation.membership",
            ),
        ),
        migrations.AddField(
            model_name="mail",
            name="address",
            field=models.EmailField(blank=True, max_length=254),
        ),
        migrations.AddField(
            model_name="membership",
            name="admission",
            field=models.JSONField(blank=True, default=dict),
        ),
        migrations.AddField(
            model_name="membership",
            name="suspended_at",
            field=models.DateTimeField(blank=True, null=True),
        ),
        *with_guards_lifted(
            migrations.AddField(
                model_name="signature",
                name="evidence",
                field=models.JSONField(default=dict),
            ),
        ),
        migrations.AlterField(
            model_name="invitation",
            name="invited_by",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to=settings.AUTH_USER_MODEL,
            ),
        ),
        migrations.AlterField(
            model_name="mail",
            name="kind",
            field=models.CharField(
                choices=[
                    ("event", "Event"),
                    ("invitation", "Invitation"),
                    ("password_reset", "Password Reset"),
                    ("notice", "Notice"),
                    ("new_address", "New Address"),
                    ("former_address", "Former Address"),
                ],
                max_length=20,
            ),
        ),
        migrations.AddConstraint(
            model_name="mail",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    models.Q(
                        ("event__isnull", False), ("kind__in", ["event", "notice"]), ("user__isnull", False)
                    ),
                    models.Q(("invitation__isnull", False), ("kind", "invitation")),
                    models.Q(
                        ("kind__in", ["password_reset", "new_address", "former_address"]),
                        ("user__isnull", False),
                    ),
                    _connector="OR",
                ),
                name="mail_has_its_subject",
            ),
        ),
        migrations.AddConstraint(
            model_name="directoryaccount",
            constraint=models.UniqueConstraint(fields=("issuer", "subject"), name="one_account_per_subject"),
        ),
        migrations.AddField(
            model_name="notice",
            name="event",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT, related_name="+", to="negotiation.event"
            ),
        ),
        migrations.AddField(
            model_name="notice",
            name="user",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE,
                related_name="notices",
                to=settings.AUTH_USER_MODEL,
            ),
        ),
        migrations.AddField(
            model_name="seatchange",
            name="confirmed_by",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to=settings.AUTH_USER_MODEL,
            ),
        ),
        migrations.AddField(
            model_name="seatchange",
            name="hospital",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="seat_changes",
                to="negotiation.hospital",
            ),
        ),
        migrations.AddField(
            model_name="seatchange",
            name="passed_on_by",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to=settings.AUTH_USER_MODEL,
            ),
        ),
        migrations.AddField(
            model_name="seatchange",
            name="proposed_by",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to=settings.AUTH_USER_MODEL,
            ),
        ),
        migrations.AddField(
            model_name="seatchange",
            name="replaces",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.SET_NULL,
                related_name="+",
                to="negotiation.membership",
            ),
        ),
        migrations.AddField(
            model_name="seatchange",
            name="user",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE,
                related_name="seat_changes",
                to=settings.AUTH_USER_MODEL,
            ),
        ),
        migrations.AddConstraint(
            model_name="seatchange",
            constraint=models.UniqueConstraint(
                fields=("hospital", "user", "kind"), name="one_change_of_each_kind"
            ),
        ),
        migrations.AddConstraint(
            model_name="seatchange",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    ("nominated", True), models.Q(("mover_role", ""), _negated=True), _connector="OR"
                ),
                name="changes_from_inside_have_a_mover",
            ),
        ),
    ]
