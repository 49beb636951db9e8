"""Whole random walks, with what must hold at their end."""

import numpy as np

from hrvstudio.review.preparing import awaits_detection


def walk_recording(walker, actions, faults):
    """From the recording that the seed chooses."""
    user = walker.user
    user.window.open_path(walker.recordings[walker.seed % len(walker.recordings)])
    user.wait_until(lambda: not user.busy)
    walker.walk(actions, faults)
    walker.settle()
    if user.page is not None:
        user.window.show_recording()
        _check_nothing_is_lost(walker)
    assert not faults, walker.story(faults[0])


def walk_study(walker, actions, faults):
    user, cohort = walker.user, walker.folder / "cohort"
    user.set_up_study(cohort, cohort / "clinical.csv")
    user.choose(user.window.study.setup.outcome.outcome, "stroke")
    assert user.run_study() is not None, user.window.study.banner.message.text()
    walker.walk(actions, faults)
    walker.settle()
    assert not faults, walker.story(faults[0])


def _check_nothing_is_lost(walker):
    user = walker.user
    if awaits_detection(user.review):
        return  # its detection was cancelled, and would run on opening
    shown, page = user.workspace.snapshot, user.page
    if user.review.path is not None:
        page.reopen_wanted.emit()
        user.wait_until(lambda: not user.busy)
        assert user.page is not page, walker.story(f"It does not open again: {user.banner}")
        change = f"{shown.recording.files} at step {shown.revision}, now {user.review.path}: {user.banner}"
        steps = [step.edit.description for step in user.review.history[max(shown.revision - 2, 0) :]]
        assert _same(user.review, shown), walker.story(f"Opened again, it is not what was on screen: {change} {steps}")
    edit_count = user.review.edit_count
    for command, expected in (("undo", user.review.recording), ("redo", shown)):
        for _ in range(edit_count):
            user.page.commands[command].trigger()
        assert _same(user.review, expected), walker.story(f"To {command} everything does not give what it should")


def _same(one, other):
    return (
        np.array_equal(one.beats.times_s, other.beats.times_s)
        and np.array_equal(one.beats.labels, other.beats.labels)
        and list(one.spans) == list(other.spans)
    )
