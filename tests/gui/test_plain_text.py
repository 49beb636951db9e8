"""Names that look like markup, a formula or the mark of a key are shown as they were written."""

import csv

import pytest
from PySide6 import QtWidgets as widgets
from PySide6.QtCore import Qt
from PySide6.QtGui import Qt as GuiQt
from PySide6.QtGui import QTextDocumentFragment

from hrvstudio.gui import settings
from tests.gui.cohort import write_cohort
from tests.gui.walker import Walker, commands_of, faults_caught, turn

MARK = "Zq"
"""Survives any reading of the name, and so tells where the name went."""
NAME = f"=1+1 <img src=x><b>{MARK}&b &lt; \"'"

PLUGIN = f"""
from hrvstudio.model import Span, SpanKind
from hrvstudio.plugin import *
N = {NAME!r}
def run(segment, parameters, progress):
    axis, x = Axis(N, N), [0, 1]
    layers = [Line(x, x, N), Points(x, x, N + "2"), Bars(x, x, N + "3"), Band(x, x, x, N + "4")]
    return Result(
        [Feature("a", segment.start_s, N, N), Feature("b", None, N, N, reason=N)],
        figures=[
            Figure(N, axis, Axis(N, ticks=[(0, N), (1, N)]), layers, caption=N),
            Figure(N, axis, axis, [HeatMap([[0.0, 1.0], [2.0, 3.0]], (0, 1), (0, 1), N)]),
        ],
        tables=[Table("t", {{N: [N]}})],
        spans=[Span(SpanKind.SEGMENT, segment.start_s, segment.end_s, N)],
        trace=Trace(N, [segment.start_s, segment.end_s], x),
        warnings=[N],
        exclusions=[N],
    )
described = dict(label=N, unit=N, help=N)
parameters = [
    Number("n", 1, **described), Flag("f", True, **described), Text("t", N, **described),
    Choice("c", N, choices=(N, "other"), **described), Channels("channels", (), **described),
]
plugin = Plugin(name="odd", title=N, summary=N, citation=N, run=run, parameters=parameters, presets={{N: {{"n": 2}}}})
"""


def rendered(markup):
    return QTextDocumentFragment.fromHtml(markup).toPlainText()


def guessed(text):
    return rendered(text) if GuiQt.mightBeRichText(text) else text


def without_keys(text):
    return "&".join(part.replace("&", "") for part in text.split("&&"))


def texts_of(widget):
    """Each text of a widget, as Qt would show it."""
    yield guessed(widget.toolTip())
    yield widget.windowTitle()
    for action in widget.actions():
        yield without_keys(action.text())
    if isinstance(widget, widgets.QLabel):
        read = {Qt.TextFormat.PlainText: str, Qt.TextFormat.RichText: rendered}.get(widget.textFormat(), guessed)
        yield without_keys(read(widget.text())) if widget.buddy() else read(widget.text())
    elif isinstance(widget, widgets.QAbstractButton):
        yield without_keys(widget.text())
    elif isinstance(widget, widgets.QGroupBox):
        yield without_keys(widget.title())
    elif isinstance(widget, widgets.QTabBar):
        for tab in range(widget.count()):
            yield from (without_keys(widget.tabText(tab)), guessed(widget.tabToolTip(tab)))
    elif isinstance(widget, widgets.QTextEdit):
        yield widget.toPlainText()
    elif isinstance(widget, widgets.QGraphicsView):
        for item in widget.items():
            yield guessed(item.toolTip())
            if isinstance(item, widgets.QGraphicsTextItem):
                yield item.toPlainText()
    elif isinstance(widget, widgets.QAbstractItemView) and widget.model() is not None:
        yield from texts_of_cells(widget.model(), widget.rootIndex())


def texts_of_cells(model, parent):
    tip = Qt.ItemDataRole.ToolTipRole
    for column in range(20):
        if not model.hasIndex(0, column, parent):
            return
        yield guessed(model.headerData(column, Qt.Orientation.Horizontal, tip) or "")
        for row in range(min(model.rowCount(parent), 30)):
            index = model.index(row, column, parent)
            yield from (str(index.data()), guessed(index.data(tip) or ""))
            if model.hasIndex(0, 0, index):
                yield from texts_of_cells(model, index)


class Sweep:
    """Looks at every widget of the application, and keeps where the name was seen whole and where it was not."""

    def __init__(self):
        self.whole, self.mangled = set(), set()

    def __call__(self):
        turn()
        for widget in widgets.QApplication.allWidgets():
            if isinstance(widget.window(), widgets.QFileDialog):
                continue
            for text in texts_of(widget):
                text = " ".join(text.split())
                if MARK in text and "…" not in text:
                    if text.count(MARK) == text.count(NAME) + text.count(repr(NAME)):
                        self.whole |= {kind.__name__ for kind in type(widget).__mro__}
                    else:
                        self.mangled.add(f"{type(widget.parent()).__name__} > {type(widget).__name__}: {text[:150]}")


def try_every_command(walker, sweep):
    """Those that would leave the page are left out. A dialog or menu is looked at, then closed."""
    leaving = ("File > Open the demo", "File > Open recent", "File > Close", "File > Quit", "Study > Go", "Edit > Undo")
    for name in commands_of(walker.window.menuBar()):
        action = commands_of(walker.window.menuBar()).get(name)
        if action and not name.startswith(leaving) and "Discard" not in name and "Delete" not in name:
            action.trigger()
            if widgets.QApplication.activeModalWidget() or widgets.QApplication.activePopupWidget():
                sweep()
                walker.settle()
    sweep()


@pytest.fixture(autouse=True)
def no_faults(application):
    with faults_caught() as faults:
        yield
    assert not faults


@pytest.fixture
def odd_recording(ecg_file, user_folder):
    """The folder, the file, the channels, their unit, a comment, a plugin and the reviewer all bear the name."""
    folder = ecg_file.parent / NAME
    folder.mkdir()
    lines = ecg_file.read_text().replace(" II", f" {NAME}").replace(" V1", f" {NAME}2")
    (folder / f"{NAME}.hea").write_text(f"{lines}# {NAME}\n")
    (folder / "ecg.dat").write_bytes(ecg_file.with_suffix(".dat").read_bytes())
    (folder / f"{NAME}.atr").write_bytes(ecg_file.with_suffix(".atr").read_bytes())
    (user_folder / "plugins").mkdir()
    (user_folder / "plugins" / "odd.py").write_text(PLUGIN)
    (user_folder / "plugins" / f"{NAME}.py").write_text(f"raise ValueError({NAME!r})")
    settings.put("reviewer", NAME)
    return folder / f"{NAME}.hea"


def test_the_sweep_sees_a_name_taken_for_markup_or_a_key(application):
    careless = [widgets.QLabel(NAME), widgets.QPushButton(NAME), widgets.QWidget(toolTip=NAME)]
    sweep = Sweep()
    sweep()
    assert len(sweep.mangled) == len(careless)


def test_names_stay_text_in_an_open_recording(user, odd_recording):
    sweep, walker = Sweep(), Walker(user, odd_recording.parent, [odd_recording], 0)
    user.window.open_path(odd_recording)
    user.wait_until(lambda: user.page)
    sweep()
    for start_s in (20, 150):
        user.select(start_s, start_s + 100)
        user.press("G")
        user.answer(NAME)
        assert user.run("odd")["odd"].result.features
    panel = user.page.analyses
    user.click_row(panel.list, list(user.workspace.catalog.plugins).index("odd"))
    user.fill(panel.form("odd").fields["n"].widget, 3)
    user.click(panel.form("odd").presets.save_button)
    user.answer(f"{NAME}2")
    user.wait_until(lambda: user.page.results_panel.view.figures.complete)
    sweep()
    user.fill(panel.form("odd").fields["n"].widget, NAME)
    user.click(panel.run_button)
    sweep()
    user.fill(panel.form("odd").fields["n"].widget, 3)
    user.page.commands["compare_segments"].trigger()
    sweep()
    user.page.commands["in_windows"].trigger()
    user.run()
    sweep()
    try_every_command(walker, sweep)
    walker.settle()
    user.window.close_recording()
    sweep()
    assert not sweep.mangled, "\n".join(sorted(sweep.mangled))
    assert sweep.whole >= {"MainWindow", "QLabel", "QMenu", "QTabBar", "QPushButton", "QGraphicsView", "QTextBrowser"}


def test_names_stay_text_while_a_file_is_imported(user, tmp_path):
    path, sweep = tmp_path / f"{NAME}.csv", Sweep()
    with path.open("w", newline="") as file:
        csv.writer(file).writerows([[NAME, f"{NAME}2"], *([800 + row % 7, 700 + row % 5] for row in range(60))])
    user.window.open_path(path)
    user.dialog()
    user.wait_until(lambda: not user.busy)
    sweep()
    user.leave_dialog("Esc")
    assert not sweep.mangled and "ImportDialog" in sweep.whole


def test_names_stay_text_in_a_study(user, tmp_path):
    folder, sweep = tmp_path / NAME, Sweep()
    write_cohort(folder).unlink()
    rows = [["recording", NAME, f"{NAME}2"]]
    for number, path in enumerate(sorted(folder.iterdir())):
        rows.append([path.rename(folder / f"{NAME}{path.name}").stem, f"{NAME}{number % 2}", number // 2 % 2])
    (folder / f"{NAME}.txt").write_text(NAME)
    with (table := tmp_path / f"{NAME}.csv").open("w", newline="") as file:
        csv.writer(file).writerows(rows)
    # Qt's own file dialog takes a typed quote for the start of a list of names.
    user.press("Ctrl+2")
    study = user.window.study
    study.setup.recordings.use(folder)
    study.setup.outcome.use(table)
    user.wait_until(lambda: not user.busy)
    user.choose(study.setup.outcome.outcome, NAME)
    sweep()
    assert user.run_study() is not None, study.banner.message.text()
    for section in study.contents.sections:
        user.read_section(section.title)
        sweep()
    assert not sweep.mangled, "\n".join(sorted(sweep.mangled))
    assert sweep.whole >= {"QLabel", "ElidedLabel"}
