"""Running what django-tasks-db stores.

Its own worker never retries, leaves a killed worker's task "running" for ever, exits when the database
restarts, and stores exceptions' messages, which may quote an imported file. So this one runs the tasks.
"""

import logging
from datetime import timedelta
from typing import Any

from django.db import close_old_connections, connection, transaction
from django.db.models import Q, QuerySet
from django.utils import timezone
from django_tasks import TaskResultStatus as Status
from django_tasks_db.models import DBTaskResult, get_date_max

from negotiation import retries
from negotiation.models.operations import Heartbeat
from negotiation.site.logs import describe

logger = logging.getLogger(__name__)

MAX_ATTEMPTS = 5
DEAD_AFTER = timedelta(seconds=30)
KEPT_FOR = timedelta(days=7)

Task = DBTaskResult[Any, Any]


def run_next(worker_id: str) -> bool:
    """Run one task, and say whether there was one."""
    task = _claim(worker_id)
    if task is None:
        return False
    try:
        task.task.call(*task.args_kwargs["args"], **task.args_kwargs["kwargs"])
    except Exception as error:
        logger.exception("Task %s (%s) failed on attempt %d.", task.id, task.task_path, len(task.worker_ids))
        if not connection.in_atomic_block:
            close_old_connections()
        _retry(task, describe(error), wait=True)
    else:
        _this_attempt(task).update(status=Status.SUCCESSFUL, finished_at=timezone.now())
    return True


def _claim(worker_id: str) -> Task | None:
    ready = DBTaskResult.objects.ready()
    # Look first: on SQLite, a transaction takes the write lock.
    if not ready.exists():
        return None
    with transaction.atomic():
        task = ready.get_locked()
        if task is not None:
            task.claim(worker_id)
    return task


def _this_attempt(task: Task) -> QuerySet[Task]:
    """Empty if the worker was given up for dead, so that it cannot overwrite a later attempt."""
    return DBTaskResult.objects.running().filter(id=task.id, started_at=task.started_at)


def _retry(task: Task, cause: str, *, wait: bool) -> None:
    attempts, now = len(task.worker_ids), timezone.now()
    if attempts >= MAX_ATTEMPTS:
        logger.error("Task %s (%s) is given up after %d attempts.", task.id, task.task_path, attempts)
        _this_attempt(task).update(status=Status.FAILED, finished_at=now, traceback=cause)
    else:
        delay = retries.pause(attempts) if wait else timedelta()
        _this_attempt(task).update(status=Status.READY, run_after=now + delay, traceback=cause)


def beat(worker_id: str) -> None:
    Heartbeat.objects.update_or_create(worker_id=worker_id, defaults={"seen_at": timezone.now()})


def leave(worker_id: str) -> None:
    Heartbeat.objects.filter(worker_id=worker_id).delete()


def living_workers() -> QuerySet[Heartbeat]:
    return Heartbeat.objects.filter(seen_at__gt=timezone.now() - DEAD_AFTER)


def take_up_abandoned(worker_id: str) -> None:
    """Call between tasks: one still under this worker's own name ended while the database was away."""
    # Tasks first, so that a worker that starts in between is not taken for dead.
    running = list(DBTaskResult.objects.running())
    others = set(living_workers().exclude(worker_id=worker_id).values_list("worker_id", flat=True))
    for task in running:
        if task.worker_ids[-1] not in others:
            logger.warning("Task %s (%s) was abandoned by its worker.", task.id, task.task_path)
            _retry(task, "Abandoned by its worker.", wait=False)


def state() -> str:
    if not living_workers().exists():
        return "no_worker"
    long_ago = timezone.now() - retries.LEASE
    overdue = Q(run_after__lt=long_ago) | Q(run_after=get_date_max(), enqueued_at__lt=long_ago)
    stuck = Q(overdue, status=Status.READY) | Q(status=Status.RUNNING, started_at__lt=long_ago)
    return "stalled" if DBTaskResult.objects.filter(stuck).exists() else "ok"


def forget_finished() -> None:
    long_ago = timezone.now() - KEPT_FOR
    DBTaskResult.objects.finished().filter(finished_at__lt=long_ago).delete()
    Heartbeat.objects.filter(seen_at__lt=long_ago).delete()
