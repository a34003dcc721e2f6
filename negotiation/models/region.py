from django.db import models
from django.db.models import Q
from django.utils.translation import gettext

from negotiation.models.base import Record


class Administration(models.Model):
    """The one health Administration that this installation serves."""

    id = models.PositiveSmallIntegerField(primary_key=True, default=1)
    name = models.CharField(max_length=200)

    class Meta:
        constraints = [models.CheckConstraint(condition=Q(id=1), name="one_administration")]

    @classmethod
    def current_name(cls) -> str:
        return cls.objects.values_list("name", flat=True).first() or gettext("Health Administration")


class RegionalBudget(Record):
    """What the Administration has for all its hospitals in a year. No hospital sees it."""

    year = models.PositiveSmallIntegerField(unique=True)
    amount = models.DecimalField(max_digits=16, decimal_places=2)
