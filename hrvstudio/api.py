"""The functions of the `hrvstudio` namespace, which the commands use too. See docs/python.md."""

from __future__ import annotations

import math
import os
import warnings
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TextIO

from hrvstudio.analysis.comparing import can_average
from hrvstudio.analysis.contract import Parameters, Plugin, Progress
from hrvstudio.analysis.discovery import Catalog, discover
from hrvstudio.analysis.outcome import Outcome, Task
from hrvstudio.analysis.presets import preset_values
from hrvstudio.analysis.runner import Job
from hrvstudio.errors import InputError, UsageError
from hrvstudio.export import beats, features, report
from hrvstudio.export.report.options import SECTIONS, ReportOptions
from hrvstudio.formats import ReadOptions, simulate_holter
from hrvstudio.model import Segment
from hrvstudio.review import Review, open_review
from hrvstudio.review.notes import read_notes
from hrvstudio.review.preparing import prepared

Location = str | os.PathLike[str]
Settings = Mapping[str, Mapping[str, object]]
Plan = list[tuple[Plugin, Parameters]]

_MOST_WINDOWS = 50_000
_SEGMENTS_AT_ONCE = 32


def open_recording(
    path: Location,
    *,
    channels: str | Sequence[str] | None = None,
    annotator: str | None = None,
    rate_hz: float | None = None,
    unit: str | None = None,
    column: str | None = None,
    detect: bool = False,
    correct: bool = False,
) -> Review:
    """A recording with its saved edits. The first keywords answer what the file does not say itself.

    A raw ECG gets its beats detected; with `detect`, any ECG does. `correct` accepts every interval correction.
    """
    options = ReadOptions(None if channels is None else _names(channels), annotator, rate_hz, unit, column)
    return prepared(open_review(Path(path), options), detect, correct)


def open_demo() -> Review:
    """A simulated 24-hour Holter recording, the same each time."""
    return Review(simulate_holter())


def analyses() -> dict[str, Plugin]:
    """Every analysis by name. A plugin that cannot be loaded gives a Python warning."""
    return _catalog().plugins


def analyze(
    source: Review | Location,
    analyses: str | Sequence[str] | None = None,
    *,
    start_s: float | None = None,
    end_s: float | None = None,
    segment: str | Sequence[str] | None = None,
    window_s: float | None = None,
    step_s: float | None = None,
    presets: Mapping[str, str] | None = None,
    parameters: Settings | None = None,
) -> list[Outcome]:
    """Run analyses (by default all) on a recording, on a range of it, or on its named segments.

    With `window_s`, each of these is cut into windows that start `step_s` apart, by default end to end.
    `presets` names a preset for each analysis, and `parameters` win over it.
    An analysis that cannot run raises nothing: its outcome has the reason in `error`.
    """
    plan = make_plan(_catalog(), analyses, parameters or {}, presets or {})
    review = source if isinstance(source, Review) else open_recording(source)
    segments = choose_segments(review, start_s, end_s, [segment] if isinstance(segment, str) else segment or ())
    pieces = cut_windows(segments, window_s, step_s)
    for each in segments:
        if window_s and not each.count_windows(window_s):
            warnings.warn(
                f"{each.name} at {each.start_s:g} s is shorter than one window, so it has no outcome", stacklevel=2
            )
    return list(run_plan(plan, pieces))


def write_features(outcomes: Iterable[Outcome], destination: Location | TextIO, *, anonymous: bool = False) -> None:
    """Write a CSV row for each recording and segment; beside a file, its data dictionary."""
    features.write_rows(features.feature_rows(outcomes, anonymous=anonymous), _path_or_stream(destination))


def write_tables(outcomes: Iterable[Outcome], folder: Location, *, anonymous: bool = False) -> list[Path]:
    """Write `<folder>/<recording>/<analysis>_<table>.csv`, and return the paths."""
    return features.write_tables(outcomes, Path(folder), anonymous=anonymous)


def write_beats(review: Review, destination: Location | TextIO) -> list[str]:
    """Write the reviewed beats: as CSV to a stream, and to a path in the format of its extension.

    Returns a sentence for each thing that the format could not hold.
    """
    place = _path_or_stream(destination)
    if isinstance(place, Path):
        from hrvstudio.export.annotations import write_annotations

        return write_annotations(review.snapshot, place)
    beats.write_beats(review.beats, place)
    return []


def write_report(
    review: Review,
    outcomes: Iterable[Outcome],
    path: Location,
    *,
    paper: str = "A4",
    sections: str | Sequence[str] | None = None,
    anonymous: bool = False,
) -> None:
    """Write the report of one recording, with its outcomes and the reviewer's saved notes.

    It is HTML if the path ends so, or else a PDF. `sections` may name analyses too; by default all are written.
    """
    outcomes = list(outcomes)
    if any(outcome.segment.snapshot.recording is not review.recording for outcome in outcomes):
        raise UsageError("a report takes only outcomes of its own review; pass that review to `analyze`")
    options = report_options(paper, sections, anonymous)
    options.check_sections(dict.fromkeys(outcome.plugin.name for outcome in outcomes))
    report_review(review, outcomes, Path(path), options)


def report_options(paper: str, sections: str | Sequence[str] | None, anonymous: bool) -> ReportOptions:
    return ReportOptions(paper.capitalize(), tuple(SECTIONS) if sections is None else _names(sections), anonymous)


def report_review(review: Review, outcomes: Sequence[Outcome], path: Path, options: ReportOptions) -> None:
    report.write_report(
        path,
        review.snapshot,
        outcomes,
        edit_count=review.edit_count,
        history=review.history,
        notes=read_notes(review),
        options=options,
    )


def make_plan(
    catalog: Catalog, names: str | Sequence[str] | None, settings: Settings, presets: Mapping[str, str]
) -> Plan:
    """The analyses asked for, each with its checked parameters."""
    plugins = catalog.select(catalog.plugins if names is None else _names(names))
    if not plugins:
        raise UsageError(f"no analysis was named; choose from {', '.join(catalog.plugins)}")
    for noun, given in (("parameter", settings), ("preset", presets)):
        for plugin in catalog.select(given):
            if plugin not in plugins:
                raise UsageError(
                    f"a {noun} of {plugin.name} is set, but {plugin.name} is not among the analyses to run"
                )
    plan: Plan = []
    for plugin in plugins:
        preset = preset_values(plugin, presets[plugin.name]) if plugin.name in presets else {}
        plan.append((plugin, plugin.resolve({**preset, **settings.get(plugin.name, {})})))
    return plan


def check_range(start_s: float | None, end_s: float | None, names: Sequence[str]) -> None:
    """Refuse a choice of time that fits no recording."""
    if names and (start_s, end_s) != (None, None):
        raise UsageError("give either the name of a segment or a start and an end, not both")
    if start_s is not None and not start_s >= 0:
        raise UsageError(f"the start must be 0 s or later, not {start_s:g} s")
    if end_s is not None and not end_s > (start_s or 0):
        raise UsageError(f"the end ({end_s:g} s) must come after the start ({start_s or 0:g} s)")


def check_window(window_s: float | None, step_s: float | None) -> None:
    if step_s is not None and window_s is None:
        raise UsageError("a step needs a window; give the window's length too")
    for noun, value_s in (("window", window_s), ("step", step_s)):
        if value_s is not None and not 0.001 <= value_s < math.inf:
            raise UsageError(f"the {noun} must be a number of seconds, 0.001 or more, not {value_s:g}")


def choose_segments(review: Review, start_s: float | None, end_s: float | None, names: Sequence[str]) -> list[Segment]:
    """The segments of some names, or a range that ends no later than the recording, or else the whole."""
    check_range(start_s, end_s, names)
    recording = review.recording
    known = dict.fromkeys(segment.name for segment in review.named_segments())
    for name in names:
        if name not in known:
            way_out = f"choose from {', '.join(known)}" if known else "segments are named in the window"
            raise InputError(f"{recording.name}: no segment is named {name!r}; {way_out}")
    if names:
        return [segment for name in dict.fromkeys(names) for segment in review.named_segments(name)]
    if start_s is None and end_s is None:
        return [review.snapshot.whole()]
    if start_s is not None and start_s >= recording.duration_s:
        raise InputError(f"{recording.name}: it ends at {recording.duration_s:g} s, so nothing starts at {start_s:g} s")
    return [review.segment(start_s or 0.0, min(end_s or recording.duration_s, recording.duration_s))]


def cut_windows(segments: Sequence[Segment], window_s: float | None, step_s: float | None) -> Sequence[Segment]:
    """The whole windows of each segment; with no length, the segments themselves."""
    check_window(window_s, step_s)
    if window_s is None:
        return segments
    name = segments[0].snapshot.recording.name
    count = sum(segment.count_windows(window_s, step_s) for segment in segments)
    if not count:
        longest_s = max(segment.duration_s for segment in segments)
        raise InputError(f"{name}: no window of {window_s:g} s fits in {longest_s:g} s; choose a shorter window")
    if count > _MOST_WINDOWS:
        raise InputError(
            f"{name}: that makes {count:,} windows, and the most is {_MOST_WINDOWS:,}; "
            "choose a longer window or step, or a shorter range"
        )
    return [window for segment in segments for window in segment.windows(window_s, step_s)]


def run_plan(
    plan: Plan, segments: Sequence[Segment], threads: int | None = None, progress: Progress = lambda fraction: None
) -> Iterator[Outcome]:
    """Every analysis of every segment, in that order. A window keeps only the figures that can be averaged."""
    for first in range(0, len(segments), _SEGMENTS_AT_ONCE):
        some = segments[first : first + _SEGMENTS_AT_ONCE]
        job = Job([Task(plugin, segment, parameters) for segment in some for plugin, parameters in plan], threads)
        try:
            while not job.wait(0.2):  # on Windows, Ctrl-C does not end an endless wait
                progress((first + job.fraction * len(some)) / len(segments))
        finally:
            job.cancel()
        progress((first + len(some)) / len(segments))
        for outcome in job.take():
            figures = [each for each in outcome.result.figures if not outcome.segment.window_of or can_average(each)]
            yield replace(outcome, result=replace(outcome.result, figures=figures))


def _catalog() -> Catalog:
    catalog = discover()
    for problem in catalog.problems:
        warnings.warn(problem, stacklevel=3)
    return catalog


def _names(names: str | Sequence[str]) -> tuple[str, ...]:
    given = names.split(",") if isinstance(names, str) else names
    return tuple(name for name in (str(name).strip() for name in given) if name)


def _path_or_stream(destination: Location | TextIO) -> Path | TextIO:
    return Path(destination) if isinstance(destination, str | os.PathLike) else destination
