"""numba's workqueue layer, which macOS gets, ends the process if two threads enter parallel code."""

import os

from tests.safety import children


def test_all_analyses_at_once_in_a_new_process_give_the_numbers_that_each_gives_alone():
    code = """
        import hrvstudio
        from hrvstudio.analysis.outcome import Task
        from hrvstudio.analysis.runner import Job
        segment = hrvstudio.open_demo().segment(0, 1200)
        tasks = [Task(plugin, segment, plugin.resolve({})) for plugin in hrvstudio.analyses().values()]
        job = Job(2 * tasks, threads=2 * len(tasks))
        job.wait()
        at_once, alone = job.take(), [task.run() for task in tasks]
        errors = [outcome.error for outcome in at_once if outcome.error]
        assert len(alone) >= 8 and not errors, errors
        assert [outcome.features for outcome in at_once] == 2 * [outcome.features for outcome in alone]
    """
    status, _, err = children.run(code, env=os.environ | {"NUMBA_THREADING_LAYER": "workqueue"})
    assert (status, err) == (0, ""), err
