"""The panes of an open recording: their sizes and tabs as the user left them, and room for the tachogram."""

from __future__ import annotations

from collections.abc import Mapping
from functools import partial
from typing import Any

from PySide6.QtCore import QObject, Qt
from PySide6.QtWidgets import QSplitter, QTabWidget, QWidget

from hrvstudio.gui import settings, widgets

_SETTING = "layout_1"
"""A layout of other panes takes another name, so that neither is misread."""
_LARGEST_SIZE = 20_000


class RememberedLayout(QObject):
    """Only what the user dragged is kept: sizes that the window chose would not suit the next recording."""

    def __init__(self, parent: QObject, tabs: Mapping[str, QTabWidget]) -> None:
        super().__init__(parent)
        self._tabs = tabs
        self._splitters: dict[str, tuple[QSplitter, list[int]]] = {}
        self._kept: dict[str, Any] = settings.get(_SETTING, {})

    def splitter(self, name: str, orientation: Qt.Orientation, *panes: widgets.Pane) -> QSplitter:
        splitter = widgets.splitter(orientation, *panes)
        self._splitters[name] = (splitter, [size for _, size, _ in panes])
        splitter.splitterMoved.connect(partial(self._note_sizes, name))
        return splitter

    def restore(self) -> None:
        for name, (splitter, _) in self._splitters.items():
            sizes = self._sizes(name)
            # Panes that stand in for others come last, and are hidden at first.
            splitter.setSizes(sizes + [max(sizes)] * (splitter.count() - len(sizes)))
        for name, tabs in self._tabs.items():
            titles = [tabs.tabText(tab) for tab in range(tabs.count())]
            tabs.setCurrentIndex(titles.index(self._kept[name]) if self._kept.get(name) in titles else 0)

    def reset(self) -> None:
        self._kept = {}
        self.restore()
        self.save()

    def save(self) -> None:
        shown = {name: tabs.tabText(tabs.currentIndex()) for name, tabs in self._tabs.items()}
        settings.put(_SETTING, self._kept | shown)

    def _sizes(self, name: str) -> list[int]:
        kept, first = self._kept.get(name), self._splitters[name][1]
        if not isinstance(kept, list) or len(kept) != len(first):
            return first
        return kept if all(isinstance(size, int) and 0 < size < _LARGEST_SIZE for size in kept) else first

    def _note_sizes(self, name: str, *_: int) -> None:
        now = self._splitters[name][0].sizes()
        self._kept[name] = [size or before for size, before in zip(now, self._sizes(name), strict=False)]


def grow(pane: QWidget, height: int) -> None:
    """Take what a pane lacks of a height from the others of its splitter, as far as they can spare it."""
    splitter = pane.parentWidget()
    assert isinstance(splitter, QSplitter)
    sizes, own = splitter.sizes(), splitter.indexOf(pane)
    lacking = max(height - sizes[own], 0)
    for other in range(len(sizes)):
        if other != own and (widget := splitter.widget(other)) is not None:
            taken = min(max(sizes[other] - least_height(widget), 0), lacking)
            sizes[other], sizes[own], lacking = sizes[other] - taken, sizes[own] + taken, lacking - taken
    # A hidden pane reports no size, and would come back with none.
    splitter.setSizes([size or height for size in sizes])


def least_height(pane: QWidget) -> int:
    return 0 if pane.isHidden() else pane.minimumHeight() or pane.minimumSizeHint().height()
