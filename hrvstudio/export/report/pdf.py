"""Writing a document as a PDF: pages, their headers and footers, and plots."""

from __future__ import annotations

import logging
import threading
from collections.abc import Iterator
from typing import Any, BinaryIO, assert_never

from reportlab import platypus
from reportlab.lib.enums import TA_RIGHT
from reportlab.lib.pagesizes import A4

from hrvstudio.analysis.contract import Progress
from hrvstudio.export.report import fonts, pdf_blocks
from hrvstudio.export.report.document import (
    ACCENT,
    MUTED,
    RULE,
    WARNING,
    Block,
    Document,
    Facts,
    Heading,
    Notice,
    Paragraph,
    Plot,
    PlotRow,
    SideBySide,
    Table,
    Values,
)
from hrvstudio.export.report.pdf_blocks import BODY, GUTTER, SMALL, grid, words
from hrvstudio.export.report.pdf_renderer import render
from hrvstudio.export.report.plots import draw_plot, plot_style
from hrvstudio.version import DISCLAIMER, NAME, __version__

_log = logging.getLogger(__name__)

_PAGE_WIDTH, _PAGE_HEIGHT = A4
_MARGIN = 46.0
_WIDTH = _PAGE_WIDTH - 2 * _MARGIN
_AXES_HEIGHT, _TALL_AXES_HEIGHT = 112.0, 145.0
# The room that a heading needs under it, by level, so that it is not left at the foot of a page.
_ROOM_FOR_HEADING = {1: 300.0, 2: 125.0, 3: 40.0}
# ReportLab's fonts and matplotlib's settings are global.
_ONE_AT_A_TIME = threading.Lock()


def write_pdf(document: Document, file: BinaryIO, progress: Progress) -> None:
    with _ONE_AT_A_TIME, plot_style():
        story = [*_title(document)]
        for block in document.blocks:
            story += _flowables(block, document)
        _Pages(file, document, progress).write(story)
    progress(1.0)


def _title(document: Document) -> Iterator[Any]:
    yield words(document.title, 17, ACCENT, bold=True)
    yield words(f"Recording: {document.subject}", 11, spaceAfter=10)


def _flowables(block: Block, document: Document) -> list[Any]:
    match block:
        case Heading():
            heading = pdf_blocks.heading(block, _WIDTH)
            heading.outline_entry = block if block.level < 3 else None
            return [platypus.CondPageBreak(_ROOM_FOR_HEADING[block.level]), heading]
        case Paragraph():
            return [pdf_blocks.paragraph(block)]
        case Notice():
            return [pdf_blocks.notice(block, _WIDTH)]
        case Facts():
            return [pdf_blocks.facts(block, _WIDTH)]
        case Values():
            return [pdf_blocks.values(block, _WIDTH)]
        case Table():
            return [pdf_blocks.table(block, _WIDTH)]
        case SideBySide():
            return [pdf_blocks.side_by_side(block, _WIDTH)]
        case PlotRow():
            return [_plot_row(block, document.start_of_day_s)]
    assert_never(block)


def _plot_row(block: PlotRow, start_of_day_s: float | None) -> Any:
    figures = [plot.figure for plot in block.plots]
    is_tall = any(plot.strips or plot.figure.square or len(plot.figure.y.ticks) > 7 for plot in block.plots)
    width = (_WIDTH - GUTTER) / 2 if len(figures) > 1 else _WIDTH
    rows = [
        [words(figure.title, BODY, bold=True) for figure in figures],
        [_Picture(plot, width, _TALL_AXES_HEIGHT if is_tall else _AXES_HEIGHT, start_of_day_s) for plot in block.plots],
        [words(figure.caption, SMALL, MUTED) for figure in figures],
    ]
    if len(figures) == 1:
        return grid(rows, [width], padding=1, splitByRow=0, spaceAfter=9)
    rows = [[left, "", right] for left, right in rows]
    return grid(rows, [width, GUTTER, width], padding=1, splitByRow=0, spaceAfter=9)


class _Picture(platypus.Flowable):  # type: ignore[misc]
    """A plot that is made when its page is laid out and forgotten once drawn, so long reports stay small."""

    def __init__(self, plot: Plot, width: float, axes_height: float, start_of_day_s: float | None) -> None:
        super().__init__()
        self._arguments = (plot, width, axes_height, start_of_day_s)
        self._drawing: Any = None
        self._apology: Any = None

    def wrap(self, width: float, height: float) -> Any:
        if self._drawing is None and self._apology is None:
            try:
                self._drawing = draw_plot(*self._arguments)
            except (ValueError, TypeError, ArithmeticError) as error:
                _log.debug("a figure could not be drawn", exc_info=True)
                self._apology = words(f"This figure could not be drawn: {error}", SMALL, WARNING)
        return self._apology.wrap(width, height) if self._apology else tuple(self._drawing.bbox.size)

    def draw(self) -> None:
        if self._apology:
            self._apology.drawOn(self.canv, 0, 0)
        else:
            render(self._drawing, self.canv)
            self._drawing = None


class _Pages(platypus.BaseDocTemplate):  # type: ignore[misc]
    def __init__(self, file: BinaryIO, document: Document, progress: Progress) -> None:
        super().__init__(
            file,
            pagesize=A4,
            title=_printable(f"{document.title}: {document.subject}"),
            author="",
            subject=DISCLAIMER,
            creator=f"{NAME} {__version__}",
            lang="en",
            initialFontName=fonts.main_font(),
        )
        frame = platypus.Frame(_MARGIN, 50, _WIDTH, _PAGE_HEIGHT - 104, 0, 0, 0, 0)
        self.addPageTemplates(platypus.PageTemplate(frames=[frame], onPageEnd=self._decorate))
        self._document = document
        self._progress = progress
        self._story: list[Any] = []
        self._length = 1
        self._fraction = 0.0
        self._chapter = ""
        self._chapter_at_top = ""
        self._is_page_empty = True
        self._bookmarks = 0

    def write(self, story: list[Any]) -> None:
        self._story, self._length = story, len(story)
        self._doSave = False
        self.build(story)
        # Page numbers are forms, filled in now that the last is known.
        for page in range(1, self.page + 1):
            self.canv.beginForm(f"page{page}")
            self._write_line(f"Page {page} of {self.page}", 28, alignment=TA_RIGHT)
            self.canv.endForm()
        self.canv.save()

    def afterFlowable(self, flowable: Any) -> None:
        if heading := getattr(flowable, "outline_entry", None):
            self._bookmarks += 1
            key = f"heading{self._bookmarks}"
            self.canv.bookmarkHorizontalAbsolute(key, self.frame._y + 50)
            self._chapter = heading.text if heading.level == 1 else self._chapter
            self.canv.addOutlineEntry(_printable(heading.text), key, heading.level - 1 if self._chapter else 0)
        if self._is_page_empty and isinstance(flowable, platypus.Table | platypus.Paragraph):
            self._chapter_at_top, self._is_page_empty = self._chapter, False
        self._fraction = max(self._fraction, 0.99 * (1 - len(self._story) / self._length))
        self._progress(self._fraction)

    def _decorate(self, canvas: Any, _: object) -> None:
        document, top = self._document, _PAGE_HEIGHT - 38
        running = [NAME] if self.page == 1 else [NAME, document.subject, self._chapter_at_top]
        self._write_line(fonts.shortened(" · ".join(filter(None, running)), SMALL, _WIDTH - 90), top)
        if document.mark:
            self._write_line(document.mark, top - 1, 10, WARNING, bold=True, alignment=TA_RIGHT)
        self._write_line(f"{NAME} {__version__} · {DISCLAIMER}", 28)
        canvas.doForm(f"page{self.page}")
        canvas.setStrokeColor(RULE)
        canvas.setLineWidth(0.5)
        for y in (top - 3, 41):
            canvas.line(_MARGIN, y, _MARGIN + _WIDTH, y)
        self._is_page_empty = True

    def _write_line(self, text: str, y: float, size: float = SMALL, color: str = MUTED, **style: Any) -> None:
        line = words(text, size, color, **style)
        line.wrap(_WIDTH, 20)
        line.drawOn(self.canv, _MARGIN, y)


def _printable(text: str) -> str:
    """A file name that is not valid in the system's encoding holds surrogates, which no PDF string can."""
    return text.encode("utf-8", "backslashreplace").decode()
