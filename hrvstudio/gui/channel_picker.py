"""Choosing some of a recording's channels."""

from __future__ import annotations

from collections.abc import Collection, Sequence

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QLineEdit, QListWidget, QListWidgetItem, QPushButton, QWidget

from hrvstudio.gui import dialogs, widgets
from hrvstudio.model import Channel


class ChannelDialog(QDialog):
    chosen = Signal(tuple)
    """The names that were ticked."""

    def __init__(self, parent: QWidget, channels: Sequence[Channel], ticked: Collection[str], hint: str) -> None:
        super().__init__(parent)
        self.setWindowTitle("Choose channels")
        self.list = QListWidget()
        self._items = {}
        for channel in channels:
            item = QListWidgetItem(f"{channel.name}   ({channel.kind.value}, {channel.rate_hz:g} Hz)", self.list)
            item.setCheckState(Qt.CheckState.Checked if channel.name in ticked else Qt.CheckState.Unchecked)
            self._items[channel.name] = item
        self.search = QLineEdit(placeholderText="Filter by name", clearButtonEnabled=True)
        self.search.textChanged.connect(self._filter)
        self.all_button = widgets.button("All", lambda: self._tick_shown(Qt.CheckState.Checked))
        self.none_button = widgets.button("None", lambda: self._tick_shown(Qt.CheckState.Unchecked))
        for button in (self.all_button, self.none_button):
            button.setAutoDefault(False)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self.accepted.connect(self._announce)
        top = widgets.row(self.search, self.all_button, self.none_button)
        self.setLayout(widgets.column(top, self.list, widgets.label(hint, "muted", wrap=True), buttons, margin=12))
        self.resize(380, 420)

    def _filter(self, wanted: str) -> None:
        for name, item in self._items.items():
            item.setHidden(wanted.casefold() not in name.casefold())

    def _tick_shown(self, state: Qt.CheckState) -> None:
        for item in self._items.values():
            if not item.isHidden():
                item.setCheckState(state)

    def _announce(self) -> None:
        self.chosen.emit(
            tuple(name for name, item in self._items.items() if item.checkState() == Qt.CheckState.Checked)
        )


class ChannelButton(QPushButton):
    """A form's field for a `Channels` parameter."""

    changed = Signal()

    def __init__(self, channels: Sequence[Channel]) -> None:
        super().__init__()
        self._channels = channels
        self.names: tuple[str, ...] = ()
        self.setEnabled(bool(channels))
        self.clicked.connect(self._ask)

    def set_names(self, names: Sequence[str]) -> None:
        self.names = tuple(names)
        self.setText(f"{len(names)} chosen…" if names else "auto…")
        self.changed.emit()

    def _ask(self) -> None:
        dialog = ChannelDialog(self, self._channels, self.names, "With none ticked, the analysis chooses.")
        dialog.chosen.connect(self.set_names)
        dialogs.present(dialog)
