"""A text file of beat-to-beat intervals as a Recording."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from hrvstudio import text
from hrvstudio.errors import InputError
from hrvstudio.formats.contract import Format
from hrvstudio.formats.decoding import decode, is_text
from hrvstudio.formats.delimited import columns
from hrvstudio.formats.delimited.intervals import Clock, match_clock, place_beats
from hrvstudio.formats.delimited.table import Column, Table, split_table
from hrvstudio.formats.files import read_start, read_whole, recording_name
from hrvstudio.formats.options import ReadOptions
from hrvstudio.model import BoolArray, FloatArray, Recording, Spans

_SHORTEST_S, _LONGEST_S = 1e-4, 1e6
_MOST_TITLE_LINES = 10
_USUAL_EXTENSIONS = (".txt", ".csv", ".tsv", ".rr", ".rri", ".ibi", ".gz")


def _read(path: Path, options: ReadOptions) -> Recording:
    table = split_table(decode(read_whole(path)))
    if not table.columns or len(table.preamble) > _MOST_TITLE_LINES:
        raise InputError(f"{path.name}: this text is no table of numbers; save the intervals one to a line, in ms or s")
    column = columns.choose_column(table, options.column, path.name)
    columns.check_intervals(column, bool(options.unit) or columns.names_intervals(column), path.name)
    unit, evidence = columns.choose_unit(column, options.unit, path.name)
    intervals_s = column.values / columns.UNITS_PER_SECOND[unit]
    usable = (intervals_s >= _SHORTEST_S) & (intervals_s <= _LONGEST_S)
    if 2 * usable.sum() < len(usable):
        raise InputError(f"{path.name}: most values are no intervals in {unit}; check the file, --column and --unit")
    intervals_s[~usable] = np.nan

    source = f" in column {column.title}" if len(table.columns) > 1 else ""
    notes = [f"the intervals{source} were read in {unit}, {evidence}"]
    if table.decimal_comma:
        notes.append("commas were read as decimal marks")
    if skipped := table.preamble[: -1 if columns.names_intervals(column) else None]:
        notes.append(f"{text.count(len(skipped), 'line')} above the numbers, from {skipped[0][:40]!r}, read as heading")
    clock = _find_clock(table, column, intervals_s, notes)
    if clock is None and not _is_certain(table, column, options):
        raise InputError(
            f"{path.name}: the rising column does not advance by the values of the other, so they may not be "
            f"intervals; if they are, say so with --column {column.number}"
        )

    try:
        beats, gaps = place_beats(intervals_s, clock)
    except ValueError as error:
        raise InputError(f"{path.name}: the times jump too far to be those of one recording; split the file") from error
    if clock and not beats.times_s[0] and abs(clock.ends_s[0] - intervals_s[0]) > 0.01:
        notes.append("time is counted from the first beat")
    warnings = [] if usable.all() else [_unusable_rows(table, column, ~usable, timed=clock is not None)]
    warnings += _doubts(intervals_s[usable], clock, Spans(gaps))
    return Recording(
        name=recording_name(path),
        format="RR text",
        duration_s=float(beats.times_s[-1]),
        beats=beats,
        spans=Spans(gaps),
        files=(path,),
        comments=tuple(table.comments[:100]),
        notes=tuple(notes),
        warnings=tuple(warnings),
    )


def _find_clock(table: Table, chosen: Column, intervals_s: FloatArray, notes: list[str]) -> Clock | None:
    others = [column for column in table.columns if column is not chosen]
    clock = None
    for column in others:
        if column.is_numeric and columns.rises(column) and (clock := match_clock(column.values, intervals_s)):
            if _counts_rows(column) and not clock.exact:
                clock = None
                continue
            role = "gives the beat times" if clock.exact else "follows the beats loosely, and only shows long gaps"
            notes.append(f"column {column.title} {role}")
            others.remove(column)
            break
    if others:
        notes.append(f"{text.count(len(others), 'column')} not used: {', '.join(other.title for other in others[:12])}")
    return clock


def _is_certain(table: Table, chosen: Column, options: ReadOptions) -> bool:
    """Whether the column stands as intervals with no time column to confirm it."""
    others_count_rows = all(_counts_rows(column) for column in table.columns if column is not chosen)
    return bool(options.column) or columns.names_intervals(chosen) or others_count_rows


def _counts_rows(column: Column) -> bool:
    return bool((np.diff(column.values) == 1).all())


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


def _survey(files: list[Path]) -> Iterator[tuple[Path, tuple[()]]]:
    return ((path, ()) for path in files if _may_hold_intervals(path))


def _may_hold_intervals(path: Path) -> bool:
    """Tables of numbers may; prose, and tables of names such as a study's groups, do not."""
    expected = path.suffix.lower() in _USUAL_EXTENSIONS
    try:
        start = read_start(path)
    except (InputError, OSError):
        return expected
    if not start.strip() or not is_text(start):
        return expected
    table = split_table(decode(start))
    if not table.columns:
        return len(table.preamble) == 1 and expected
    named = any(columns.names_intervals(column) for column in table.columns if len(columns.words(column.heading)) < 4)
    return len(table.preamble) <= _MOST_TITLE_LINES and (named or all(column.is_numeric for column in table.columns))


INTERVAL_TEXT = Format("text files of RR intervals", lambda path: is_text(read_start(path)), _read, _survey)
