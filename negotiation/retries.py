"""The one schedule on which e-mails, seals and tasks are tried again."""

from datetime import timedelta

# Longer than any one attempt: one that has not ended by then is taken for lost.
LEASE = timedelta(minutes=10)


def pause(failures: int) -> timedelta:
    return timedelta(seconds=min(10 * 3 ** (failures - 1), 15 * 60))
