"""Text files of intervals, beat times or sampled signals."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from hrvstudio.errors import InputError
from hrvstudio.formats.contract import Format
from hrvstudio.formats.decoding import decode, is_text
from hrvstudio.formats.delimited import columns, labels
from hrvstudio.formats.delimited.series import is_table, read_series
from hrvstudio.formats.delimited.table import Table, split_table
from hrvstudio.formats.files import read_available, read_start
from hrvstudio.formats.options import ReadOptions
from hrvstudio.formats.signal_text import read_signal_table
from hrvstudio.model import Recording

_USUAL_EXTENSIONS = (".txt", ".csv", ".tsv", ".rr", ".rri", ".ibi", ".gz")
_START_BYTES = 2**16
# A row of a thousand channels takes some kilobytes.
_WIDE_START_BYTES = 2**20


def _read(path: Path, options: ReadOptions) -> Recording:
    if not options.column and _holds_signals(path, options):
        return read_signal_table(path, options)
    content, cut_short = read_available(path)
    text = decode(content)
    if not cut_short:
        return read_series(split_table(text), path, options)
    recording = read_series(split_table(text[: text.rfind("\n") + 1]), path, options)
    warning = "the gzip archive is cut short, and was read up to its last whole line"
    return replace(recording, warnings=(warning, *recording.warnings))


def _holds_signals(path: Path, options: ReadOptions) -> bool:
    start = decode(read_start(path, _START_BYTES))
    if start.count("\n") < 100:
        start = decode(read_start(path, _WIDE_START_BYTES))
    table = split_table(start[: start.rfind("\n") + 1])
    if options.unit in columns.UNITS_PER_SECOND or labels.find_column(table):
        return False
    return columns.holds_signals(table, options.rate_hz is not None)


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
    return could_be_beats(table)


def could_be_beats(table: Table) -> bool:
    named = any(columns.names_intervals(column) for column in table.columns if len(columns.words(column.heading)) < 4)
    numeric = all(column.is_numeric for column in table.columns)
    timed = any(columns.holds_times(column, False) and not columns.counts_rows(column) for column in table.columns)
    return is_table(table) and (named or numeric or (timed and labels.find_column(table) is not None))


INTERVAL_TEXT = Format("text files of RR intervals", lambda path: is_text(read_start(path)), _read, _survey)
