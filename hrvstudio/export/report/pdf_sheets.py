"""Flowables with a geometry of their own: ECG paper, and the first page."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from reportlab import platypus
from reportlab.lib.enums import TA_CENTER, TA_LEFT
from reportlab.lib.units import mm

from hrvstudio.export.report.document import ECG_GRID, INK, MUTED, EcgStrip, Label, Trace
from hrvstudio.export.report.pdf_blocks import BODY, SMALL, grid, words
from hrvstudio.export.report.pdf_plots import Pictures

_LABEL_SIZE, _LABEL_WIDTH = 6.5, 200.0


def ecg_strip(block: EcgStrip, width: float) -> Any:
    lines = [words(block.title, BODY, bold=True), _Paper(block), words(block.scale, SMALL, MUTED)]
    return grid([[lines]], [width], spaceAfter=11)


class _Paper(platypus.Flowable):  # type: ignore[misc]
    spaceBefore = spaceAfter = 2

    def __init__(self, strip: EcgStrip) -> None:
        super().__init__()
        self._strip = strip
        self.width, self.height = strip.width_mm * mm, strip.height_mm * mm

    def draw(self) -> None:
        strip, canvas = self._strip, self.canv
        for step_mm, color, weight in ECG_GRID:
            canvas.setStrokeColor(color)
            canvas.setLineWidth(weight)
            canvas.grid(
                *([at * mm for at in range(0, size + 1, step_mm)] for size in (strip.width_mm, strip.height_mm))
            )
        canvas.setStrokeColor(INK)
        canvas.setLineWidth(0.6)
        canvas.setLineJoin(1)
        for trace in strip.traces:
            self._draw_trace(trace)
        for label in strip.labels:
            self._write(label)

    def _draw_trace(self, trace: Trace) -> None:
        steps = [f"{x * mm:.2f} {self.height - y * mm:.2f} {'l' if joined else 'm'}" for x, y, joined in trace.points()]
        if steps:
            self.canv.addLiteral("\n".join([*steps, "S"]))

    def _write(self, label: Label) -> None:
        line = words(label.text, _LABEL_SIZE, label.color, alignment=TA_CENTER if label.centred else TA_LEFT)
        below_baseline = line.wrap(_LABEL_WIDTH, self.height)[1] - _LABEL_SIZE
        left = label.x_mm * mm - (_LABEL_WIDTH / 2 if label.centred else 0)
        line.drawOn(self.canv, left, self.height - label.y_mm * mm - below_baseline)


class FirstPage(platypus.Flowable):  # type: ignore[misc]
    """Exactly one page. Its plot takes the room that is left; if there is too little, everything shrinks."""

    def __init__(self, flowables: Sequence[Any]) -> None:
        super().__init__()
        self._flowables = flowables
        self._heights: list[float] = []

    def wrap(self, width: float, room: float) -> Any:
        spaces = sum(each.getSpaceBefore() + each.getSpaceAfter() for each in self._flowables)
        heights = {each: each.wrap(width, 1e6)[1] for each in self._flowables if not isinstance(each, Pictures)}
        left = room - spaces - sum(heights.values())
        self._heights = [heights[each] if each in heights else each.fill(width, left) for each in self._flowables]
        self._needed = spaces + sum(self._heights)
        self.width, self.height = width, room
        return width, room

    def draw(self) -> None:
        scale = min(self.height / self._needed, 1.0)
        self.canv.translate(self.width * (1 - scale) / 2, 0)
        self.canv.scale(scale, scale)
        y = self.height / scale
        for each, height in zip(self._flowables, self._heights, strict=True):
            y -= each.getSpaceBefore() + height
            each.drawOn(self.canv, 0, y)
            y -= each.getSpaceAfter()
