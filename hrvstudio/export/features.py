"""The features and the tables of analyses as CSV."""

from __future__ import annotations

import pickle
import re
import tempfile
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import chain
from pathlib import Path
from typing import IO, TextIO

import numpy as np

from hrvstudio import text
from hrvstudio.analysis.outcome import Outcome
from hrvstudio.export.anonymous import neutral_id, scrubbed
from hrvstudio.export.cells import cell, column_lines, line, write_lines
from hrvstudio.export.dictionary import Entries, describe, dictionary_lines, dictionary_path
from hrvstudio.export.files import explained, is_regular, make_folder, together
from hrvstudio.export.grouping import by_segment
from hrvstudio.export.windows import left_over
from hrvstudio.model import Recording, Segment

Row = dict[str, str | float | None]

_FIRST_COLUMNS = ("recording", "segment", "start_s", "end_s")
_WINDOW_COLUMNS = ("rhythm", "rhythm_share", "rhythm_pure")
_MOST_WARNINGS = 8
_LONGEST_WARNING = 400
_RESERVED_ON_WINDOWS = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\.|$)", re.IGNORECASE)


class DescribedRow(Row):
    """A row that knows what its features mean, wherever it is sent before it is written."""

    def __init__(self, values: Row, entries: Entries) -> None:
        super().__init__(values)
        self.entries = entries


@dataclass
class _TableFile:
    """A table of many segments. Their columns wait on disk, so that thousands of windows fit in memory."""

    names: dict[str, None] = field(default_factory=dict)
    parts: list[tuple[Segment, int]] = field(default_factory=list)
    """Each segment, and where its columns start in the waiting file."""


def feature_rows(outcomes: Iterable[Outcome], *, anonymous: bool = False) -> list[Row]:
    """One row for each recording and segment or window, in the order in which they first appear.

    If `anonymous`, recordings are numbered in that order, and no cell holds a file's name, a path or a date.
    """
    rows: list[Row] = []
    groups = by_segment(outcomes)
    entries = describe(chain.from_iterable(groups))
    ids: dict[Recording, str] = {}
    last_windows = {group[0].segment.window_of: group[0].segment for group in groups}
    for group in groups:
        segment = group[0].segment
        recording = segment.snapshot.recording
        name = ids.setdefault(recording, neutral_id(len(ids) + 1)) if anonymous else recording.name
        place = (name, _shown(segment.name, recording, anonymous), float(segment.start_s), float(segment.end_s))
        row = DescribedRow(dict(zip(_FIRST_COLUMNS, place, strict=True)), entries)
        if segment.window_of:
            label, share = segment.main_rhythm
            rhythm = (_shown(label, recording, anonymous), share, int(segment.is_pure)) if share else (None, None, None)
            row.update(zip(_WINDOW_COLUMNS, rhythm, strict=True))
        for outcome in group:
            row.update(outcome.features)
        rest = left_over(segment) if last_windows[segment.window_of] is segment else ""
        row["warnings"] = " | ".join(filter(None, (_warnings(recording, group, anonymous), rest)))
        rows.append(row)
    return rows


def write_rows(rows: Iterable[Row], destination: Path | TextIO) -> None:
    """Write rows under the union of their columns. A value that a row lacks is an empty cell.

    A regular file gets its data dictionary beside it.
    """
    rows = list(rows)
    columns = _columns(rows)
    with together():
        write_lines(chain([line(columns)], (line(map(row.get, columns)) for row in rows)), destination)
        if isinstance(destination, Path) and is_regular(destination):
            described = {id(row.entries): row.entries for row in rows if isinstance(row, DescribedRow)}
            write_lines(dictionary_lines(columns, described.values()), dictionary_path(destination))


def write_tables(
    outcomes: Iterable[Outcome], folder: Path, name: str | None = None, *, anonymous: bool = False
) -> list[Path]:
    """Write `<folder>/<recording>/<analysis>_<table>.csv` for every table, and return the paths.

    `name` stands in for the recording's own. If `anonymous`, a neutral id does by default, as in `feature_rows`.
    """
    recordings: dict[Recording, dict[str, _TableFile]] = {}
    runs: dict[Recording, Counter[str]] = {}
    places: dict[Recording, set[tuple[str, float, float]]] = {}
    taken: set[str] = set()
    paths = []
    with explained(folder), tempfile.TemporaryFile() as waiting:
        for outcome in outcomes:
            segment, recording = outcome.segment, outcome.segment.snapshot.recording
            files = recordings.setdefault(recording, {})
            runs.setdefault(recording, Counter())[outcome.plugin.name] += 1
            places.setdefault(recording, set()).add((segment.name, segment.start_s, segment.end_s))
            for table in outcome.result.tables:
                file = files.setdefault(f"{outcome.plugin.name}_{table.name}.csv", _TableFile())
                file.names.update(dict.fromkeys(table.columns))
                file.parts.append((segment, waiting.tell()))
                pickle.dump({title: np.asarray(column) for title, column in table.columns.items()}, waiting)
        with together():
            for number, (recording, files) in enumerate(recordings.items(), 1):
                own_name = neutral_id(number) if anonymous else recording.name
                place = folder / _folder_name(own_name if name is None else name, taken)
                several = max(len(places[recording]), *runs[recording].values()) > 1
                for file_name, file in files.items():
                    make_folder(place)
                    write_lines(
                        _table_lines(file, waiting, name_segments=several, anonymous=anonymous), place / file_name
                    )
                    paths.append(place / file_name)
    return paths


def _shown(words: str, recording: Recording, anonymous: bool) -> str:
    return scrubbed(words, recording) if anonymous else words


def _warnings(recording: Recording, outcomes: Sequence[Outcome], anonymous: bool) -> str:
    """Each sentence once, after the names of all the analyses that said it."""
    speakers: dict[str, list[str]] = {}
    for outcome in outcomes:
        for said in (outcome.warnings, outcome.exclusions):
            for sentence in _some([_shown(each, recording, anonymous) for each in said]):
                speakers.setdefault(sentence, []).append(outcome.plugin.name)
    sentences = ["simulated recording"] if recording.simulated else []
    if not anonymous:
        sentences += _some(recording.warnings)
    elif recording.warnings:
        # A reader may quote any part of a file, such as a header with the patient's name.
        sentences.append(f"{text.count(len(recording.warnings), 'warning')} about the file, left out for anonymity")
    sentences += [f"{', '.join(dict.fromkeys(names))}: {sentence}" for sentence, names in speakers.items()]
    return " | ".join(sentences)


def _some(sentences: Sequence[str]) -> list[str]:
    unique = list(dict.fromkeys(" ".join(sentence.split()) for sentence in sentences))
    if len(unique) > _MOST_WARNINGS:
        unique[_MOST_WARNINGS - 1 :] = [f"and {len(unique) - _MOST_WARNINGS + 1:,} more"]
    return [each if len(each) <= _LONGEST_WARNING else each[: _LONGEST_WARNING - 1] + "…" for each in unique]


def _columns(rows: Sequence[Row]) -> list[str]:
    analyses: dict[str, list[str]] = {}
    for names in dict.fromkeys(tuple(row) for row in rows):
        # A new column goes after its neighbour in its own row, so that scales stay in order.
        places: dict[str, int] = {}
        for name in names:
            if name in (*_FIRST_COLUMNS, *_WINDOW_COLUMNS, "warnings"):
                continue
            analysis = name.partition("_")[0]
            known = analyses.setdefault(analysis, [])
            if name not in known:
                known.insert(places.get(analysis, 0), name)
            places[analysis] = known.index(name) + 1
    of_windows = [name for name in _WINDOW_COLUMNS if any(name in row for row in rows)]
    return [*_FIRST_COLUMNS, *of_windows, *chain.from_iterable(analyses.values()), "warnings"]


def _table_lines(file: _TableFile, waiting: IO[bytes], *, name_segments: bool, anonymous: bool) -> Iterator[str]:
    windowed = any(segment.window_of for segment, _ in file.parts)
    added = ["segment", "window_start_s"] if windowed else ["segment"] if name_segments else []
    yield line([*file.names, *added])
    for segment, offset in file.parts:
        waiting.seek(offset)
        given = pickle.load(waiting)
        length = len(next(iter(given.values())))
        title = _shown(segment.name, segment.snapshot.recording, anonymous)
        place = (title, cell(float(segment.start_s)) if segment.window_of else "")[: len(added)]
        columns = [given.get(name, np.broadcast_to("", length)) for name in file.names]
        yield from column_lines([*columns, *(np.broadcast_to(value, length) for value in place)])


def _folder_name(recording_name: str, taken: set[str]) -> str:
    """A name that every system accepts and that is not yet in `taken`, to which it is added."""
    safe = re.sub(r'[<>:"/\\|?*\x00-\x1f]|^\.|[. ]$', "_", recording_name)
    safe = safe.encode("utf-8", "replace")[:240].decode("utf-8", "ignore").replace("?", "_")
    if not safe or _RESERVED_ON_WINDOWS.match(safe):
        safe = f"_{safe}"
    name, number = safe, 1
    while name.casefold() in taken:
        number += 1
        name = f"{safe}_{number}"
    taken.add(name.casefold())
    return name
