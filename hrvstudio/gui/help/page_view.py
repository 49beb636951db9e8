"""One page of the manual, typeset."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from pathlib import Path

from PySide6.QtCore import QEvent, Qt, QUrl
from PySide6.QtGui import (
    QColor,
    QFontDatabase,
    QImage,
    QTextBlock,
    QTextCharFormat,
    QTextCursor,
    QTextDocument,
    QTextFormat,
    QTextFrameFormat,
    QTextLength,
    QTextTable,
)
from PySide6.QtWidgets import QTextBrowser, QTextEdit

from hrvstudio.gui import theme
from hrvstudio.gui.help.pages import Page, anchor_of

_PICTURE_WIDTH = 740
_MARKDOWN = QTextDocument.MarkdownFeature.MarkdownDialectGitHub | QTextDocument.MarkdownFeature.MarkdownNoHTML
_FULL_WIDTH = QTextLength(QTextLength.Type.PercentageLength, 100)


class PageView(QTextBrowser):
    """It follows no link by itself, and loads nothing but pictures from disk."""

    def __init__(self) -> None:
        super().__init__(openLinks=False)
        self.page: Page | None = None
        self.setAccessibleName("Page of the manual")
        font = self.font()
        font.setPointSizeF(font.pointSizeF() * 1.1)
        self.setFont(font)

    def show_page(self, page: Page, anchor: str = "") -> None:
        self.page = page
        self.setExtraSelections([])
        document = self.document()
        document.setLayoutEnabled(False)
        document.clear()
        document.setMarkdown(page.markdown, _MARKDOWN)
        document.setDocumentMargin(22)
        for block in _blocks(document):
            _style_block(block)
            _style_fragments(block)
        for frame in document.rootFrame().childFrames():
            if isinstance(frame, QTextTable):
                _style_table(frame)
        document.setLayoutEnabled(True)
        self.moveCursor(QTextCursor.MoveOperation.Start)
        headings = (block for block in _blocks(document) if block.blockFormat().headingLevel() > 1)
        self._scroll_to(next((block for block in headings if anchor_of(block.text()) == anchor), None))

    def mark(self, words: Sequence[str]) -> None:
        marks = []
        for word in words:
            found = QTextCursor(self.document())
            while not (found := self.document().find(word, found)).isNull():
                mark = QTextEdit.ExtraSelection()
                look = QTextCharFormat()
                look.setBackground(theme.faded("#f0b400", 0.4))
                mark.cursor, mark.format = found, look
                marks.append(mark)
        self.setExtraSelections(marks)

    def loadResource(self, kind: int, name: QUrl | str) -> QImage:
        """Scaled here, since Qt would scale it roughly as it draws."""
        folder = self.page.path.parent if self.page else Path()
        image, ratio = QImage(str(folder / QUrl(name).path())), self.devicePixelRatioF()
        if not image.isNull():
            width = round(min(image.width(), _PICTURE_WIDTH) * ratio)
            image = image.scaledToWidth(width, Qt.TransformationMode.SmoothTransformation)
            image.setDevicePixelRatio(ratio)
        return image

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.StyleChange and self.isVisible() and self.page is not None:
            position = self.verticalScrollBar().value()
            self.show_page(self.page)
            self.verticalScrollBar().setValue(position)

    def _scroll_to(self, block: QTextBlock | None) -> None:
        layout = self.document().documentLayout()
        layout.documentSize()  # lays out the rest, so that the scroll bar has its whole range
        self.verticalScrollBar().setValue(0 if block is None else round(layout.blockBoundingRect(block).top()) - 8)


def _blocks(document: QTextDocument) -> Iterator[QTextBlock]:
    block = document.begin()
    while block.isValid():
        yield block
        block = block.next()


def _style_block(block: QTextBlock) -> None:
    cursor, look = QTextCursor(block), block.blockFormat()
    if look.headingLevel():
        look.setTopMargin(20)
        look.setBottomMargin(6)
    elif look.hasProperty(QTextFormat.Property.BlockCodeLanguage):
        look.setBackground(QColor(theme.current().window))
        look.setNonBreakableLines(False)
    elif not cursor.currentTable():
        look.setBottomMargin(3 if block.textList() else 9)
        look.setTopMargin(3 if block.textList() else 9)
    cursor.setBlockFormat(look)


def _style_fragments(block: QTextBlock) -> None:
    for part in block.textFormats():
        look = QTextCharFormat(part.format)
        if look.isImageFormat():
            look.setProperty(QTextFormat.Property.ImageMaxWidth, _FULL_WIDTH)
        elif look.isAnchor():
            look.setForeground(QColor(theme.current().accent))
        elif look.fontFixedPitch() or block.blockFormat().hasProperty(QTextFormat.Property.BlockCodeLanguage):
            look.setFontFamilies([QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont).family()])
        else:
            continue
        cursor = QTextCursor(block)
        cursor.setPosition(block.position() + part.start)
        cursor.setPosition(block.position() + part.start + part.length, QTextCursor.MoveMode.KeepAnchor)
        cursor.setCharFormat(look)


def _style_table(table: QTextTable) -> None:
    look = table.format()
    look.setBorder(1)
    look.setBorderStyle(QTextFrameFormat.BorderStyle.BorderStyle_Solid)
    look.setBorderBrush(QColor(theme.current().border))
    look.setBorderCollapse(True)
    look.setCellSpacing(0)
    look.setCellPadding(5)
    look.setTopMargin(6)
    look.setBottomMargin(10)
    table.setFormat(look)
    for column in range(table.columns()):
        cell = table.cellAt(0, column)
        heading = cell.format()
        heading.setBackground(QColor(theme.current().window))
        cell.setFormat(heading)
