"""The product's clock starts on a fixed day, so that the years that tests name keep their meaning."""

import datetime
import time

from django.contrib.auth.signals import user_logged_in
from django.http import HttpRequest
from django.utils import timezone

from negotiation.web.accounts.middleware import LAST_ACTIVE

START = datetime.datetime(2026, 12, 21, 10, tzinfo=datetime.UTC)
# A test file that imports one meets a clock that cannot be set: a certificate checker's, another process's.
SIGNS_OF_ANOTHER_CLOCK = {"pki", "sealed_contract", "Site", "Visitor", "wait_until"}


class AnyDatetime(type):
    """Templates show a moment in local time only if it is an instance of `timezone.datetime`."""

    def __instancecheck__(cls, value):
        return isinstance(value, datetime.datetime)


def reading(tell_time):
    """A stand-in for `timezone.datetime`. Replacing `timezone.now` would miss the fields' defaults."""
    return AnyDatetime("Clock", (datetime.datetime,), {"now": staticmethod(lambda tz=None: tell_time())})


def running_from(moment):
    shift = moment - datetime.datetime.now(datetime.UTC)
    return reading(lambda: datetime.datetime.now(datetime.UTC) + shift)


def set_for_the_run():
    timezone.datetime = running_from(START)
    user_logged_in.connect(note_forced_login)


def note_forced_login(request, **details):
    """As the log-in page does. Idleness is told by the real time, so `last_login` would look long past."""
    if type(request) is HttpRequest:
        request.session[LAST_ACTIVE] = time.time()


def needs_real_time(test):
    """Released files count too: they hold moments later than the fixed day."""
    return bool(
        "new_site" in test.fixturenames
        or "released" in test.nodeid.partition("::")[0]
        or SIGNS_OF_ANOTHER_CLOCK & vars(test.module).keys()
    )
