"""DRG catalogues, imports under way, and how each hospital's files are laid out."""

from django.conf import settings
from django.db import models
from django.db.models import Q

from negotiation.models.base import Record
from negotiation.models.hospitals.hospitals import Hospital


class Catalogue(Record):
    """The weights of one version of one grouper. With no hospital it is the Administration's, for all."""

    hospital = models.ForeignKey(Hospital, models.PROTECT, null=True, blank=True, related_name="catalogues")
    grouper = models.CharField(max_length=60)
    version = models.CharField(max_length=60)

    class Meta:
        ordering = ["grouper__alphabetical", "version__alphabetical"]
        constraints = [
            models.UniqueConstraint(
                fields=["hospital", "grouper", "version"], name="one_catalogue_per_version"
            ),
            models.UniqueConstraint(
                fields=["grouper", "version"],
                condition=Q(hospital=None),
                name="one_common_catalogue_per_version",
            ),
        ]

    def __str__(self) -> str:
        return f"{self.grouper} {self.version}"


class CatalogueEntry(models.Model):
    catalogue = models.ForeignKey(Catalogue, models.CASCADE, related_name="entries")
    code = models.CharField(max_length=10)
    severity = models.CharField(max_length=1, blank=True)
    name = models.CharField(max_length=200, blank=True)
    kind = models.CharField(max_length=20, blank=True)
    category = models.CharField(max_length=10, blank=True)
    weight = models.FloatField(null=True, blank=True)
    stay = models.FloatField(null=True, blank=True)

    class Meta:
        ordering = ["code", "severity"]
        constraints = [
            models.UniqueConstraint(fields=["catalogue", "code", "severity"], name="one_entry_per_drg"),
        ]


class Import(Record):
    """A file between its upload and its confirmation. The row goes when the import ends, however it ends."""

    class Subject(models.TextChoices):
        ACTIVITY = "activity"
        CATALOGUE = "catalogue"
        RETURNS = "returns"

    author = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="+")
    hospital = models.ForeignKey(Hospital, models.CASCADE, null=True, blank=True, related_name="+")
    subject = models.CharField(max_length=10, choices=Subject)
    # The contract whose monthly returns the file holds.
    negotiation = models.ForeignKey("Negotiation", models.CASCADE, null=True, blank=True, related_name="+")
    catalogue = models.ForeignKey(Catalogue, models.SET_NULL, null=True, blank=True, related_name="+")
    language = models.CharField(max_length=10)
    expires_at = models.DateTimeField(db_index=True)
    # Goes up with each new set of answers, so that a slow earlier reading cannot overwrite a later one.
    revision = models.PositiveIntegerField(default=1)
    attempts = models.PositiveSmallIntegerField(default=0)
    percent = models.PositiveSmallIntegerField(default=0)
    # Both are encrypted, since both quote the file. There is no outcome while the file is being read.
    request = models.BinaryField()
    outcome = models.BinaryField(null=True)

    class Meta:
        constraints = [
            models.CheckConstraint(
                condition=Q(subject="catalogue") | Q(hospital__isnull=False), name="activity_has_a_hospital"
            ),
        ]


class ImportPiece(models.Model):
    """A stretch of the held file, compressed and encrypted."""

    held_for = models.ForeignKey(Import, models.CASCADE, related_name="pieces")
    position = models.PositiveIntegerField()
    content = models.BinaryField()

    class Meta:
        ordering = ["position"]
        constraints = [
            models.UniqueConstraint(fields=["held_for", "position"], name="one_piece_per_position")
        ]


class RememberedLayout(Record):
    """The answers given for files with the same headings, which are known here only by their hash."""

    hospital = models.ForeignKey(Hospital, models.CASCADE, null=True, blank=True, related_name="+")
    fingerprint = models.CharField(max_length=64)
    answers = models.JSONField(default=dict)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["hospital", "fingerprint"], name="one_layout_per_fingerprint"),
            models.UniqueConstraint(
                fields=["fingerprint"], condition=Q(hospital=None), name="one_common_layout_per_fingerprint"
            ),
        ]
