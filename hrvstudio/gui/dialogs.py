"""Asking for a file or a name, without a nested event loop."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QFileDialog, QInputDialog, QTextBrowser, QWidget

from hrvstudio.gui import settings, widgets


def present(dialog: QDialog) -> None:
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    dialog.open()


def show_page(parent: QWidget, title: str, markup: str, size: tuple[int, int]) -> None:
    dialog, page = QDialog(parent), QTextBrowser(openLinks=False)
    dialog.setWindowTitle(title)
    page.setHtml(markup)
    buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
    buttons.rejected.connect(dialog.reject)
    dialog.setLayout(widgets.column(page, buttons, margin=10))
    dialog.resize(*size)
    present(dialog)


def ask_text(parent: QWidget, title: str, prompt: str, value: str, then: Callable[[str], object]) -> None:
    dialog = QInputDialog(parent)
    dialog.setWindowTitle(title)
    dialog.setLabelText(prompt)
    dialog.setTextValue(value)
    dialog.resize(380, dialog.height())
    dialog.textValueSelected.connect(lambda text: then(text.strip()))
    present(dialog)


def ask_choice(parent: QWidget, title: str, prompt: str, choices: Sequence[str], then: Callable[[str], object]) -> None:
    dialog = QInputDialog(parent)
    dialog.setWindowTitle(title)
    dialog.setLabelText(prompt)
    dialog.setComboBoxItems(choices)
    dialog.setOption(QInputDialog.InputDialogOption.UseListViewForComboBoxItems)
    dialog.textValueSelected.connect(then)
    present(dialog)


def ask_file_to_open(
    parent: QWidget, title: str, then: Callable[[Path], object], kinds: str = "", start: Path | None = None
) -> None:
    """`kinds` is a filter such as `Tables (*.csv)`. It starts beside the last recording, unless told where."""
    recent = settings.recent_files()
    start = start or (recent[0].parent if recent else Path.home())
    dialog = QFileDialog(parent, title, str(start), kinds and f"{kinds};;All files (*)")
    dialog.setFileMode(QFileDialog.FileMode.ExistingFile)
    dialog.fileSelected.connect(lambda name: then(Path(name)))
    present(dialog)


def ask_file_to_save(parent: QWidget, title: str, name: str, kind: str, then: Callable[[Path], object]) -> None:
    """`name` is the proposal, with the extension that the file must have; `kind` names such files."""
    ask_file_of_kinds(parent, title, name, {Path(name).suffix: kind}, then)


def ask_file_of_kinds(
    parent: QWidget, title: str, name: str, kinds: Mapping[str, str], then: Callable[[Path], object]
) -> None:
    """`kinds` names the files of each extension that may be saved; the first is that of the proposal."""
    extensions = {f"{kind} (*{extension})": extension for extension, kind in kinds.items()}
    dialog = QFileDialog(parent, title, settings.get("export_folder", str(Path.home())), ";;".join(extensions))
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    dialog.setDefaultSuffix(Path(name).suffix)
    dialog.filterSelected.connect(lambda kind: dialog.setDefaultSuffix(extensions.get(kind, dialog.defaultSuffix())))
    dialog.selectFile(name)

    def chosen(file: str) -> None:
        settings.put("export_folder", str(Path(file).parent))
        then(Path(file))

    dialog.fileSelected.connect(chosen)
    present(dialog)


def ask_folder(parent: QWidget, title: str, then: Callable[[Path], object]) -> None:
    dialog = QFileDialog(parent, title, settings.get("export_folder", str(Path.home())))
    dialog.setFileMode(QFileDialog.FileMode.Directory)
    dialog.fileSelected.connect(lambda name: then(Path(name)))
    present(dialog)
