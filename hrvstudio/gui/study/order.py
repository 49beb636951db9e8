"""What the form asks for, and carrying it out. No Qt: it runs in the background."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from hrvstudio.analysis.contract import Progress
from hrvstudio.gui.study.measuring import Measured
from hrvstudio.study.batch import Request
from hrvstudio.study.joining import Design
from hrvstudio.study.sections import Section
from hrvstudio.study.settings import StudySettings

if TYPE_CHECKING:
    from hrvstudio.study.study import Study


@dataclass(frozen=True)
class Order:
    design: Design
    settings: StudySettings
    batch: tuple[Path, Request] | None = None
    """The folder and its analyses, unless the features are there already."""


def compare(order: Order, progress: Progress) -> tuple[Study, Section]:
    """The study, and the page that sums it up."""
    # Their libraries are slow to import.
    from hrvstudio.study.brief import brief
    from hrvstudio.study.run import run_study

    study = run_study(order.design, order.settings, progress)
    sentences = [f"{topic}. {words}" for topic, words in brief(study)]
    figures = [section.figures[0] for section in study.sections if section.figures]
    return study, Section("In brief", sentences=sentences, warnings=study.warnings, figures=figures)


def export(study: Study, measured: Measured | None, folder: Path, progress: Progress) -> None:
    from hrvstudio.study.run import write_study

    write_study(study, folder, progress)
    if measured is not None:
        measured.write(folder / "study_features.csv")
