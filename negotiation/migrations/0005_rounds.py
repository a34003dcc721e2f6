"""Each negotiation's state and conditions become its round 0, and agreements get a kind."""

import uuid
from typing import Any

import django.utils.timezone
from django.db import migrations, models
from django.db.models import F, OuterRef, Q, Subquery

from negotiation.migrations._guards import ALWAYS, GUARDS, changes, guard, with_guards_lifted

MOVED = [
    "state",
    "turn",
    "deadline",
    "language",
    "medical_price",
    "surgical_price",
    "line_prices",
    "clauses",
    "revision",
]
SIDES = [("administration", "Administration"), ("hospital", "Hospital")]
AGREEMENT_GUARD = GUARDS["negotiation_agreement"]


def make_first_rounds(apps: Any, schema_editor: Any) -> None:
    Negotiation, Round, Lock, Proposal, Agreement, Offer = (
        apps.get_model("negotiation", name).objects
        for name in ("Negotiation", "Round", "Lock", "Proposal", "Agreement", "Offer")
    )
    for row in Negotiation.values("id", "created_at", *MOVED):
        Round.create(negotiation_id=row["id"], **row)
    Negotiation.update(round=F("id"))
    Lock.update(round=F("negotiation"))
    Proposal.update(round=F("negotiation"))
    reason = Offer.filter(pk=OuterRef("offer")).values("reason")
    Agreement.exclude(voided_at=None).update(void_reason=Subquery(reason))


def to_round(related_name: str, field: Any = models.ForeignKey, **options: Any) -> Any:
    return field("negotiation.round", models.PROTECT, related_name=related_name, **options)


class Migration(migrations.Migration):
    dependencies = [("negotiation", "0004_monthly_returns")]
    operations = [
        *with_guards_lifted(
            migrations.CreateModel(
                "Round",
                [
                    (
                        "id",
                        models.UUIDField(
                            default=uuid.uuid4, editable=False, primary_key=True, serialize=False
                        ),
                    ),
                    ("created_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                    (
                        "negotiation",
                        models.ForeignKey("negotiation.negotiation", models.PROTECT, related_name="rounds"),
                    ),
                    ("number", models.PositiveSmallIntegerField(default=0)),
                    (
                        "state",
                        models.CharField(
                            choices=[
                                ("open", "In negotiation"),
                                ("agreed", "Agreed"),
                                ("signed", "Signed"),
                                ("abandoned", "Abandoned"),
                            ],
                            default="open",
                            max_length=10,
                        ),
                    ),
                    (
                        "turn",
                        models.CharField(
                            choices=[*SIDES, ("signers", "Signers"), ("nobody", "Nobody")],
                            default="hospital",
                            max_length=20,
                        ),
                    ),
                    ("deadline", models.DateField(blank=True, null=True)),
                    ("side", models.CharField(choices=SIDES, default="administration", max_length=20)),
                    ("reason", models.TextField(blank=True)),
                    ("effective_month", models.PositiveSmallIntegerField(default=1)),
                    ("closing_reason", models.TextField(blank=True)),
                    (
                        "language",
                        models.CharField(
                            choices=[("es", "Español"), ("en", "English")], default="es", max_length=2
                        ),
                    ),
                    ("medical_price", models.DecimalField(decimal_places=2, max_digits=12)),
                    ("surgical_price", models.DecimalField(decimal_places=2, max_digits=12)),
                    ("line_prices", models.JSONField(blank=True, default=dict)),
                    ("clauses", models.JSONField(default=list)),
                    ("settlement_rules", models.JSONField(blank=True, default=dict)),
                    ("revision", models.PositiveIntegerField(default=1)),
                ],
                options={
                    "ordering": ["number", "created_at"],
                    "constraints": [
                        models.UniqueConstraint(
                            fields=["negotiation", "number"],
                            condition=~Q(state="abandoned"),
                            name="one_round_per_number",
                        ),
                        models.UniqueConstraint(
                            fields=["negotiation"],
                            condition=Q(state__in=["open", "agreed"]),
                            name="one_round_under_way",
                        ),
                        models.CheckConstraint(
                            condition=Q(
                                medical_price__gt=0, surgical_price__gt=0, effective_month__range=(1, 12)
                            ),
                            name="round_in_range",
                        ),
                    ],
                },
            ),
            migrations.AddField("negotiation", "round", to_round("+", models.OneToOneField, null=True)),
            migrations.AddField("proposal", "settlement_rules", models.JSONField(blank=True, default=dict)),
            migrations.AddField("lock", "round", to_round("locks", null=True)),
            migrations.AddField("proposal", "round", to_round("proposals", null=True)),
            migrations.AddField(
                "agreement",
                "kind",
                models.CharField(
                    choices=[
                        ("contract", "Contract"),
                        ("amendment", "Amendment"),
                        ("settlement", "Settlement"),
                    ],
                    default="contract",
                    max_length=20,
                ),
            ),
            migrations.AddField("agreement", "void_reason", models.TextField(blank=True)),
            migrations.AlterField(
                "agreement",
                "offer",
                models.OneToOneField(
                    "negotiation.offer", models.PROTECT, null=True, related_name="agreement"
                ),
            ),
            migrations.RemoveConstraint("agreement", "one_agreed_version"),
            migrations.AddConstraint(
                "agreement",
                models.UniqueConstraint(
                    fields=["negotiation", "kind", "amendment"],
                    condition=Q(voided_at=None),
                    name="one_agreed_version",
                ),
            ),
            migrations.RunPython(make_first_rounds, migrations.RunPython.noop),
        ),
        guard("negotiation_round", ("OLD.state IN ('signed', 'abandoned')", ALWAYS)),
        guard(
            "negotiation_agreement",
            (f"{AGREEMENT_GUARD[0]} OR {changes('kind')}", ALWAYS),
            old=AGREEMENT_GUARD,
        ),
    ]
