"""`HRVSTUDIO_TEST_KILLS=200 pytest tests/safety/test_killing.py -s` is the long run."""

import os
import random
import sqlite3
import time
from collections import Counter
from contextlib import closing

import numpy as np

from hrvstudio.review import open_review
from tests.safety import children, editor

KILLS = int(os.environ.get("HRVSTUDIO_TEST_KILLS", "6"))


def kill_while_editing(path, seed, until):
    """The last state that the editor said was done."""
    with children.start("from tests.safety.editor import main; main()", path, seed) as process:
        try:
            first = process.stdout.readline()
            until()
            assert process.poll() is None, process.stderr.read()
        finally:
            process.kill()
        return (first + process.stdout.read()).splitlines()[-1]


def test_a_killed_editor_leaves_a_review_with_every_step_that_was_done(tmp_path):
    path, chance, seen = tmp_path / "day.npy", random.Random(0), Counter()
    np.save(path, np.random.default_rng(0).normal(800, 30, 100_000).round())
    saved, journal = tmp_path / "day.npy.hrvreview", tmp_path / "day.npy.hrvreview-journal"

    def a_random_moment():
        time.sleep(chance.uniform(0, 0.25))

    def the_first_save():
        deadline_s = time.monotonic() + 30
        while not saved.exists() and time.monotonic() < deadline_s:
            time.sleep(0.0002)
        time.sleep(chance.uniform(0, 0.004))

    for kill in range(KILLS):
        if creating := kill % 4 == 0:
            saved.unlink(missing_ok=True)
            journal.unlink(missing_ok=True)
        twin = open_review(path).in_memory()
        done = kill_while_editing(path, kill, the_first_save if creating else a_random_moment)
        seen["kills within a save"] += journal.exists()

        review = open_review(path)
        seen["kills before the file was whole"] += not review.history
        seen["steps done"] += int(done.split()[0]) - len(twin.history)
        while len(twin.history) < int(done.split()[0]):
            editor.take_step(twin, kill)
        assert editor.digest(twin) == done
        if len(review.history) > len(twin.history):  # saved, and killed before it could say so
            editor.take_step(twin, kill)
        assert editor.digest(review) == editor.digest(twin)
        with closing(sqlite3.connect(saved)) as database:
            assert database.execute("PRAGMA integrity_check").fetchall() == [("ok",)]
    print(f"\n{KILLS} kills, nothing lost: {dict(seen)}")
