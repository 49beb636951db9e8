"""What the form asks for, and carrying it out. No Qt: it runs in the background."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from hrvstudio.analysis.contract import Progress
from hrvstudio.gui.study.measuring import Measured
from hrvstudio.study.batch import Request
from hrvstudio.study.joining import Design
from hrvstudio.study.settings import StudySettings

if TYPE_CHECKING:
    from hrvstudio.study.study import Study


@dataclass(frozen=True)
class Order:
    design: Design
    settings: StudySettings
    batch: tuple[Path, Request] | None = None
    """The folder and its analyses, unless the features are there already."""


def compare(order: Order, progress: Progress) -> Study:
    from hrvstudio.study.run import run_study  # its libraries are slow to import

    return run_study(order.design, order.settings, progress)


def export(study: Study, measured: Measured | None, folder: Path, progress: Progress) -> None:
    from hrvstudio.study.run import write_study

    write_study(study, folder, progress)
    if measured is not None:
        measured.write(folder / "study_features.csv")
