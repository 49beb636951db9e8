"""The work of `analyze` on one input. The request and the answer can be sent between processes."""

from __future__ import annotations

import logging
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from hrvstudio import api
from hrvstudio.analysis.discovery import discover
from hrvstudio.analysis.outcome import Outcome
from hrvstudio.cli import outputs, reading
from hrvstudio.cli.inputs import Input
from hrvstudio.errors import HrvStudioError
from hrvstudio.export.features import Row, feature_rows
from hrvstudio.formats import ReadOptions
from hrvstudio.review import Review

_log = logging.getLogger(__name__)
_MOST_REASONS = 2


@dataclass(frozen=True, kw_only=True)
class Request:
    analyses: tuple[str, ...]
    settings: api.Settings
    options: ReadOptions
    start_s: float | None
    end_s: float | None
    segment: str | None
    tables: Path | None
    report: Path | None
    """A PDF file, or else a folder."""

    @property
    def report_folder(self) -> Path | None:
        return self.report if self.report and self.report.suffix.lower() != ".pdf" else None

    def report_path(self, item: Input) -> Path | None:
        return self.report_folder / f"{item.output_name}.pdf" if self.report_folder else self.report


@dataclass
class Answer:
    rows: list[Row]
    messages: list[str] = field(default_factory=list)
    failed: bool = False
    analysed: bool = True
    """If not, the one row holds only the reason."""
    files: tuple[Path, ...] = ()
    """All that was read."""


def answer_alone(request: Request, item: Input) -> Answer:
    """In a process of its own, which finds the plugins for itself and has one core to use."""
    return answer(request, api.make_plan(discover(), request.analyses, request.settings), item, threads=1)


def answer(request: Request, plan: api.Plan, item: Input, threads: int | None = None) -> Answer:
    if item.problem:
        return refusal(item, item.problem)
    try:
        review = reading.open_input(item.path, request.options)
        segments = api.choose_segments(review, request.start_s, request.end_s, request.segment)
    except Exception as error:
        return refusal(item, _reason(item, error))

    outcomes = api.run_plan(plan, segments, threads)
    result = Answer(feature_rows(outcomes), files=review.recording.files)
    remarks = reading.remarks(review)
    if request.end_s is not None and request.end_s > review.recording.duration_s:
        remarks.append(f"it ends at {review.recording.duration_s:g} s, so the segment does too")
    if item.output_name != item.name:
        remarks.append(f"another input has the same name; this one is {item.path}, written as {item.output_name}")
        for row in result.rows:
            row["warnings"] = " | ".join(filter(None, (remarks[-1], str(row["warnings"]))))
    remarks += _warnings(outcomes, name_segments=len(segments) > 1)
    result.messages = [f"{item.output_name}: {remark}" for remark in remarks]
    result.failed = all(value is None for outcome in outcomes for value in outcome.features.values()) and not any(
        outcome.result.tables or outcome.result.figures for outcome in outcomes
    )
    try:
        _write_files(request, item, review, outcomes)
    except Exception as error:
        result.messages.append(f"hrvstudio: {_reason(item, error)}")
        result.failed = True
    return result


def refusal(item: Input, reason: str) -> Answer:
    row: Row = {"recording": item.name, "warnings": reason}
    return Answer([row], [f"hrvstudio: {reason}"], failed=True, analysed=False)


def _reason(item: Input, error: Exception) -> str:
    """A fault of ours on one input must not cost the work on the others either."""
    if isinstance(error, HrvStudioError):
        return str(error)
    _log.debug("%s failed", item.name, exc_info=error)
    return f"{item.path or item.name}: the work failed with {type(error).__name__}: {error}"


def _warnings(outcomes: Sequence[Outcome], *, name_segments: bool) -> list[str]:
    """Each sentence once, after the names of the analyses that said it."""
    speakers: dict[tuple[str, str], list[str]] = {}
    for outcome in outcomes:
        place = f"{outcome.segment.name} at {outcome.segment.start_s:g} s: " if name_segments else ""
        for sentence in _in_brief(outcome):
            speakers.setdefault((place, " ".join(sentence.split())), []).append(outcome.plugin.name)
    return [f"{place}{', '.join(names)}: {sentence}" for (place, sentence), names in speakers.items()]


def _in_brief(outcome: Outcome) -> Sequence[str]:
    """A short input has a reason for nearly every feature, which would bury the other messages."""
    reasons = [feature.reason for feature in outcome.result.features if feature.value is None]
    if len(set(reasons)) <= _MOST_REASONS:
        return outcome.warnings
    missing = f"{len(reasons)} of {len(outcome.features)} features could not be computed; see the warnings column"
    return (*outcome.result.warnings, missing)


def _write_files(request: Request, item: Input, review: Review, outcomes: Sequence[Outcome]) -> None:
    if request.tables:
        api.write_tables(_renamed(review, outcomes, item.output_name), request.tables)
    if report := request.report_path(item):
        outputs.check_file(report, review.recording.files)
        api.write_report(review, outcomes, report)


def _renamed(review: Review, outcomes: Sequence[Outcome], name: str) -> list[Outcome]:
    snapshot = replace(review.snapshot, recording=replace(review.recording, name=name))
    return [replace(outcome, segment=replace(outcome.segment, snapshot=snapshot)) for outcome in outcomes]
