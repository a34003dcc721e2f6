"""Housekeeping. Of all the workers, one calls each function once in each of its periods."""

import logging

from django.utils.module_loading import import_string

from negotiation.actions import limits

logger = logging.getLogger(__name__)

MINUTE, HOUR, DAY = 60, 3600, 86_400

PERIODIC_WORK = {
    "negotiation.actions.mail.deliver_due_mail": 20,
    "negotiation.actions.recovery.forget_old_logins": DAY,
    "negotiation.actions.limits.forget_expired": HOUR,
    "negotiation.operations.queue.forget_finished": HOUR,
}


def run_due() -> None:
    for path, seconds in PERIODIC_WORK.items():
        try:
            limits.hit(f"periodic:{path}", limit=1, seconds=seconds)
        except limits.TooMany:
            continue
        try:
            import_string(path)()
        except Exception:
            logger.exception("%s failed, and will be called again in %d s.", path, seconds)
