"""Writing a document as a PDF: pages, their headers and footers, and plots."""

from __future__ import annotations

import threading
from collections.abc import Iterator, Sequence
from typing import Any, BinaryIO, assert_never

from reportlab import platypus
from reportlab.lib.enums import TA_RIGHT
from reportlab.lib.pagesizes import A4, LETTER
from reportlab.pdfbase import pdfdoc

from hrvstudio.analysis.contract import Progress
from hrvstudio.export.report import fonts, pdf_blocks
from hrvstudio.export.report.document import (
    ACCENT,
    MUTED,
    RULE,
    WARNING,
    Block,
    Document,
    EcgStrip,
    Facts,
    Heading,
    Notice,
    PageBreak,
    Paragraph,
    PlotRow,
    SideBySide,
    Signature,
    Table,
    Values,
)
from hrvstudio.export.report.pdf_blocks import SMALL, words
from hrvstudio.export.report.pdf_plots import Pictures
from hrvstudio.export.report.pdf_sheets import FirstPage, ecg_strip
from hrvstudio.export.report.plots import plot_style
from hrvstudio.version import DISCLAIMER, NAME, __version__

_PAPERS = {"A4": A4, "Letter": LETTER}
_MARGIN = 46.0
# ReportLab's fonts and matplotlib's settings are global.
_ONE_AT_A_TIME = threading.Lock()


def write_pdf(document: Document, file: BinaryIO, progress: Progress) -> None:
    with _ONE_AT_A_TIME, plot_style():
        _Pages(file, document, progress).write([*_story(document)])
    progress(1.0)


def _frame_size(document: Document) -> tuple[float, float]:
    width, height = _PAPERS[document.paper]
    return width - 2 * _MARGIN, height - 104


def _story(document: Document) -> Iterator[Any]:
    opening = [
        words(document.title, 17, ACCENT, bold=True),
        words(f"{document.subject_kind}: {document.subject}", 11, spaceAfter=10),
    ]
    blocks = list(document.blocks)
    if PageBreak(fit=True) in blocks:
        end = blocks.index(PageBreak(fit=True))
        opening = [FirstPage([*opening, *(_flowable(block, document) for block in blocks[:end])])]
        opening[0].outline_entry = Heading("Summary", 1)
        blocks = blocks[end + 1 :]
    yield from opening
    yield from _flowing(blocks, document)


def _flowing(blocks: Sequence[Block], document: Document) -> Iterator[Any]:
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
            otherwise = 250.0 - 50 * block.level if isinstance(block, Heading) else 0.0
            yield _Room(flowables[place:stop], otherwise, _frame_size(document)[1])
        if isinstance(block, Heading):
            kept_until = stop
        yield flowables[place]


def _flowable(block: Block, document: Document) -> Any:
    width, _ = _frame_size(document)
    match block:
        case Heading():
            heading = pdf_blocks.heading(block, width)
            heading.outline_entry = block
            return heading
        case Paragraph():
            return pdf_blocks.paragraph(block)
        case Notice():
            return pdf_blocks.notice(block, width)
        case Facts():
            return pdf_blocks.facts(block, width)
        case Values():
            return pdf_blocks.values(block, width)
        case Table():
            return pdf_blocks.table(block, width)
        case SideBySide():
            return pdf_blocks.side_by_side(block, width)
        case PlotRow():
            return Pictures(block, document.start_of_day_s)
        case EcgStrip():
            return ecg_strip(block, width)
        case Signature():
            return pdf_blocks.signature(block, width)
        case PageBreak():
            return platypus.PageBreak()
    assert_never(block)


class _Room(platypus.CondPageBreak):  # type: ignore[misc]
    """Starts a new page unless the flowables that follow fit on this one. If they are long, `otherwise` must fit."""

    def __init__(self, flowables: Sequence[Any], otherwise: float, page_height: float) -> None:
        super().__init__(otherwise)
        self._flowables, self._page_height = flowables, page_height

    def wrap(self, width: float, room: float) -> Any:
        needed = 0.0
        for each in self._flowables:
            needed += each.getSpaceBefore() + each.wrap(width, self._page_height)[1] + each.getSpaceAfter()
            if needed > 0.6 * self._page_height:
                break
        else:
            self.height = needed - self._flowables[-1].getSpaceAfter()
        return super().wrap(width, room)


class _Pages(platypus.BaseDocTemplate):  # type: ignore[misc]
    def __init__(self, file: BinaryIO, document: Document, progress: Progress) -> None:
        super().__init__(
            file,
            pagesize=_PAPERS[document.paper],
            title=_printable(f"{document.title}: {document.subject}"),
            author="",
            subject=DISCLAIMER,
            creator=f"{NAME} {__version__}",
            lang="en",
            initialFontName=fonts.main_font(),
        )
        self._width, height = _frame_size(document)
        frame = platypus.Frame(_MARGIN, 50, self._width, height, 0, 0, 0, 0)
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
        if self._document.anonymous:
            self.canv._doc.info = _UndatedInfo(self.canv._doc.info)
        self.canv.save()

    def afterFlowable(self, flowable: Any) -> None:
        if heading := getattr(flowable, "outline_entry", None):
            self._bookmarks += 1
            key = f"heading{self._bookmarks}"
            self.canv.bookmarkHorizontalAbsolute(key, self.frame._y + max(50, getattr(flowable, "height", 0)))
            self._headings = [*self._headings[: heading.level - 1], heading.text]
            self.canv.addOutlineEntry(_printable(heading.text), key, len(self._headings) - 1)
        if self._is_page_empty and isinstance(flowable, platypus.Table | platypus.Paragraph | Pictures):
            self._headings_at_top, self._is_page_empty = self._headings, False
        self._fraction = max(self._fraction, 0.99 * (1 - len(self._story) / self._length))
        self._progress(self._fraction)

    def _decorate(self, canvas: Any, _: object) -> None:
        document, top = self._document, self.pagesize[1] - 38
        running = [NAME] if self.page == 1 else [NAME, document.subject, *self._headings_at_top]
        self._write_line(fonts.shortened(" · ".join(running), SMALL, self._width - 90), top)
        if document.mark:
            self._write_line(document.mark, top - 1, 10, WARNING, bold=True, alignment=TA_RIGHT)
        self._write_line(f"{NAME} {__version__} · {DISCLAIMER}", 28)
        canvas.doForm(f"page{self.page}")
        canvas.setStrokeColor(RULE)
        canvas.setLineWidth(0.5)
        for y in (top - 3, 41):
            canvas.line(_MARGIN, y, _MARGIN + self._width, y)
        self._is_page_empty = True

    def _write_line(self, text: str, y: float, size: float = SMALL, color: str = MUTED, **style: Any) -> None:
        line = words(text, size, color, **style)
        line.wrap(self._width, 20)
        line.drawOn(self.canv, _MARGIN, y)


class _UndatedInfo(pdfdoc.PDFInfo):  # type: ignore[misc]
    """ReportLab has no setting that leaves the time of writing out of a file's properties."""

    def __init__(self, info: Any) -> None:
        self.__dict__ = dict(vars(info))

    def format(self, document: Any) -> Any:
        entries = {"Title": self.title, "Subject": self.subject, "Creator": self.creator}
        return pdfdoc.PDFDictionary({key: pdfdoc.PDFString(value) for key, value in entries.items()}).format(document)


def _printable(text: str) -> str:
    """A file name that is not valid in the system's encoding holds surrogates, which no PDF string can."""
    return text.encode("utf-8", "backslashreplace").decode()
