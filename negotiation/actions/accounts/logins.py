"""What a name typed at the log-in page stands for, and the failures counted against it."""

from datetime import timedelta

from axes.models import AccessAttempt, AccessLog
from django.conf import settings
from django.contrib.sessions.backends.db import SessionStore
from django.db import transaction
from django.db.models import Q, QuerySet
from django.utils import timezone
from django.utils.crypto import salted_hmac

from negotiation.actions import limits
from negotiation.models import Event, User
from negotiation.models.names import folded

FAILURES_FROM_ALL_ADDRESSES = 30
LOG_KEPT = timedelta(days=365)


def accounts_named(name: str) -> QuerySet[User]:
    """By username or e-mail address. Several may share an address that no e-mail has proved."""
    return _named(name).filter(is_active=True)


def closed_accounts_named(name: str) -> QuerySet[User]:
    """Those whose owners have yet to read why."""
    return _named(name).filter(is_active=False, notices__isnull=False).distinct()


def _named(name: str) -> QuerySet[User]:
    accounts = User.objects.order_by("pk")
    return accounts.filter(Q(username__folded=name) | Q(email__folded=name)) if name else accounts.none()


@transaction.atomic
def take_notices(user: User) -> list[Event]:
    """Each is given once. With that, a closed account's password has no more use."""
    events = [notice.event for notice in user.notices.select_related("event__hospital")]
    user.notices.filter(event__in=events).delete()
    if not user.is_active:
        user.set_unusable_password()
        user.save(update_fields=["password"])
    return events


def counter_name(name: str, browser: str = "") -> str:
    """A digest, since people type their password in the wrong box."""
    return f"{salted_hmac('login', folded(name), algorithm='sha256').hexdigest()}:{browser}"


def count_attempt(counter: str) -> None:
    """django-axes counts each address apart; this bounds guessing from many at once."""
    seconds = int(settings.AXES_COOLOFF_TIME.total_seconds())
    limits.hit(f"login:{counter}", limit=FAILURES_FROM_ALL_ADDRESSES, seconds=seconds)


def forget_failures(counter: str) -> None:
    AccessAttempt.objects.filter(username=counter).delete()
    limits.forget(f"login:{counter}")


def lift_lockout(user: User) -> None:
    for name in filter(None, (user.username, user.email)):
        AccessAttempt.objects.filter(username__startswith=counter_name(name)).delete()
        limits.forget(f"login:{counter_name(name)}")
    limits.forget(f"identity:{user.pk}")


def forget_old_logins() -> None:
    SessionStore.clear_expired()
    AccessLog.objects.filter(attempt_time__lt=timezone.now() - LOG_KEPT).delete()
