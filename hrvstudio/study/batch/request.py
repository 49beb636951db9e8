"""What a batch is asked, and what it answers for one input. Both can be sent between processes."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from hrvstudio import api
from hrvstudio.analysis.discovery import Catalog, discover
from hrvstudio.errors import UsageError
from hrvstudio.export.features import Row
from hrvstudio.export.report.options import SUFFIXES, ReportOptions
from hrvstudio.formats import ReadOptions
from hrvstudio.study.batch.inputs import Input


@dataclass(frozen=True, kw_only=True)
class Request:
    analyses: tuple[str, ...] | None = None
    """None is all of them."""
    settings: api.Settings = field(default_factory=dict)
    """Parameters by analysis. They win over its preset."""
    presets: Mapping[str, str] = field(default_factory=dict)
    options: ReadOptions = field(default_factory=ReadOptions)
    detect: bool = False
    correct: bool = False
    start_s: float | None = None
    end_s: float | None = None
    segments: tuple[str, ...] = ()
    all_segments: bool = False
    """Every named segment that is saved with each recording."""
    window_s: float | None = None
    step_s: float | None = None
    tables: Path | None = None
    report: Path | None = None
    """A PDF or HTML file, or else a folder."""
    report_options: ReportOptions = field(default_factory=ReportOptions)
    """Whether it is anonymous is for each input to say."""

    def plan(self, catalog: Catalog | None = None) -> api.Plan:
        """The analyses with their parameters. Raises UsageError if the request fits no recording."""
        if self.all_segments and (self.segments or (self.start_s, self.end_s) != (None, None)):
            raise UsageError("give either all segments, or segments by name, or a start and an end")
        api.check_range(self.start_s, self.end_s, self.segments)
        api.check_window(self.window_s, self.step_s)
        plan = api.make_plan(catalog or discover(), self.analyses, self.settings, self.presets)
        self.report_options.check_sections([plugin.name for plugin, _ in plan])
        return plan

    @property
    def report_folder(self) -> Path | None:
        return self.report if self.report and self.report.suffix.lower() not in SUFFIXES else None

    def report_path(self, item: Input) -> Path | None:
        return self.report_folder / f"{item.output_name}.pdf" if self.report_folder else self.report


@dataclass
class Answer:
    rows: list[Row]
    messages: list[str] = field(default_factory=list)
    failed: bool = False
    analysed: bool = True
    """If not, the one row holds only the reason, in `warnings`."""
    files: tuple[Path, ...] = ()
    """All that was read."""
    written: tuple[Path, ...] = ()
    """Its tables and its report."""


News = tuple[Input, Answer | float]
"""What is heard of an input under way, a few times a second: the fraction done, and at last its answer."""


def feature_table(answers: Sequence[Answer]) -> list[Row]:
    """The rows of the feature CSV. An only input that could not be read makes none."""
    return [row for answer in answers if answer.analysed or len(answers) > 1 for row in answer.rows]
