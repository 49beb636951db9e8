"""The trend lanes under the tachogram, and which feature each shows."""

from __future__ import annotations

from PySide6.QtCore import QPoint, Qt, Signal
from PySide6.QtWidgets import QComboBox, QFrame, QWidget

from hrvstudio.analysis import comparing
from hrvstudio.analysis.outcome import Outcome
from hrvstudio.analysis.result import Feature
from hrvstudio.gui import theme, widgets
from hrvstudio.gui.results.store import Entry, Results
from hrvstudio.gui.timeline.lane import LEFT, RIGHT
from hrvstudio.gui.timeline.trend_lane import TrendLane
from hrvstudio.gui.workspace import Workspace

_MOST_LANES = 4
# The first feature of an analysis is not always the one to follow.
_FIRST_CHOICE = {"hrv": "rmssd_ms"}


class Trends(QWidget):
    """Hidden while it has no lane. A first lane opens by itself when an analysis in windows finishes."""

    window_clicked = Signal(object)
    lanes_changed = Signal()
    menu_wanted = Signal(QPoint)

    def __init__(self, workspace: Workspace, results: Results) -> None:
        super().__init__()
        self._workspace, self._results = workspace, results
        self.rows: list[TrendRow] = []
        self.choices: dict[str, tuple[str, Feature, list[Outcome]]] = {}
        """For each CSV column name, its title, its feature and the windows."""
        self._listed: list[tuple[Entry, int, int]] = []
        self._box = widgets.column(spacing=1)
        self.setLayout(self._box)
        results.changed.connect(self._refresh)
        self.hide()

    @property
    def can_add(self) -> bool:
        return bool(self.choices) and len(self.rows) < _MOST_LANES

    def add_lane(self) -> None:
        """With the next feature that no lane shows yet."""
        shown = {row.column for row in self.rows}
        columns = list(self.choices)
        preferred = [f"{name}_{feature}" for name, feature in _FIRST_CHOICE.items()]
        free = (column for column in (*preferred, *columns) if column in self.choices and column not in shown)
        row = TrendRow(self, self._workspace)
        row.choose(next(free, columns[0]))
        row.lane.window_clicked.connect(self.window_clicked)
        row.lane.menu_wanted.connect(self.menu_wanted)
        self.rows.append(row)
        self._box.addWidget(row)
        self.show()
        self.lanes_changed.emit()

    def remove_lane(self, row: TrendRow) -> None:
        self.rows.remove(row)
        row.hide()
        row.deleteLater()
        self.setVisible(bool(self.rows))
        self.lanes_changed.emit()

    def show_feature(self, column: str) -> None:
        """In the last lane."""
        if column in self.choices:
            if not self.rows:
                self.add_lane()
            self.rows[-1].choose(column)

    def _refresh(self) -> None:
        entries = [entry for entry in self._results.entries if entry.key.window_s]
        if any(self._results.is_running(entry) and not entry.complete for entry in entries):
            return
        listed = [(entry, entry.run, len(entry.by_start)) for entry in entries]
        if listed == self._listed:
            return
        grew, self._listed = len(listed) > len(self._listed), listed
        self.choices = {}
        for plugin in dict.fromkeys(entry.plugin for entry in entries):
            own = [entry for entry in entries if entry.plugin is plugin]
            # Windows of different lengths do not belong on one curve: the latest length is drawn.
            window_s = max(own, key=lambda entry: entry.run).key.window_s
            outcomes = [outcome for entry in own if entry.key.window_s == window_s for outcome in entry.outcomes]
            for feature in sorted(comparing.feature_list(outcomes), key=lambda feature: feature.detail):
                self.choices[f"{plugin.name}_{feature.name}"] = (f"{plugin.title}: {feature.title}", feature, outcomes)
        for row in list(self.rows):
            if row.column in self.choices:
                row.choose(row.column)
            else:
                self.remove_lane(row)
        if grew and self.choices and not self.rows:
            self.add_lane()


class TrendRow(QFrame):
    def __init__(self, trends: Trends, workspace: Workspace) -> None:
        super().__init__()
        self.setProperty("role", "panel")
        self._trends = trends
        self.column = ""
        self.lane = TrendLane(workspace)
        self.feature_box = QComboBox(maxVisibleItems=24)
        self.feature_box.setAccessibleName("Feature of the trend")
        self.feature_box.setFont(theme.small_font())
        self.feature_box.activated.connect(lambda position: self.choose(self.feature_box.itemData(position)))
        self.close_button = widgets.icon_button("close", "Remove this trend", lambda: trends.remove_lane(self))
        key = widgets.label("Colour: rhythm. Hollow: mixed. Click a point for its window.", "muted")
        key.setFont(theme.small_font())
        key.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        top = widgets.row(self.feature_box, None, key, self.close_button)
        top.setContentsMargins(LEFT, 0, RIGHT, 0)
        layout = widgets.column(top, self.lane, spacing=0)
        layout.setStretch(1, 1)
        self.setLayout(layout)

    def choose(self, column: str) -> None:
        self.column, choices = column, self._trends.choices
        self.feature_box.clear()
        for name, (title, _, _) in choices.items():
            self.feature_box.addItem(title, name)
        self.feature_box.setCurrentIndex(list(choices).index(column))
        title, feature, outcomes = choices[column]
        self.lane.setAccessibleName(title)
        self.lane.show_feature(outcomes, feature)
