"""The report's pages, one under another. Only those in sight are drawn, in the background."""

from __future__ import annotations

import math

from PySide6.QtCore import QRectF, Qt, Signal
from PySide6.QtGui import QColor, QImage, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QAbstractScrollArea, QFrame

from hrvstudio.errors import HrvStudioError
from hrvstudio.gui import theme
from hrvstudio.gui.background import Latest
from hrvstudio.gui.report.pages import Pages

_GAP = 14
_WIDEST_PAGE = 960


class Preview(QAbstractScrollArea):
    failed = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("Preview of the report")
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        self.setMinimumWidth(320)
        self.verticalScrollBar().setSingleStep(40)
        self.pages: Pages | None = None
        self.pictures: dict[int, QImage] = {}
        self._drawing = Latest(self)
        self._drawn: tuple[Pages, range, int] | None = None
        self._outdated = True

    @property
    def is_current(self) -> bool:
        return not self._outdated and self._drawn == self._wanted()

    def show_pages(self, pages: Pages) -> None:
        self.pages, self._outdated = pages, False
        self._arrange()

    def outdate(self) -> None:
        """Veil the pages until new ones come."""
        self._outdated = True
        self.viewport().update()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._arrange()

    def scrollContentsBy(self, dx: int, dy: int) -> None:
        self._draw()

    def paintEvent(self, event: QPaintEvent) -> None:
        look = theme.current()
        with QPainter(self.viewport()) as painter:
            painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
            painter.fillRect(event.rect(), QColor(look.border))
            for number in self._in_sight():
                painter.fillRect(self._box(number), Qt.GlobalColor.white)
                if number in self.pictures:
                    painter.drawImage(self._box(number), self.pictures[number])
            if self._outdated or (self._drawn and self._drawn[0] is not self.pages):
                # Faint, since the reviewer reads the pages while typing about them.
                painter.fillRect(event.rect(), theme.faded(look.border, 0.25))

    def _page_size(self) -> tuple[int, int]:
        width = min(self.viewport().width() - 2 * _GAP, _WIDEST_PAGE)
        return width, math.ceil(width * (self.pages.aspect if self.pages else math.sqrt(2)))

    def _box(self, number: int) -> QRectF:
        width, height = self._page_size()
        top = _GAP + number * (height + _GAP) - self.verticalScrollBar().value()
        return QRectF((self.viewport().width() - width) // 2, top, width, height)

    def _in_sight(self) -> range:
        """With the page before and the page after, so that scrolling finds them ready."""
        step, top = self._page_size()[1] + _GAP, self.verticalScrollBar().value()
        last = (top + self.viewport().height()) // step + 1
        return range(max(top // step - 1, 0), min(last + 1, self.pages.count if self.pages else 1))

    def _wanted(self) -> tuple[Pages, range, int] | None:
        width_pixels = round(self._page_size()[0] * self.devicePixelRatioF())
        return (self.pages, self._in_sight(), width_pixels) if self.pages else None

    def _arrange(self) -> None:
        bar, room = self.verticalScrollBar(), self.viewport().height()
        bar.setRange(0, (self.pages.count if self.pages else 0) * (self._page_size()[1] + _GAP) + _GAP - room)
        bar.setPageStep(room)
        self._draw()

    def _draw(self) -> None:
        self.viewport().update()
        wanted = self._wanted()
        if wanted is None or wanted == self._drawn or self._drawing.busy:
            return
        pages, numbers, width_pixels = wanted
        alike = self._drawn is not None and self._drawn[::2] == (pages, width_pixels)
        kept = {number: each for number, each in self.pictures.items() if alike and number in numbers}

        def done(pictures: dict[int, QImage]) -> None:
            self.pictures, self._drawn = kept | pictures, wanted
            self._draw()

        def failed(error: HrvStudioError) -> None:
            self.failed.emit(str(error))

        missing = [number for number in numbers if number not in kept]
        self._drawing.start(lambda: pages.pictures(missing, width_pixels), done, failed)
