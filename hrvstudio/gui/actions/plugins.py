"""The folder of a lab's own analyses."""

from __future__ import annotations

from PySide6.QtCore import QUrl
from PySide6.QtGui import QDesktopServices

from hrvstudio.folders import plugin_folder
from hrvstudio.gui.page import ReviewPage
from hrvstudio.version import NAME


def install(page: ReviewPage) -> None:
    def open_folder() -> None:
        folder = plugin_folder().absolute()
        try:
            folder.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            page.banner.fail(f"{folder} could not be made ({error.strerror}); set HRVSTUDIO_PLUGINS to another folder")
            return
        QDesktopServices.openUrl(QUrl.fromLocalFile(folder))
        page.banner.tell(
            f"plugins in {folder} are loaded when {NAME} starts; they run with your rights, so add only those you trust"
        )

    page.commands.add("plugin_folder", "analyse/plugins", "Open the &plugin folder", open_folder)
