from django.contrib.auth.models import AbstractUser
from django.db import models
from django.db.models import Q
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from negotiation.models.base import Record


class Side(models.TextChoices):
    ADMINISTRATION = "administration", _("Administration")
    HOSPITAL = "hospital", _("Hospital")

    @property
    def other(self) -> "Side":
        return Side.HOSPITAL if self == Side.ADMINISTRATION else Side.ADMINISTRATION


class Role(models.TextChoices):
    ADMINISTRATION = "administration", _("Administration")
    MANAGEMENT = "management", pgettext_lazy("role", "Management")
    MEDICAL_DIRECTION = "medical_direction", _("Medical direction")
    OBSERVER = "observer", _("Observer")


class Language(models.TextChoices):
    SPANISH = "es", "Español"
    ENGLISH = "en", "English"


class User(AbstractUser):
    # Spanish names do not split into a first and a last.
    first_name = None  # type: ignore[assignment]
    last_name = None  # type: ignore[assignment]
    name = models.CharField(max_length=150, blank=True)
    # Blank until the person chooses: the browser decides meanwhile.
    language = models.CharField(max_length=2, choices=Language, blank=True)

    def __str__(self) -> str:
        return self.name or self.username

    def get_full_name(self) -> str:
        return str(self)

    def get_short_name(self) -> str:
        return str(self)


class Membership(Record):
    """A person's role at a hospital or, with no hospital, at the Administration."""

    user = models.ForeignKey(User, models.CASCADE, related_name="memberships")
    hospital = models.ForeignKey(
        "Hospital", models.PROTECT, null=True, blank=True, related_name="memberships"
    )
    role = models.CharField(max_length=20, choices=Role)
    office = models.CharField(max_length=150, blank=True)
    # A suspended person can do and see nothing here, but their role is not vacant.
    suspended_at = models.DateTimeField(null=True, blank=True)
    # Who gave them this role, and when: see `wording.evidence`. Each signature keeps a copy.
    admission = models.JSONField(default=dict, blank=True)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["user", "hospital"], name="one_role_per_hospital"),
            models.UniqueConstraint(
                fields=["user"], condition=Q(hospital=None), name="one_role_at_the_administration"
            ),
            models.CheckConstraint(
                condition=Q(role=Role.OBSERVER)
                | Q(role=Role.ADMINISTRATION, hospital__isnull=True)
                | Q(role__in=[Role.MANAGEMENT, Role.MEDICAL_DIRECTION], hospital__isnull=False),
                name="role_fits_side",
            ),
        ]

    @property
    def side(self) -> Side:
        return Side.HOSPITAL if self.hospital_id else Side.ADMINISTRATION


class Preferences(models.Model):
    """A person with no row has the defaults."""

    user = models.OneToOneField(User, models.CASCADE, primary_key=True, related_name="preferences")
    wants_mail = models.BooleanField(default=True)
    # E-mail has no browser to ask, so it follows the one last logged in with.
    browser_language = models.CharField(max_length=2, choices=Language, blank=True)

    @classmethod
    def of(cls, user: User) -> "Preferences":
        return cls.objects.filter(user=user).first() or cls(user=user)
