"""A table of intervals or of beat times as a Recording."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

from hrvstudio import text
from hrvstudio.errors import AmbiguousInput, InputError
from hrvstudio.formats import limits
from hrvstudio.formats.delimited import columns, labels, times
from hrvstudio.formats.delimited.intervals import Clock, match_clock, place_beats
from hrvstudio.formats.delimited.table import Column, Table
from hrvstudio.formats.files import recording_name
from hrvstudio.formats.options import ReadOptions
from hrvstudio.model import Beats, BoolArray, FloatArray, Recording, Spans

_SHORTEST_S, _LONGEST_S = 1e-4, 1e6
_MOST_TITLE_LINES = 10


def is_table(table: Table) -> bool:
    """Prose with a number in it is not; a long preamble needs a heading or many rows below it."""
    headed = any(columns.names_intervals(column) for column in table.columns if len(columns.words(column.heading)) < 4)
    numeric = any(column.is_numeric for column in table.columns)
    long = numeric and len(table.line_numbers) > 2 * len(table.preamble)
    return bool(table.columns) and (len(table.preamble) <= _MOST_TITLE_LINES or headed or long)


def read_series(table: Table, path: Path, options: ReadOptions) -> Recording:
    if not is_table(table):
        raise InputError(f"{path.name}: this text is no table of numbers; save the intervals one to a line, in ms or s")
    if len(table.line_numbers) > limits.MOST_BEATS:
        raise InputError(f"{path.name}: it has more than {limits.MOST_BEATS:,} rows; split it into shorter parts")
    label_column = labels.find_column(table)
    column = columns.choose_column(table, options.column, label_column, path.name)
    read = _from_times if columns.holds_times(column, bool(options.unit)) else _from_intervals
    recording, clock_column = read(table, column, label_column, path, options)
    if recording.duration_s > limits.MOST_DURATION_S:
        raise _too_long(path)

    notes, warnings = list(recording.notes), list(recording.warnings)
    notes += filter(None, [column.parsed.note])
    if skipped := table.preamble[
        : -1 if (column.heading and len(table.columns) > 1) or columns.names_intervals(column) else None
    ]:
        notes.append(f"{text.count(len(skipped), 'line')} above the numbers, from {skipped[0][:40]!r}, read as heading")
    if table.footer:
        notes.append(
            f"{text.count(len(table.footer), 'line')} below the numbers, from {table.footer[0][:40]!r}, not used"
        )
    if unused := [other.title for other in table.columns if other not in (column, clock_column, label_column)]:
        notes.append(f"{text.count(len(unused), 'column')} not used: {', '.join(unused[:12])}")
    if table.cut_line:
        warnings.append(f"the file seems cut short in its last line, {table.cut_line[:40]!r}, which was left out")
    return replace(
        recording,
        labelled=label_column is not None,
        comments=tuple(filter(None, table.comments[:100])),
        notes=tuple(notes),
        warnings=tuple(warnings),
    )


def _from_intervals(
    table: Table, column: Column, label_column: Column | None, path: Path, options: ReadOptions
) -> tuple[Recording, Column | None]:
    if columns.names_intervals(column) and "samples" in columns.words(column.heading) and not options.unit:
        per_second, reading = times.sample_rate(options, path.name)
    else:
        columns.check_intervals(column, path.name)
        unit, evidence = columns.choose_unit(column, options.unit, path.name)
        per_second, reading = columns.UNITS_PER_SECOND[unit], f"in {unit}, {evidence}"
    intervals_s = column.values / per_second
    usable = (intervals_s >= _SHORTEST_S) & (intervals_s <= _LONGEST_S)
    if 2 * usable.sum() < len(usable):
        raise InputError(f"{path.name}: most values are no intervals when read {reading}; check the file and its unit")
    intervals_s[~usable] = np.nan

    notes = [f"the intervals{_source(table, column)} were read {reading}"]
    clock, clock_column = _find_clock(table, column, intervals_s, notes)
    if clock is None and not _is_certain(table, column, options):
        raise AmbiguousInput(
            f"{path.name}: the rising column does not advance by the values of column {column.title}, so it is not "
            "clear which holds the intervals or beat times",
            "column",
            [other.title for other in table.columns if other.is_numeric],
        )
    try:
        beats, gaps = place_beats(intervals_s, clock)
    except ValueError as error:
        raise _too_long(path) from error
    warnings = [] if usable.all() else [_unusable_rows(table, column, ~usable, timed=clock is not None)]
    warnings += _doubts(intervals_s[usable], clock, Spans(gaps))
    if label_column:
        ends = np.flatnonzero(~np.isin(beats.times_s, [beats.times_s[0], *(gap.end_s for gap in gaps)]))
        if len(ends) != usable.sum():
            raise _too_long(path)
        given = labels.translate(label_column, warnings)[usable]
        marks = np.full(len(beats), "N")
        marks[ends] = np.where(given == "", "Q", given)
        beats = Beats(beats.times_s, marks)
        notes.append(
            f"column {label_column.title} labels the beat that ends each interval; a first beat is taken as normal"
        )
    recording = _recording(path, "RR text", beats, Spans(gaps), notes, warnings)
    if clock and clock_column and np.isfinite(first_s := (clock.ends_s - intervals_s)[usable][0]):
        recording = times.with_start(recording, clock_column, float(first_s - beats.times_s[0]))
    return recording, clock_column


def _from_times(
    table: Table, column: Column, label_column: Column | None, path: Path, options: ReadOptions
) -> tuple[Recording, None]:
    per_second, reading = times.choose_scale(column, options, path.name)
    notes = [f"the values{_source(table, column)} keep rising, and were read as beat times {reading}"]
    warnings: list[str] = []
    marks = labels.translate(label_column, warnings) if label_column else np.full(len(column.cells), "N")
    times_s = column.values / per_second
    if others := int(np.sum(marks == "")):
        notes.append(f"{text.count(others, 'row')} left out as marks of rhythm, noise or waves, not of beats")
    unusable = np.isnan(times_s) & (marks != "")
    rows = np.flatnonzero(~unusable & (marks != ""))
    if len(rows) < 2:
        raise InputError(f"{path.name}: fewer than 2 rows are beats; check the file")
    if disordered := int(np.sum(np.diff(times_s[rows]) <= 0)):
        warnings.append(
            f"the time fails to advance in {text.count(disordered, 'row')}; beats were sorted, and repeats dropped"
        )
    origin_s = times.origin_s(column, float(times_s[rows].min()))
    beat_times_s, firsts = np.unique(times_s[rows] - origin_s, return_index=True)
    if unusable.any():
        warnings.append(_unusable_rows(table, column, unusable, timed=True))
    gaps = times.gaps(beat_times_s, np.cumsum(unusable)[rows[firsts]])
    if len(gaps):
        warnings.append(f"the times show {text.count(len(gaps), 'gap')}, {text.duration(gaps.covered_s)} in all")
    if len(beat_times_s) > 1:
        warnings += _doubts(np.diff(beat_times_s), None, gaps)
    recording = _recording(path, "Beat times", Beats(beat_times_s, marks[rows[firsts]]), gaps, notes, warnings)
    return times.with_start(recording, column, origin_s), None


def _recording(path: Path, form: str, beats: Beats, gaps: Spans, notes: list[str], warnings: list[str]) -> Recording:
    duration_s = float(beats.times_s[-1])
    return Recording(
        recording_name(path), form, duration_s, beats, gaps, files=(path,), notes=tuple(notes), warnings=tuple(warnings)
    )


def _source(table: Table, column: Column) -> str:
    return f" in column {column.title}" if len(table.columns) > 1 else ""


def _too_long(path: Path) -> InputError:
    return InputError(f"{path.name}: the times jump too far to be those of one recording; split the file")


def _find_clock(
    table: Table, chosen: Column, intervals_s: FloatArray, notes: list[str]
) -> tuple[Clock | None, Column | None]:
    for column in table.columns:
        if column is chosen or not column.is_numeric or not columns.rises(column):
            continue
        clock = match_clock(column.values, intervals_s)
        if clock and (clock.exact or not columns.counts_rows(column)):
            role = "gives the beat times" if clock.exact else "follows the beats loosely, and only shows long gaps"
            notes.append(f"column {column.title} {role}")
            return clock, column
    return None, None


def _is_certain(table: Table, chosen: Column, options: ReadOptions) -> bool:
    """Whether the column stands as intervals with no time column to confirm it."""
    others = [column for column in table.columns if column is not chosen and column.is_numeric]
    return bool(options.column) or columns.names_intervals(chosen) or all(map(columns.counts_rows, others))


def _doubts(intervals_s: FloatArray, clock: Clock | None, gaps: Spans) -> Iterator[str]:
    if clock and len(gaps):
        yield f"the times show {text.count(len(gaps), 'gap')}, {text.duration(gaps.covered_s)} in all"
    if clock and clock.exact and (backward := int(np.sum(np.diff(clock.ends_s) <= 0))):
        yield f"the time fails to advance in {text.count(backward, 'row')}; rows were kept in their order"
    median_s = float(np.median(intervals_s))
    if not 0.05 <= median_s <= 5:
        yield f"the median interval is {median_s:g} s, which no heart has; check the unit"
    if stray := int(np.sum((intervals_s < median_s / 300) | (intervals_s > median_s * 300))):
        yield f"{text.count(stray, 'interval')} over 300 times shorter or longer than the median; check for mixed units"


def _unusable_rows(table: Table, column: Column, unusable: BoolArray, timed: bool) -> str:
    rows = np.flatnonzero(unusable)
    examples = ", ".join(f"{column.cells[row].strip()[:20]!r} on line {table.line_numbers[row]}" for row in rows[:3])
    return (
        f"{text.count(len(rows), 'value')} left out as zero, negative or unreadable "
        f"({examples}{', ...' if len(rows) > 3 else ''}); inside the series each leaves a gap"
        f"{'' if timed else ' of one median interval'}"
    )
