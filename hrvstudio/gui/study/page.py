"""The Study view: the form, the sections of the results, and their commands."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QWidget

from hrvstudio import text
from hrvstudio.analysis.discovery import Catalog
from hrvstudio.errors import HrvStudioError
from hrvstudio.formats import ReadOptions
from hrvstudio.gui import dialogs, widgets
from hrvstudio.gui.banner import Banner
from hrvstudio.gui.commands import Commands, Menus
from hrvstudio.gui.report import plot_files
from hrvstudio.gui.study.cards import without_flags
from hrvstudio.gui.study.contents import Contents
from hrvstudio.gui.study.measuring import Measured, Measurer
from hrvstudio.gui.study.order import Order, compare, export
from hrvstudio.gui.study.setup import Setup
from hrvstudio.gui.work_bar import WorkBar
from hrvstudio.study.cohort import Place
from hrvstudio.study.sections import Section

if TYPE_CHECKING:
    from hrvstudio.study.study import Study


class StudyPage(QWidget):
    """Lives as long as the window, and goes on working while a recording is shown."""

    place_wanted = Signal(Path, ReadOptions, Place)

    def __init__(self, catalog: Catalog, menus: Menus, go_back: Callable[[], object]) -> None:
        super().__init__()
        self.study: Study | None = None
        self._measured: Measured | None = None
        self._measurer = Measurer()
        self.banner, self.work_bar, self.setup = Banner(), WorkBar(), Setup(catalog)
        self.contents = Contents(self.setup, self._describe_row)
        self.commands = Commands(self, menus)
        self._add_commands()
        self.back_button = widgets.button("", go_back, "link")
        self.run_button = self.commands.button("run", "primary")
        self.export_button, self.model_button = self.commands.button("export"), self.commands.button("model")
        self._subject = widgets.ElidedLabel(role="muted")
        top = widgets.row(
            widgets.label("Study", "subject"),
            self._subject,
            self.back_button,
            self.model_button,
            self.export_button,
            self.run_button,
            spacing=12,
        )
        top.setContentsMargins(16, 6, 12, 6)
        top.setStretch(1, 1)
        layout = widgets.column(widgets.panel(top, "header"), self.banner, self.work_bar, self.contents, spacing=0)
        layout.setStretch(3, 1)
        self.setLayout(layout)
        self.work_bar.failed.connect(self._fail)
        self.work_bar.changed.connect(self.commands.refresh)
        self.contents.row_clicked.connect(self._open_row)

    def name_way_back(self, recording: str | None) -> None:
        name = self.fontMetrics().elidedText(recording or "the start", Qt.TextElideMode.ElideMiddle, 200)
        self.back_button.setText(widgets.literal(f"Back to {name}"))

    def run(self) -> None:
        try:
            order = self.setup.order()
        except HrvStudioError as error:
            self.contents.show_setup()
            self._fail(str(error))
            return
        self.banner.hide()
        if order.batch is None:
            self._compare(order, None)
        else:
            measure = partial(self._measurer.measure, *order.batch, order.design.clinical)
            self.work_bar.start_telling("Listing the recordings", measure, partial(self._compare, order))

    def _compare(self, order: Order, measured: Measured | None) -> None:
        """The list of recordings shows even if the study fails, since it may hold the reason."""
        self.study, self._measured = None, measured
        self._subject.setText("")
        self.contents.list_sections([measured.section()] if measured else [])
        if measured and len(measured.failures) == len(measured.inputs):
            self.commands.refresh()
            self._fail(f"no recording could be analysed; {measured.failures[0][1]}")
        else:
            self.work_bar.start("Comparing the classes", partial(compare, order), self._show_study)

    def _show_study(self, found: tuple[Study, Section]) -> None:
        study, in_brief = found
        self.study, cohort, measured = study, study.cohort, self._measured
        subjects = text.count(len(set(cohort.subjects)), "subject")
        self._subject.setText(f"{cohort.outcome_name} · {subjects} · {text.count(len(cohort.features), 'feature')}")
        self.contents.list_sections([in_brief, *study.sections, *([measured.section()] if measured else [])])
        self.contents.show_section(0)
        self.commands.refresh()
        if measured and (failures := measured.failures):
            offer = ("Show why", partial(self.contents.show_section, len(self.contents.sections) - 1))
            self.banner.tell(f"Not analysed: {text.some([name for name, _ in failures])}", "notice", offer)

    def _fail(self, message: str) -> None:
        self.banner.fail(without_flags(message))

    def _describe_row(self, row: int) -> str:
        assert self.study is not None
        cohort = self.study.cohort
        place = cohort.places[row]
        lines = [place.recording if place.segment in ("", "whole") else f"{place.recording}: {place.segment}"]
        if place.start_s is not None and place.end_s is not None:
            lines.append(f"{text.elapsed(place.start_s)} – {text.elapsed(place.end_s)}")
        return "\n".join([*lines, f"{cohort.outcome_name}: {cohort.classes[cohort.outcome[row]]}"])

    def _open_row(self, row: int) -> None:
        assert self.study is not None
        place, provenance = self.study.cohort.places[row], self.study.provenance
        if provenance is None or place.recording not in provenance.paths:
            self._fail(f"the features do not say which file {place.recording} is; open it with File > Open")
        else:
            self.place_wanted.emit(provenance.paths[place.recording], provenance.options, place)

    def _export(self, folder: Path) -> None:
        assert self.study is not None
        self.banner.hide()
        work = partial(export, self.study, self._measured, folder)
        self.work_bar.start("Writing the report", work, lambda _: self.banner.tell_written(folder))

    def _save_model(self, path: Path) -> None:
        assert self.study is not None and self.study.model is not None
        save, message = self.study.model.save, f"Wrote {path}. Use it on a recording with Analyse > Apply a model."
        self.work_bar.start("Saving the model", lambda _: save(path), lambda _: self.banner.tell(message, "success"))

    def _add_commands(self) -> None:
        add, setup, bar = self.commands.add, self.setup, self.work_bar

        def on_form(ask: Callable[[], None]) -> Callable[[], object]:
            def turn_and_ask() -> None:
                self.contents.show_setup()
                ask()

            return turn_and_ask

        def finished() -> bool:
            return self.study is not None and not bar.busy

        def has_model() -> bool:
            return self.study is not None and self.study.model is not None and not bar.busy

        add("folder", "study/inputs", "Choose a &folder of recordings…", on_form(setup.recordings.ask_folder), "Ctrl+D")
        add("features", "study/inputs", "Choose a table of f&eatures…", on_form(setup.recordings.ask_features))
        add("clinical", "study/inputs", "Choose the clinical &table…", on_form(setup.outcome.ask_table), "Ctrl+T")
        add("run", "study/run", "R&un the study", self.run, "Ctrl+R", "F5", when=lambda: not bar.busy)
        add("cancel", "study/run", "&Cancel", bar.cancel, "Ctrl+.", when=lambda: bar.busy)
        ask = partial(dialogs.ask_folder, self, "Folder for the report and its tables", self._export)
        add("export", "study/export", "E&xport the report and tables…", ask, "Ctrl+E", when=finished, short="Export…")
        ask = partial(dialogs.ask_file_to_save, self, "Save the model", "model.json", "Models", self._save_model)
        add("model", "study/export", "Save the &model…", ask, "Ctrl+S", when=has_model, short="Save model…")
        plot_files.add_commands(self.commands, "file/plots", self)
