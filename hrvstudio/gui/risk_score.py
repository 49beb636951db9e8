"""The CHA2DS2-VASc score of one patient, as a form."""

from __future__ import annotations

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QDialog, QDialogButtonBox, QGridLayout, QLabel, QSpinBox, QWidget

from hrvstudio.gui import widgets
from hrvstudio.gui.workspace import Workspace
from hrvstudio.study.cha2ds2_vasc import FACTORS, HIGHEST_SCORE, OLDEST_YEARS, score

_SETTING = "cha2ds2_vasc"
_NO_AGE = -1


class RiskScoreDialog(QDialog):
    """With a recording, Save keeps the answers in its review."""

    def __init__(self, parent: QWidget, workspace: Workspace | None) -> None:
        super().__init__(parent)
        self.setWindowTitle("CHA₂DS₂-VASc score")
        self._workspace = workspace
        self.age = QSpinBox(minimum=_NO_AGE, maximum=OLDEST_YEARS, value=_NO_AGE)
        self.age.setSpecialValueText("not given")
        self.age.setAccessibleName("Age in years")
        self.boxes = {factor.name: QCheckBox(factor.title) for factor in FACTORS}
        self.points = {name: _right(widgets.label()) for name in ("age", *self.boxes)}
        self.total = widgets.label(role="subject")
        age = widgets.row(widgets.label("Age in years"), self.age, widgets.label("1 from 65, 2 from 75", "muted"), None)
        grid = QGridLayout()
        grid.setHorizontalSpacing(24)
        grid.setVerticalSpacing(8)
        grid.addWidget(_right(widgets.label("Points", "heading")), 0, 1)
        grid.addLayout(age, 1, 0)
        for line, box in enumerate(self.boxes.values(), 2):
            grid.addWidget(box, line, 0)
            box.toggled.connect(self._add_up)
        for line, points in enumerate(self.points.values(), 1):
            grid.addWidget(points, line, 1)
        source = widgets.label("Lip et al., Chest 2010;137:263-272. For research; it gives no advice.", "muted")
        self.setLayout(widgets.column(grid, _right(self.total), source, self._footer(), margin=18, spacing=12))
        self.age.valueChanged.connect(self._add_up)
        self._recall()
        self._add_up()
        self.age.setFocus()
        self.age.selectAll()

    @property
    def _present(self) -> list[str]:
        return [name for name, box in self.boxes.items() if box.isChecked()]

    def _footer(self) -> widgets.Item:
        kind = QDialogButtonBox.StandardButton
        workspace = self._workspace
        buttons = QDialogButtonBox(kind.Save | kind.Cancel if workspace else kind.Close)
        buttons.accepted.connect(self._save)
        buttons.rejected.connect(self.reject)
        kept = workspace is not None and workspace.review.path is not None
        note = (
            f"Save keeps the answers in the review of {workspace.recording.name}."
            if workspace and kept
            else "Nothing is stored."
        )
        footer = widgets.row(widgets.ElidedLabel(note, "muted"), buttons)
        footer.setStretch(0, 1)
        return footer

    def _recall(self) -> None:
        saved = self._workspace.review.setting(_SETTING) if self._workspace else None
        if isinstance(saved, dict):
            age_years = saved.get("age_years")
            self.age.setValue(age_years if isinstance(age_years, int) else _NO_AGE)
            for name, box in self.boxes.items():
                box.setChecked(saved.get(name) is True)

    def _save(self) -> None:
        age_years = None if self.age.value() == _NO_AGE else self.age.value()
        answers = {"age_years": age_years, **{name: box.isChecked() for name, box in self.boxes.items()}}
        if self._workspace and self._workspace.save_setting(_SETTING, answers):
            self.accept()

    def _add_up(self) -> None:
        age_years, present = self.age.value(), self._present
        for factor in FACTORS:
            self.points[factor.name].setText(str(factor.points * (factor.name in present)))
        if age_years == _NO_AGE:
            self.points["age"].setText("–")
            self.total.setText("Give the age for a score")
        else:
            self.points["age"].setText(str(score(age_years)))
            self.total.setText(f"Score: {score(age_years, present)} of {HIGHEST_SCORE}")


def _right(label: QLabel) -> QLabel:
    label.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
    return label
