"""The templates as cards: some beats of each overlaid, with their median, count and labels."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import numpy as np
from PySide6.QtCore import QPoint, QRectF, Qt, Signal
from PySide6.QtGui import (
    QColor,
    QHideEvent,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QPen,
    QPixmap,
    QResizeEvent,
    QShowEvent,
)
from PySide6.QtWidgets import QFrame, QProgressBar, QWidget

from hrvstudio import text
from hrvstudio.gui import marks, theme, widgets
from hrvstudio.gui.commands import Commands
from hrvstudio.gui.groups.pager import Pager, PagerBar, command_button
from hrvstudio.gui.groups.templates import Templates
from hrvstudio.gui.timeline.lane import Align

if TYPE_CHECKING:
    from hrvstudio.review.grouping import Template

_CARD_WIDTH, _CARD_HEIGHT = 108, 134
_LEADS_SHOWN = 2


class Cards(QWidget):
    menu_wanted = Signal(QPoint)

    def __init__(self, templates: Templates) -> None:
        super().__init__()
        self._templates = templates
        self._pictures: dict[Template, QPixmap] = {}
        self._pictures_key: object = None
        self.setAccessibleName("Templates")
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.PreventContextMenu)
        templates.changed.connect(self._fit)

    def card(self, position: int) -> QRectF:
        row, column = divmod(position, self._columns)
        width = (self.width() - 4) // self._columns
        return QRectF(4 + column * width, 2 + row * _CARD_HEIGHT, width - 4, _CARD_HEIGHT - 4)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        templates = self._templates
        for position in range(len(templates.listed)):
            if self.card(position).contains(event.position()):
                right = event.button() == Qt.MouseButton.RightButton
                if not (right and templates.selected_counts[position]):
                    templates.choose(position, bool(event.modifiers() & Qt.KeyboardModifier.ControlModifier))
                if right:
                    self.menu_wanted.emit(event.globalPosition().toPoint())

    def paintEvent(self, event: QPaintEvent) -> None:
        look, templates = theme.current(), self._templates
        if (key := (look.name, self.width(), self.devicePixelRatioF(), templates.listed)) != self._pictures_key:
            self._pictures_key, self._pictures = key, {}
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(look.panel))
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setFont(theme.small_font())
            for position, (template, count) in enumerate(zip(templates.listed, templates.selected_counts, strict=True)):
                if not (card := self.card(position)).intersects(QRectF(event.rect())):
                    continue
                whole = count == len(template.beats)
                painter.setPen(QPen(QColor(look.accent if count else look.border), 2 if whole else 1))
                painter.setBrush(QColor(look.tint if whole else look.panel))
                painter.drawRoundedRect(card, 4, 4)
                if template not in self._pictures:
                    self._pictures[template] = self._picture(template, QRectF(0, 0, card.width(), card.height()))
                painter.drawPixmap(card.topLeft(), self._pictures[template])
                if count and not whole:
                    painter.drawText(card.adjusted(0, 3, -6, 0), Align.AlignRight, f"✓ {count:,}")

    @property
    def _columns(self) -> int:
        return max((self.width() - 4) // _CARD_WIDTH, 1)

    def _fit(self) -> None:
        self.setMinimumHeight(math.ceil(len(self._templates.listed) / self._columns) * _CARD_HEIGHT + 2)
        self.update()

    def _picture(self, template: Template, card: QRectF) -> QPixmap:
        ratio = self.devicePixelRatioF()
        picture = QPixmap((card.size() * ratio).toSize())
        picture.setDevicePixelRatio(ratio)
        picture.fill(Qt.GlobalColor.transparent)
        with QPainter(picture) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setFont(theme.small_font(bold=True))
            painter.setPen(QColor(theme.current().text))
            painter.drawText(card.adjusted(6, 3, 0, 0), Align.AlignLeft, f"{len(template.beats):,}")
            painter.setFont(theme.small_font())
            _paint_labels(painter, template, QRectF(6, card.bottom() - 23, card.width() - 12, 19))
            _paint_waves(painter, template, self._templates.listed[0], card.adjusted(4, 18, -4, -24))
        return picture


def _paint_waves(painter: QPainter, template: Template, first: Template, area: QRectF) -> None:
    """At the gain of the first template, so that sizes compare, unless the beats would not fit."""
    leads = min(template.examples.shape[1], _LEADS_SHOWN)
    color = marks.beat_color(int(np.bincount(template.beats.classes).argmax()))
    x, height = np.linspace(area.left(), area.right(), template.examples.shape[2]), area.height() / leads
    painter.setClipRect(area)
    for lead in range(leads):
        waves = template.examples[:, lead].astype(np.float64)
        waves -= waves.mean(axis=1, keepdims=True)
        median = np.median(waves, axis=0)
        extent = 1.12 * float(np.max([np.ptp(median), np.ptp(np.median(first.examples[:, lead], axis=0))])) or 1.0
        zero = area.top() + (lead + 0.5) * height + (median.min() + median.max()) / 2 * height / extent
        painter.setPen(QPen(theme.faded(color, 0.22 if len(waves) > 8 else 0.5), 0))
        for wave in waves:
            marks.draw_curve(painter, x, zero - wave * height / extent)
        painter.setPen(QPen(QColor(theme.current().text), 1.1))
        marks.draw_curve(painter, x, zero - median * height / extent)


def _paint_labels(painter: QPainter, template: Template, area: QRectF) -> None:
    """The commonest labels with their counts, over a bar of the shares of the classes."""
    beats, left = template.beats, area.left()
    codes = np.bincount(beats.labels.view(np.uint32))
    labels = sorted(np.flatnonzero(codes).tolist(), key=lambda code: -codes[code])
    mix = ", ".join(f"{codes[code]:,} {chr(code)}" for code in labels) if len(labels) > 1 else f"all {chr(labels[0])}"
    painter.setPen(QColor(theme.current().muted))
    mix = painter.fontMetrics().elidedText(mix, Qt.TextElideMode.ElideRight, int(area.width()))
    painter.drawText(area, Align.AlignLeft, mix)
    for beat_class, count in beats.class_counts.items():
        width = area.width() * count / len(beats)
        painter.fillRect(QRectF(left, area.bottom() - 3, width, 3), marks.beat_color(beat_class))
        left += width


class Gallery(QFrame):
    def __init__(self, templates: Templates, pager: Pager, commands: Commands) -> None:
        super().__init__()
        self.setProperty("role", "panel")
        self.templates = templates
        self.cards = Cards(templates)
        self.status = widgets.label(role="muted", wrap=True)
        self.split_button, self.merge_button = (command_button(commands, name) for name in ("split", "merge"))
        self._progress_bar = QProgressBar(textVisible=False)
        self.pager_bar = PagerBar(pager, commands)
        top = widgets.row(self.status, self.split_button, self.merge_button, spacing=0)
        top.setStretch(0, 1)
        top.setContentsMargins(6, 4, 6, 2)
        cards = widgets.scrolling(self.cards)
        self.setLayout(widgets.column(top, self._progress_bar, cards, self.pager_bar, spacing=0))
        templates.changed.connect(self._describe)
        templates.progressed.connect(lambda fraction: self._progress_bar.setValue(round(100 * fraction)))

    def showEvent(self, event: QShowEvent) -> None:
        self.templates.set_active(True)

    def hideEvent(self, event: QHideEvent) -> None:
        self.templates.set_active(False)

    def _describe(self) -> None:
        templates = self.templates
        finding = templates.busy and not templates.listed
        self._progress_bar.setVisible(finding)
        if templates.listed:
            self.status.setText(text.count(len(templates.listed), "template"))
        else:
            self.status.setText("Grouping beats…" if finding else widgets.sentence(templates.problem) or "No beats yet")
