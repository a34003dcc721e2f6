"""What running the service needs, as opposed to what people negotiate."""

from django.db import models
from django.db.models import Q


class Installation(models.Model):
    """The one row that says whose data this is."""

    id = models.PositiveSmallIntegerField(primary_key=True, default=1)
    is_demo = models.BooleanField()
    # Lets a machine notice that its secret key is not the one that the data was encrypted with.
    key_fingerprint = models.CharField(max_length=64)

    class Meta:
        constraints = [models.CheckConstraint(condition=Q(id=1), name="one_installation")]


class Counter(models.Model):
    """Attempts counted against a limit, until the window ends."""

    key = models.CharField(primary_key=True, max_length=64)
    count = models.PositiveIntegerField()
    expires_at = models.DateTimeField(db_index=True)


class Heartbeat(models.Model):
    """A worker's sign of life. The tasks of one that falls silent go back to the queue."""

    worker_id = models.CharField(primary_key=True, max_length=64)
    seen_at = models.DateTimeField()
