"""The commands that need no open recording."""

from __future__ import annotations

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtGui import QActionGroup

from hrvstudio.analysis.discovery import add_plugin
from hrvstudio.errors import HrvStudioError
from hrvstudio.gui import dialogs, settings, theme, widgets
from hrvstudio.gui.help.about import show_about
from hrvstudio.gui.help.keys import show_shortcuts
from hrvstudio.gui.help.manual import show_manual
from hrvstudio.gui.risk_score import RiskScoreDialog
from hrvstudio.version import NAME

if TYPE_CHECKING:
    from hrvstudio.gui.window import MainWindow


def install(window: MainWindow) -> None:
    add = window.commands.add
    ask_to_open = partial(dialogs.ask_file_to_open, window, "Open a recording", window.open_path)
    add("open", "file/open", "&Open…", ask_to_open, "Ctrl+O", icon="open")
    ask_to_import = partial(dialogs.ask_file_to_open, window, "Import a recording", window.import_path)
    add("import", "file/open", "Open with &options…", ask_to_import, "Ctrl+Shift+O")
    _install_recent_files(window)
    add("demo", "file/open", "Open the de&mo", window.open_demo)
    add("close", "file/quit", "&Close", window.close_recording, "Ctrl+W", when=window.shows_recording)
    add("quit", "file/quit", "&Quit", window.close, "Ctrl+Q")
    add("recording", "study/go", "Go to the &recording", window.show_recording, "Ctrl+1", when=lambda: window.study)
    add("study", "study/go", "Go to the &study", window.show_study, "Ctrl+2", icon="study", short="Study")
    add("risk_score", "analyse/patient", "CHA₂DS₂-&VASc score…", partial(_ask_risk_factors, window), "Ctrl+K")
    title = "Add a plugin that you trust: it runs with your rights"
    ask_plugin = partial(dialogs.ask_file_to_open, window, title, partial(_add_plugin, window), "Plugins (*.py)")
    add("add_plugin", "analyse/plugins", "Add a plu&gin…", ask_plugin)
    _install_themes(window)
    add("manual", "help/help", "&Manual", partial(show_manual, window), "Shift+F1")
    add("shortcuts", "help/help", "&Keys and gestures", partial(show_shortcuts, window), "F1")
    add("about", "help/help", f"&About {NAME}", lambda: show_about(window, window.catalog.plugins.values()))


def _install_recent_files(window: MainWindow) -> None:
    menu = window.commands.submenu("recent", "file/open", "Open r&ecent", when=settings.recent_files)

    def clear() -> None:
        settings.put("recent_files", [])
        window.welcome.list_recent_files()
        window.commands.refresh()

    def fill() -> None:
        menu.clear()
        for path in settings.recent_files():
            title = widgets.literal(str(path)) + ("" if settings.is_there(path) else " (not found)")
            menu.addAction(title, partial(window.open_path, path))
        menu.addSeparator()
        menu.addAction("Clear the list", clear)

    menu.aboutToShow.connect(fill)
    window.welcome.clearing_wanted.connect(clear)


def _install_themes(window: MainWindow) -> None:
    def use(name: str) -> None:
        settings.put("theme", name)
        theme.apply(name)
        if window.page is not None:
            window.page.results.changed.emit()
        if window.study is not None:
            window.study.contents.redraw()

    menu, group = window.commands.submenu("theme", "view/look", "&Theme"), QActionGroup(window)
    for name, text in (("system", "As the &system"), ("light", "&Light"), ("dark", "&Dark")):
        chosen = settings.get("theme", "system") == name
        group.addAction(window.commands.add(f"theme_{name}", menu, text, partial(use, name), checked=chosen))


def _ask_risk_factors(window: MainWindow) -> None:
    workspace = window.page.workspace if window.page and window.shows_recording() else None
    dialogs.present(RiskScoreDialog(window, workspace))


def _add_plugin(window: MainWindow, path: Path) -> None:
    try:
        window.catalog, plugin = add_plugin(path)
    except HrvStudioError as error:
        window.banner.fail(str(error))
        return
    message, offer = f"Added the analysis {plugin.title}.", None
    if window.page is not None:
        message += " Open the recording again to use it there."
        if window.page.workspace.review.path is not None:
            offer = ("Open it again", window.page.reopen_wanted.emit)
    if window.study is not None:
        message += f" The study will have it once {NAME} is started again."
    window.banner.tell(message, "success", offer)
