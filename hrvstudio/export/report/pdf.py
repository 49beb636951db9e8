"""Writing a document as a PDF: pages, their headers and footers, and plots."""

from __future__ import annotations

import threading
from collections.abc import Iterator, Sequence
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
    PlotRow,
    SideBySide,
    Table,
    Values,
)
from hrvstudio.export.report.pdf_blocks import SMALL, words
from hrvstudio.export.report.pdf_plots import Pictures
from hrvstudio.export.report.plots import plot_style
from hrvstudio.version import DISCLAIMER, NAME, __version__

_PAGE_WIDTH, _PAGE_HEIGHT = A4
_MARGIN = 46.0
_WIDTH = _PAGE_WIDTH - 2 * _MARGIN
_HEIGHT = _PAGE_HEIGHT - 104
# ReportLab's fonts and matplotlib's settings are global.
_ONE_AT_A_TIME = threading.Lock()


def write_pdf(document: Document, file: BinaryIO, progress: Progress) -> None:
    with _ONE_AT_A_TIME, plot_style():
        _Pages(file, document, progress).write([*_story(document)])
    progress(1.0)


def _story(document: Document) -> Iterator[Any]:
    yield words(document.title, 17, ACCENT, bold=True)
    yield words(f"{document.subject_kind}: {document.subject}", 11, spaceAfter=10)
    blocks = document.blocks
    flowables = [_flowable(block, document) for block in blocks]
    # The last plots go with what follows them, so that the references never have a page to themselves.
    last_plots = max((place for place, block in enumerate(blocks) if isinstance(block, PlotRow)), default=None)
    kept_until = 0
    for place, block in enumerate(blocks):
        stop = place + 1
        if isinstance(block, Heading):
            while stop < len(blocks) and isinstance(blocks[stop - 1], Heading | Paragraph):
                stop += 1
        elif place == last_plots:
            stop = len(blocks)
        # A part's heading shares the room of its chapter's, which would otherwise be left behind alone.
        if (stop > place + 1 or isinstance(block, Values)) and not (isinstance(block, Heading) and place < kept_until):
            yield _Room(
                flowables[place:stop], otherwise=250.0 - 50 * block.level if isinstance(block, Heading) else 0.0
            )
        if isinstance(block, Heading):
            kept_until = stop
        yield flowables[place]


def _flowable(block: Block, document: Document) -> Any:
    match block:
        case Heading():
            heading = pdf_blocks.heading(block, _WIDTH)
            heading.outline_entry = block
            return heading
        case Paragraph():
            return pdf_blocks.paragraph(block)
        case Notice():
            return pdf_blocks.notice(block, _WIDTH)
        case Facts():
            return pdf_blocks.facts(block, _WIDTH)
        case Values():
            return pdf_blocks.values(block, _WIDTH)
        case Table():
            return pdf_blocks.table(block, _WIDTH)
        case SideBySide():
            return pdf_blocks.side_by_side(block, _WIDTH)
        case PlotRow():
            return Pictures(block, document.start_of_day_s)
    assert_never(block)


class _Room(platypus.CondPageBreak):  # type: ignore[misc]
    """Starts a new page unless the flowables that follow fit on this one. If they are long, `otherwise` must fit."""

    def __init__(self, flowables: Sequence[Any], otherwise: float) -> None:
        super().__init__(otherwise)
        self._flowables = flowables

    def wrap(self, width: float, room: float) -> Any:
        needed = 0.0
        for each in self._flowables:
            needed += each.getSpaceBefore() + each.wrap(width, _HEIGHT)[1] + each.getSpaceAfter()
            if needed > 0.6 * _HEIGHT:
                break
        else:
            self.height = needed - self._flowables[-1].getSpaceAfter()
        return super().wrap(width, room)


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
        frame = platypus.Frame(_MARGIN, 50, _WIDTH, _HEIGHT, 0, 0, 0, 0)
        self.addPageTemplates(platypus.PageTemplate(frames=[frame], onPageEnd=self._decorate))
        self._document = document
        self._progress = progress
        self._story: list[Any] = []
        self._length = 1
        self._fraction = 0.0
        self._headings: list[str] = []
        self._headings_at_top: list[str] = []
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
            self._headings = [*self._headings[: heading.level - 1], heading.text]
            self.canv.addOutlineEntry(_printable(heading.text), key, len(self._headings) - 1)
        if self._is_page_empty and isinstance(flowable, platypus.Table | platypus.Paragraph | Pictures):
            self._headings_at_top, self._is_page_empty = self._headings, False
        self._fraction = max(self._fraction, 0.99 * (1 - len(self._story) / self._length))
        self._progress(self._fraction)

    def _decorate(self, canvas: Any, _: object) -> None:
        document, top = self._document, _PAGE_HEIGHT - 38
        running = [NAME] if self.page == 1 else [NAME, document.subject, *self._headings_at_top]
        self._write_line(fonts.shortened(" · ".join(running), SMALL, _WIDTH - 90), top)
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
