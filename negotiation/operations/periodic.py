"""Housekeeping. Of all the workers, one calls each function once in each of its periods."""

MINUTE, HOUR = 60, 3600

PERIODIC_WORK = {
    "negotiation.actions.limits.forget_expired": HOUR,
}
