"""Housekeeping. Of all the workers, one calls each function once in each of its periods."""

import logging
from collections.abc import Callable

from negotiation.actions import limits
from negotiation.actions.accounts import logins, second_factor
from negotiation.actions.follow_up import forecasts, reminders
from negotiation.actions.hospitals.imports import encrypted_files
from negotiation.actions.messages import mail
from negotiation.actions.signing import sealing
from negotiation.operations import queue

logger = logging.getLogger(__name__)

HOUR = 3600

PERIODIC_WORK: dict[Callable[[], object], int] = {
    mail.deliver_due_mail: 10,
    sealing.retry_due_seals: 10,
    encrypted_files.forget_expired: 30,
    forecasts.store_forecasts: 300,
    reminders.remind_of_due_returns: HOUR,
    logins.forget_old_logins: HOUR,
    second_factor.encrypt_plain_keys: HOUR,
    limits.forget_expired: HOUR,
    queue.forget_finished: HOUR,
}


def run_due() -> None:
    for work, seconds in PERIODIC_WORK.items():
        name = f"{work.__module__}.{work.__name__}"
        try:
            limits.hit(f"periodic:{name}", limit=1, seconds=seconds)
        except limits.TooMany:
            continue
        try:
            work()
        except Exception:
            logger.exception("%s failed, and will be called again in %d s.", name, seconds)
