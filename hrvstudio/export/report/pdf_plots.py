"""A row of plots, with titles and captions, as a ReportLab flowable."""

from __future__ import annotations

import logging
from typing import Any

from reportlab import platypus

from hrvstudio.export.report.document import MUTED, WARNING, Plot, PlotRow
from hrvstudio.export.report.pdf_blocks import BODY, GUTTER, SMALL, grid, words
from hrvstudio.export.report.pdf_renderer import render
from hrvstudio.export.report.plots import draw_plot

_log = logging.getLogger(__name__)

_LEAST_FILLING, _MOST_FILLING = 85.0, 220.0
_MOST_SHRINKAGE = 0.25


class Pictures(platypus.Flowable):  # type: ignore[misc]
    """Made when its page is laid out and forgotten once drawn, so that a long report takes little memory."""

    spaceAfter = 9

    def __init__(self, block: PlotRow, start_of_day_s: float | None) -> None:
        super().__init__()
        self._plots, self._axes_height = block.plots, block.axes_height
        self._start_of_day_s = start_of_day_s
        self._tables: dict[float, Any] = {}
        self._chosen: Any = None

    def wrap(self, width: float, room: float) -> Any:
        """Plots give up a little height rather than leave the foot of a page empty."""
        axes_height = self._axes_height
        excess = self._choose(width, axes_height)[1] - room
        if 0 < excess <= _MOST_SHRINKAGE * axes_height:
            axes_height -= excess + 1
        return self._choose(width, axes_height)

    def fill(self, width: float, room: float) -> float:
        """Take as nearly this height as leaves the plots readable, and return the height taken."""
        around = self._choose(width, self._axes_height)[1] - self._axes_height
        return float(self._choose(width, min(max(room - around - 1, _LEAST_FILLING), _MOST_FILLING))[1])

    def draw(self) -> None:
        self._chosen.drawOn(self.canv, 0, 0)
        self._tables, self._chosen = {}, None

    def _choose(self, width: float, axes_height: float) -> Any:
        if axes_height not in self._tables:
            each = (width + GUTTER) / len(self._plots) - GUTTER
            rows = [
                [words(plot.figure.title, BODY, bold=True) for plot in self._plots],
                [self._picture(plot, each, axes_height) for plot in self._plots],
                [words(plot.figure.caption, SMALL, MUTED) for plot in self._plots],
            ]
            rows = [[cell for content in row for cell in (content, "")][:-1] for row in rows]
            self._tables[axes_height] = grid(rows, ([each, GUTTER] * len(self._plots))[:-1], padding=1)
        self._chosen = self._tables[axes_height]
        return self._chosen.wrap(width, 1e6)

    def _picture(self, plot: Plot, width: float, axes_height: float) -> Any:
        try:
            return _Picture(draw_plot(plot, width, axes_height, self._start_of_day_s))
        except (ValueError, TypeError, ArithmeticError) as error:
            _log.debug("a figure could not be drawn", exc_info=True)
            return words(f"This figure could not be drawn: {error}", SMALL, WARNING)


class _Picture(platypus.Flowable):  # type: ignore[misc]
    def __init__(self, drawing: Any) -> None:
        super().__init__()
        self._drawing = drawing
        self.width, self.height = drawing.bbox.size

    def draw(self) -> None:
        render(self._drawing, self.canv)
