"""Stepping through beats, and adding, moving and labelling them."""

from __future__ import annotations

from functools import partial

import numpy as np

from hrvstudio.gui.page import ReviewPage
from hrvstudio.gui.workspace import Workspace
from hrvstudio.model import BEAT_NAMES, BeatClass
from hrvstudio.review import edits

_LABEL_KEYS = {"N": "N", "S": "S", "V": "V", "F": "F", "/": "P", "Q": "Q"}
_NUDGE_WITHOUT_SIGNAL_S = 0.004


def install(page: ReviewPage) -> None:
    workspace, add = page.workspace, page.commands.add

    def has_beats() -> int:
        return len(workspace.snapshot.beats)

    def chosen() -> int:
        return len(workspace.selection.beat_times_s)

    for name, text, direction, abnormal, key in (
        ("next_beat", "&Next beat", 1, False, "Right"),
        ("previous_beat", "&Previous beat", -1, False, "Left"),
        ("next_abnormal", "Next beat that is not normal", 1, True, "Shift+Right"),
        ("previous_abnormal", "Previous beat that is not normal", -1, True, "Shift+Left"),
    ):
        add(name, "beats/step", text, partial(_step, workspace, direction, abnormal), key, when=has_beats)
    add(
        "select_beats",
        "edit/select",
        "Select the &beats in the range",
        partial(_select_in_ranges, workspace),
        "B",
        when=lambda: workspace.selection.ranges_s,
    )
    for label, key in _LABEL_KEYS.items():
        relabel = partial(_relabel, workspace, label)
        add(f"label_{label}", "beats/label", f"Label as {BEAT_NAMES[label].lower()}", relabel, key, when=chosen)
    others = page.commands.submenu("other_labels", "beats/label", "&Other labels", when=chosen)
    for label, name in BEAT_NAMES.items():
        if label not in _LABEL_KEYS:
            add(f"label_{label}", others, f"{name} ({label})", partial(_relabel, workspace, label))
    add("add_beat", "beats/change", "&Add a beat at the cursor", partial(_add, page, freely=False), "I", "Ins")
    if (strip := page.strip) is not None:
        add(
            "add_freely", "beats/change", "Add a beat e&xactly at the cursor", partial(_add, page, freely=True), "Alt+I"
        )
        snaps = add(
            "snap",
            "beats/change",
            "&Snap to the peak",
            lambda: strip.set_snapping(snaps.isChecked()),
            checked=strip.snaps,
        )
    for name, text, direction, key in (("nudge_earlier", "&earlier", -1, ","), ("nudge_later", "&later", 1, ".")):
        nudge = partial(_nudge, workspace, direction)
        add(name, "beats/change", f"Move the beat {text}", nudge, key, when=lambda: chosen() == 1)
    page.context_commands += [*(f"label_{label}" for label in _LABEL_KEYS), "other_labels", "add_beat", "select_beats"]


def _step(workspace: Workspace, direction: int, abnormal: bool) -> None:
    beats = workspace.snapshot.beats
    times_s = beats.times_s[beats.classes != BeatClass.NORMAL] if abnormal else beats.times_s
    # With no beat selected, one right under the cursor is the next in either direction.
    past_cursor = (direction > 0) == (workspace.selection.beat_s is not None)
    position = int(np.searchsorted(times_s, workspace.cursor_s, "right" if past_cursor else "left")) - (direction < 0)
    if 0 <= position < len(times_s):
        workspace.go_to_beat(float(times_s[position]))
    else:
        workspace.said.emit(f"There is no {'later' if direction > 0 else 'earlier'} such beat")


def _select_in_ranges(workspace: Workspace) -> None:
    beats = workspace.snapshot.beats
    workspace.select_beats(
        np.concatenate([beats.times_s[beats.between(*each)] for each in workspace.selection.ranges_s])
    )


def _relabel(workspace: Workspace, label: str) -> None:
    workspace.edit(lambda snapshot: edits.relabel_beats(snapshot, workspace.selection.beat_times_s, label))


def _add(page: ReviewPage, freely: bool) -> None:
    workspace, strip = page.workspace, page.strip
    time_s = workspace.cursor_s if freely or strip is None else strip.place_beat(workspace.cursor_s)
    if workspace.edit(lambda snapshot: edits.add_beat(snapshot, time_s)):
        workspace.go_to_beat(time_s)


def _nudge(workspace: Workspace, direction: int) -> None:
    """By one sample of the first channel."""
    channels, time_s = workspace.recording.channels, float(workspace.selection.beat_times_s[0])
    to_s = time_s + direction * (1 / channels[0].rate_hz if channels else _NUDGE_WITHOUT_SIGNAL_S)
    if workspace.edit(lambda snapshot: edits.move_beat(snapshot, time_s, to_s)):
        workspace.go_to_beat(to_s)
