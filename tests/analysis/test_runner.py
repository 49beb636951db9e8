import contextlib
import threading
import time

from hrvstudio.analysis.outcome import Task
from hrvstudio.analysis.runner import Job
from hrvstudio.plugin import Plugin, Result
from tests.helpers import make_segment


def task(name, run=lambda segment, parameters, progress: Result()):
    return Task(Plugin(name=name, title=name, run=run), make_segment([1, 1]), {})


def test_outcomes_come_once_in_the_order_of_their_tasks_and_a_failure_stops_nothing():
    last_began = threading.Event()
    tasks = [
        task("slow", lambda *_: last_began.wait(10) and Result()),
        task("broken", lambda *_: 1 / 0),
        task("last", lambda *_: last_began.set() or Result()),
    ]
    job = Job(tasks, threads=2)
    assert job.wait(20)
    assert [(each.plugin.name, bool(each.error)) for each in job.take()] == [
        ("slow", False),
        ("broken", True),
        ("last", False),
    ]
    assert (job.fraction, job.take()) == (1, [])


def test_cancelling_passes_a_plugins_except_clause_and_keeps_what_had_finished():
    began = threading.Event()

    def endless(segment, parameters, progress):
        while True:
            with contextlib.suppress(Exception):
                progress(0.5)
            began.set()
            time.sleep(0.001)

    job = Job([task("done"), task("endless", endless), task("waiting")], threads=1)
    assert began.wait(10)
    assert job.fraction == 0.5
    assert not job.wait(0.01)
    job.cancel()
    assert job.wait(10)
    assert [outcome.plugin.name for outcome in job.take()] == ["done"]


def test_a_job_of_no_tasks_is_done():
    job = Job([])
    assert (job.running, job.fraction) == (False, 1)
