"""Dragging out a range or a box, and dragging the ends of what is selected."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter

from hrvstudio.gui import theme
from hrvstudio.gui.timeline.lane import GRIP, Drag, Lane
from hrvstudio.gui.workspace import Workspace
from hrvstudio.model import FloatArray, Span, SpanKind
from hrvstudio.review import edits


def select_or_resize(lane: Lane, position: QPointF) -> Drag:
    workspace, selection = lane.workspace, lane.workspace.selection
    anchor_s, pointer = lane.time_at(position.x()), Qt.CursorShape.CrossCursor
    span = None
    if len(selection.ranges_s) == 1 and not any(each.kind is SpanKind.GAP for each in selection.spans):
        held_s, other_s = sorted(selection.ranges_s[0], key=lambda time_s: abs(time_s - anchor_s))
        if abs(lane.x_of(held_s) - position.x()) <= GRIP:
            anchor_s, pointer = other_s, Qt.CursorShape.SizeHorCursor
            span = selection.spans[0] if selection.spans else None

    def move(to: QPointF) -> None:
        workspace.select_range(anchor_s, min(max(lane.time_at(to.x()), lane.range_s[0]), lane.range_s[1]))

    def finish(to: QPointF) -> None:
        move(to)
        if span is not None:
            _resize(lane, span, anchor_s)

    return Drag(move, finish, pointer)


def choose_beats(workspace: Workspace, times_s: FloatArray, modifiers: Qt.KeyboardModifier) -> None:
    """Select beats, with Ctrl besides those selected already, and show the first of them."""
    adding = bool(modifiers & Qt.KeyboardModifier.ControlModifier)
    workspace.select_beats(np.concatenate((workspace.selection.beat_times_s, times_s)) if adding else times_s)
    if len(times_s):
        workspace.move_cursor(float(times_s[0]))


def select_by_box(
    lane: Lane, corner: QPointF, modifiers: Qt.KeyboardModifier, beats_in: Callable[[QRectF], FloatArray]
) -> Drag:
    box = QRectF(corner, corner)

    def paint(painter: QPainter) -> None:
        painter.setPen(QColor(theme.current().accent))
        painter.setBrush(theme.faded(theme.current().accent, 0.12))
        painter.drawRect(box.normalized())

    def move(to: QPointF) -> None:
        if paint not in lane.overlays:
            lane.overlays.append(paint)
        box.setBottomRight(to)
        lane.update()

    def finish(to: QPointF) -> None:
        move(to)
        lane.overlays.remove(paint)
        choose_beats(lane.workspace, beats_in(box.normalized()), modifiers)

    return Drag(move, finish, Qt.CursorShape.CrossCursor)


def _resize(lane: Lane, span: Span, anchor_s: float) -> None:
    workspace = lane.workspace
    if workspace.selection.range_s is not None:
        # The end that was not held keeps its exact time, which a selection would round.
        moved_s = max(workspace.selection.range_s, key=lambda time_s: abs(time_s - anchor_s))
        changed = replace(span, start_s=min(anchor_s, moved_s), end_s=max(anchor_s, moved_s))
        if edit := workspace.edit(lambda snapshot: edits.change_span(snapshot, span, changed)):
            span = edit.added_spans[-1]
    workspace.select_spans([span])
