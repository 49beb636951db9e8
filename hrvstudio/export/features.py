"""The features and the tables of analyses as CSV."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from pathlib import Path
from typing import TextIO

import numpy as np

from hrvstudio.analysis.outcome import Outcome
from hrvstudio.analysis.result import Table
from hrvstudio.export.cells import column_lines, line, write_lines
from hrvstudio.export.files import make_folder
from hrvstudio.export.grouping import by_segment
from hrvstudio.model import Recording

Row = dict[str, str | float | None]

_FIRST_COLUMNS = ("recording", "segment", "start_s", "end_s")
_MOST_WARNINGS = 8
_LONGEST_WARNING = 400
_RESERVED_ON_WINDOWS = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\.|$)", re.IGNORECASE)


def feature_rows(outcomes: Iterable[Outcome]) -> list[Row]:
    """One row for each recording and segment, in the order in which they first appear."""
    rows = []
    for group in by_segment(outcomes):
        segment = group[0].segment
        place = (segment.snapshot.recording.name, segment.name, float(segment.start_s), float(segment.end_s))
        row: Row = dict(zip(_FIRST_COLUMNS, place, strict=True))
        for outcome in group:
            row.update(outcome.features)
        row["warnings"] = _warnings(segment.snapshot.recording, group)
        rows.append(row)
    return rows


def write_rows(rows: Iterable[Row], destination: Path | TextIO) -> None:
    """Write rows under the union of their columns. A value that a row lacks is an empty cell."""
    rows = list(rows)
    columns = _columns(rows)
    write_lines(chain([line(columns)], (line(map(row.get, columns)) for row in rows)), destination)


def write_tables(outcomes: Iterable[Outcome], folder: Path) -> list[Path]:
    """Write `<folder>/<recording>/<analysis>_<table>.csv` for every table, and return the paths."""
    recordings: dict[Recording, list[list[Outcome]]] = {}
    for group in by_segment(outcomes):
        recordings.setdefault(group[0].segment.snapshot.recording, []).append(group)
    taken: set[str] = set()
    paths = []
    for recording, groups in recordings.items():
        files: dict[str, list[tuple[str, Table]]] = {}
        for outcome in chain.from_iterable(groups):
            for table in outcome.result.tables:
                files.setdefault(f"{outcome.plugin.name}_{table.name}.csv", []).append((outcome.segment.name, table))
        place = folder / _folder_name(recording.name, taken)
        for name, parts in files.items():
            make_folder(place)
            write_lines(_table_lines(parts, name_segments=len(groups) > 1), place / name)
            paths.append(place / name)
    return paths


def _warnings(recording: Recording, outcomes: Sequence[Outcome]) -> str:
    """Each sentence once, after the names of all the analyses that said it."""
    speakers: dict[str, list[str]] = {}
    for outcome in outcomes:
        for sentence in (*_some(outcome.warnings), *_some(outcome.exclusions)):
            speakers.setdefault(sentence, []).append(outcome.plugin.name)
    sentences = ["simulated recording"] if recording.simulated else []
    sentences += _some(recording.warnings)
    sentences += [f"{', '.join(dict.fromkeys(names))}: {sentence}" for sentence, names in speakers.items()]
    return " | ".join(sentences)


def _some(sentences: Sequence[str]) -> list[str]:
    unique = list(dict.fromkeys(" ".join(sentence.split()) for sentence in sentences))
    if len(unique) > _MOST_WARNINGS:
        unique[_MOST_WARNINGS - 1 :] = [f"and {len(unique) - _MOST_WARNINGS + 1:,} more"]
    return [text if len(text) <= _LONGEST_WARNING else text[: _LONGEST_WARNING - 1] + "…" for text in unique]


def _columns(rows: Sequence[Row]) -> list[str]:
    analyses: dict[str, list[str]] = {}
    for names in dict.fromkeys(tuple(row) for row in rows):
        # A new column goes after its neighbour in its own row, so that scales stay in order.
        places: dict[str, int] = {}
        for name in names:
            if name in (*_FIRST_COLUMNS, "warnings"):
                continue
            analysis = name.partition("_")[0]
            known = analyses.setdefault(analysis, [])
            if name not in known:
                known.insert(places.get(analysis, 0), name)
            places[analysis] = known.index(name) + 1
    return [*_FIRST_COLUMNS, *chain.from_iterable(analyses.values()), "warnings"]


def _table_lines(parts: Sequence[tuple[str, Table]], *, name_segments: bool) -> Iterator[str]:
    names = list(dict.fromkeys(name for _, table in parts for name in table.columns))
    yield line([*names, "segment"] if name_segments else names)
    for segment_name, table in parts:
        given = {name: np.asarray(column) for name, column in table.columns.items()}
        length = len(next(iter(given.values())))
        columns = [given.get(name, np.broadcast_to("", length)) for name in names]
        yield from column_lines([*columns, np.broadcast_to(segment_name, length)] if name_segments else columns)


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
