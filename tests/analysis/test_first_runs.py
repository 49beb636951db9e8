import threading
import time

import hrvstudio
from hrvstudio.analysis.outcome import Task
from hrvstudio.analysis.runner import Job
from hrvstudio.plugin import Plugin, Result


def test_first_runs_start_one_at_a_time_and_then_go_on_together():
    importing, together = threading.Lock(), threading.Barrier(3)

    def run(segment, parameters, progress):
        assert importing.acquire(blocking=False)
        time.sleep(0.02)
        importing.release()
        progress(0.1)
        together.wait(60)
        return Result()

    segment = hrvstudio.open_demo().segment(0, 60)
    job = Job([Task(Plugin(name=f"first{number}", title="First", run=run), segment, {}) for number in range(3)], 3)
    job.wait()
    assert [outcome.error for outcome in job.take()] == [""] * 3
