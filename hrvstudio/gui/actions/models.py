"""Applying a model that a study saved."""

from __future__ import annotations

import itertools
from pathlib import Path

from hrvstudio.analysis.contract import Plugin
from hrvstudio.analysis.outcome import Task
from hrvstudio.errors import HrvStudioError
from hrvstudio.gui import dialogs, settings
from hrvstudio.gui.background import Background
from hrvstudio.gui.page import ReviewPage
from hrvstudio.study.models import Model, as_plugin, load_model


def install(page: ReviewPage) -> None:
    workspace = page.workspace
    loaded: dict[tuple[Path, int], Plugin] = {}

    def ask() -> None:
        start = Path(settings.get("export_folder", str(Path.home())))
        dialogs.ask_file_to_open(page, "Apply a model", load, "Models (*.json)", start)

    def load(path: Path) -> None:
        def read(_: object) -> tuple[tuple[Path, int], Model]:
            model = load_model(path)
            return (path.resolve(), path.stat().st_mtime_ns), model

        Background(page, read, lambda found: apply(*found), lambda error: page.banner.fail(str(error)))

    def apply(file: tuple[Path, int], model: Model) -> None:
        """Each model has a name of its own, so that the results of two stand side by side."""
        if file not in loaded:
            names = (f"model{number if number > 1 else ''}" for number in itertools.count(1))
            name = next(name for name in names if name not in workspace.plugins)
            loaded[file] = workspace.plugins[name] = as_plugin(model, workspace.catalog, name)
        try:
            segments = page.analyses.windows.cut(workspace.segments_to_analyse())
        except HrvStudioError as error:
            page.banner.fail(str(error))
        else:
            page.results.run([Task(loaded[file], segment, {}) for segment in segments])

    page.commands.add("apply_model", "analyse/patient", "&Apply a model…", ask, "Ctrl+Shift+M")
