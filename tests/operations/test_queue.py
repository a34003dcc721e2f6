from datetime import timedelta

import pytest
from django.utils import timezone
from django_tasks import task
from django_tasks_db.models import DBTaskResult

from negotiation.models.operations import Counter, Heartbeat
from negotiation.operations import periodic, queue

pytestmark = [pytest.mark.django_db, pytest.mark.both_databases]
calls = []


@task
def note(value):
    calls.append(value)


@task
def fail(value):
    calls.append(value)
    raise ValueError(value)


@pytest.fixture(autouse=True)
def _no_calls_yet():
    calls.clear()


def only_task():
    return DBTaskResult.objects.get()


def ago(**length):
    return timezone.now() - timedelta(**length)


def test_tasks_run_once_each_and_in_order():
    note.enqueue("a")
    note.enqueue(value="b")
    assert [queue.run_next("w") for _ in range(3)] == [True, True, False]
    assert calls == ["a", "b"]
    assert DBTaskResult.objects.successful().count() == 2


def test_a_failing_task_waits_longer_each_time_and_is_given_up():
    fail.enqueue("a patient's name")
    waits = []
    while queue.run_next("w") and only_task().status == "READY":
        assert not queue.run_next("w")
        waits.append(round((only_task().run_after - only_task().started_at).total_seconds() / 5) * 5)
        DBTaskResult.objects.update(run_after=timezone.now())
    assert waits == [10, 30, 90, 270]
    assert (only_task().status, only_task().traceback, len(calls)) == ("FAILED", "ValueError", 5)


def test_a_task_that_no_longer_exists_does_not_stop_the_worker():
    note.enqueue("a")
    DBTaskResult.objects.update(task_path="negotiation.gone")
    assert queue.run_next("w")
    assert "ImportError" in only_task().traceback


def claimed_by(worker):
    note.enqueue("a")
    queue.beat(worker)
    only_task().claim(worker)


def test_a_living_workers_task_is_left_alone_however_long_it_takes():
    claimed_by("slow")
    DBTaskResult.objects.update(started_at=ago(hours=1))
    queue.take_up_abandoned("other")
    assert not queue.run_next("other")


def test_a_silent_workers_task_is_taken_up():
    claimed_by("dead")
    Heartbeat.objects.update(seen_at=ago(seconds=31))
    queue.take_up_abandoned("other")
    assert queue.run_next("other")
    assert (calls, only_task().worker_ids) == (["a"], ["dead", "other"])


def test_a_worker_takes_up_its_own_task_whose_end_it_could_not_record():
    claimed_by("w")
    queue.take_up_abandoned("w")
    assert queue.run_next("w")


def test_a_task_that_kills_every_worker_is_given_up():
    note.enqueue("a")
    for attempt in range(5):
        assert only_task().status == "READY"
        only_task().claim(f"dead {attempt}")
        queue.take_up_abandoned("other")
    assert only_task().status == "FAILED"


@task
def be_overtaken():
    queue.take_up_abandoned("other")
    only_task().claim("other")


def test_a_worker_taken_for_dead_does_not_close_the_next_attempt():
    be_overtaken.enqueue()
    queue.run_next("slow")
    assert (only_task().status, only_task().worker_ids) == ("RUNNING", ["slow", "other"])


def test_the_state_tells_whether_the_queue_moves():
    assert queue.state() == "no_worker"
    queue.beat("w")
    note.enqueue("a")
    assert queue.state() == "ok"
    DBTaskResult.objects.update(enqueued_at=ago(minutes=11))
    assert queue.state() == "stalled"
    DBTaskResult.objects.update(run_after=ago(minutes=-1))
    assert queue.state() == "ok"
    DBTaskResult.objects.update(status="RUNNING", started_at=ago(minutes=11))
    assert queue.state() == "stalled"


def test_only_tasks_that_finished_a_week_ago_are_forgotten():
    old, recent, waiting = (note.enqueue(value).id for value in "abc")
    queue.run_next("w"), queue.run_next("w")
    DBTaskResult.objects.filter(id=old).update(finished_at=ago(days=8))
    DBTaskResult.objects.update(enqueued_at=ago(days=9))
    queue.forget_finished()
    assert {str(row.id) for row in DBTaskResult.objects.all()} == {recent, waiting}


def test_periodic_work_runs_once_a_period_even_after_a_neighbour_fails(monkeypatch):
    def broken():
        raise ValueError

    monkeypatch.setattr(periodic, "PERIODIC_WORK", {broken: 60, lambda: calls.append("ran"): 60})
    periodic.run_due()
    periodic.run_due()
    assert calls == ["ran"]
    Counter.objects.update(expires_at=timezone.now())
    periodic.run_due()
    assert calls == ["ran", "ran"]


def test_all_the_periodic_work_runs_on_an_empty_installation(caplog):
    periodic.run_due()
    assert caplog.messages == []
    assert Counter.objects.count() == len(periodic.PERIODIC_WORK)
