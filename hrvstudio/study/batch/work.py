"""The work of a batch on one input."""

from __future__ import annotations

import logging
from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path

from hrvstudio import api, faults, text
from hrvstudio.analysis.contract import Progress, progress_part
from hrvstudio.analysis.outcome import Cancelled, Outcome
from hrvstudio.errors import HrvStudioError, InputError
from hrvstudio.export.features import Row, feature_rows, write_tables
from hrvstudio.export.places import check_file
from hrvstudio.export.windows import counted
from hrvstudio.model import Segment
from hrvstudio.review import Review, open_review
from hrvstudio.review.preparing import prepared, remarks
from hrvstudio.study.batch.inputs import Input
from hrvstudio.study.batch.request import Answer, Request

_log = logging.getLogger(__name__)
_MOST_REASONS = 2
_MOST_COUNTED = 4
_PREPARING_SHARE = 0.1


@dataclass
class _Kept:
    """Outcomes less what no later step reads, since there may be thousands."""

    figures: bool
    outcomes: list[Outcome] = field(default_factory=list)
    gave_anything: bool = False

    def passing(self, outcomes: Iterable[Outcome]) -> Iterator[Outcome]:
        for outcome in outcomes:
            result = outcome.result
            has_values = any(feature.value is not None for feature in result.features)
            self.gave_anything |= has_values or bool(result.tables or result.figures)
            lean = replace(result, tables=(), figures=result.figures if self.figures else ())
            self.outcomes.append(replace(outcome, result=lean))
            yield outcome


def answer_alone(request: Request, item: Input, progress: Progress) -> Answer:
    """In a process of its own, which finds the plugins for itself and has one core to use."""
    try:
        plan = request.plan()
    except HrvStudioError as error:
        return refusal(item, f"{item.path or item.name}: on the worker that took it, {error}")
    return answer(request, plan, item, progress, threads=1)


def answer(request: Request, plan: api.Plan, item: Input, progress: Progress, threads: int | None = None) -> Answer:
    """Raises nothing but the `Cancelled` of `progress`."""
    if item.problem:
        return refusal(item, item.problem)
    try:
        return _analyse(request, plan, item, progress, threads)
    except Cancelled:
        raise
    except Exception as error:
        return refusal(item, _reason(item, error))


def _analyse(request: Request, plan: api.Plan, item: Input, progress: Progress, threads: int | None) -> Answer:
    review = api.open_demo() if item.path is None else open_review(item.path, request.options)
    review = prepared(review, request.detect, request.correct, progress_part(progress, 0, _PREPARING_SHARE))
    segments = _segments(request, review)
    pieces = api.cut_windows(segments, request.window_s, request.step_s)

    kept = _Kept(figures=bool(request.report))
    coming = kept.passing(api.run_plan(plan, pieces, threads, progress_part(progress, _PREPARING_SHARE, 1)))
    problems: list[str] = []
    written: list[Path] = []
    if request.tables:
        with _noted(item, problems):
            written += write_tables(coming, request.tables, item.output_name, anonymous=item.anonymous)
    deque(coming, maxlen=0)
    if report := request.report_path(item):
        with _noted(item, problems):
            check_file(report, review.recording.files)
            options = replace(request.report_options, anonymous=item.anonymous, alias=item.output_name)
            api.report_review(review, kept.outcomes, report, options)
            written.append(report)

    rows = feature_rows(kept.outcomes, anonymous=item.anonymous)
    said = remarks(review)
    if request.end_s is not None and request.end_s > review.recording.duration_s:
        said.append(f"it ends at {review.recording.duration_s:g} s, so the segment does too")
    if item.anonymous:
        said.insert(0, f"stands for {item.path or item.name}")
        for row in rows:
            row["recording"] = item.output_name
    elif item.output_name != item.name:
        said.append(f"another input has the same name; this one is {item.path}, written as {item.output_name}")
        for row in rows:
            row["warnings"] = " | ".join(filter(None, (said[-1], str(row["warnings"]))))
    if request.window_s:
        said += [_windowing(segments, request.window_s, request.step_s), *_counted_warnings(kept.outcomes)]
    else:
        said += _warnings(kept.outcomes, name_segments=len(segments) > 1)
    messages = [f"{item.output_name}: {remark}" for remark in said] + [f"hrvstudio: {each}" for each in problems]
    failed = bool(problems) or not kept.gave_anything
    return Answer(rows, messages, failed, files=review.recording.files, written=tuple(written))


def _segments(request: Request, review: Review) -> Sequence[Segment]:
    if not request.all_segments:
        return api.choose_segments(review, request.start_s, request.end_s, request.segments)
    if segments := review.named_segments():
        return segments
    raise InputError(f"{review.recording.name}: it has no named segment; segments are named in the window")


@contextmanager
def _noted(item: Input, problems: list[str]) -> Iterator[None]:
    """A table or a report that cannot be written does not cost the features."""
    try:
        yield
    except Cancelled:
        raise
    except Exception as error:
        problems.append(_reason(item, error))


def refusal(item: Input, reason: str) -> Answer:
    row: Row = {"recording": item.name, "warnings": reason}
    if item.anonymous:
        row = {"recording": item.output_name, "warnings": "not analysed; the reason is left out for anonymity"}
    return Answer([row], [f"hrvstudio: {reason}"], failed=True, analysed=False)


def crashed(item: Input) -> Answer:
    return refusal(item, f"{item.path or item.name}: its process died; a plugin crashed or memory ran out")


def _reason(item: Input, error: Exception) -> str:
    """A fault of ours on one input must not cost the work on the others either."""
    if isinstance(error, HrvStudioError):
        return str(error)
    _log.debug("%s failed", item.name, exc_info=error)
    return f"{item.path or item.name}: {faults.report(error)}"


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


def _windowing(segments: Sequence[Segment], window_s: float, step_s: float | None) -> str:
    """How the segments were cut, and what time that left out."""
    counts = {segment: segment.count_windows(window_s, step_s) for segment in segments}
    parts = [f"{text.count(sum(counts.values()), 'window')} of {window_s:g} s"]
    if step_s:
        parts[0] += f", one every {step_s:g} s"
    covered_s = {segment: (count - 1) * (step_s or window_s) + window_s for segment, count in counts.items() if count}
    if (rest_s := sum(segment.duration_s - time_s for segment, time_s in covered_s.items())) >= 0.001:
        each = " of each segment" if len(covered_s) > 1 else ""
        parts.append(f"not analysed: {round(rest_s, 3):g} s after the last whole window{each}")
    if short := [f"{segment.name} at {segment.start_s:g} s" for segment, count in counts.items() if not count]:
        more = f" and {len(short) - _MOST_COUNTED:,} more" if len(short) > _MOST_COUNTED else ""
        parts.append(f"shorter than one window, so with no row: {', '.join(short[:_MOST_COUNTED])}{more}")
    return "; ".join(parts)


def _counted_warnings(outcomes: Sequence[Outcome]) -> list[str]:
    said: dict[str, list[Sequence[str]]] = {}
    for outcome in outcomes:
        said.setdefault(outcome.plugin.name, []).append(_in_brief(outcome))
    return [f"{name}: {line}" for name, sentences in said.items() for line in counted(sentences, _MOST_COUNTED)]
