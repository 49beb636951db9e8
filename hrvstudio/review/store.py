"""The review file: one SQLite database. docs/review-file.md describes the format."""

from __future__ import annotations

import datetime
import json
import os
import sqlite3
from collections.abc import Iterable, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from hrvstudio.errors import ReviewError
from hrvstudio.model import Beats, Edit, Regrouping, Span, SpanKind, Spans
from hrvstudio.review.fingerprint import agree
from hrvstudio.review.steps import Action, Step
from hrvstudio.version import __version__

FORMAT_VERSION = 1
_APPLICATION_ID = int.from_bytes(b"HRVS")
_SCHEMA = (
    f"PRAGMA application_id = {_APPLICATION_ID}",
    f"PRAGMA user_version = {FORMAT_VERSION}",
    """CREATE TABLE source (
        software TEXT NOT NULL, fingerprint TEXT NOT NULL, reading TEXT NOT NULL,
        times BLOB NOT NULL, labels TEXT NOT NULL, spans TEXT NOT NULL)""",
    """CREATE TABLE steps (
        revision INTEGER PRIMARY KEY, action TEXT NOT NULL, author TEXT NOT NULL, made_at TEXT NOT NULL,
        description TEXT NOT NULL,
        removed_times BLOB NOT NULL, removed_labels TEXT NOT NULL, removed_spans TEXT NOT NULL,
        added_times BLOB NOT NULL, added_labels TEXT NOT NULL, added_spans TEXT NOT NULL,
        regrouped_times BLOB, regrouping TEXT)""",
    "CREATE TABLE settings (name TEXT PRIMARY KEY, value TEXT NOT NULL)",
)
# These say nothing against the file, so nobody must be told to set it aside.
_PASSING = ("SQLITE_BUSY", "SQLITE_CANTOPEN", "SQLITE_READONLY", "SQLITE_FULL", "SQLITE_IOERR")
_DAMAGED = "the file is damaged; move it away and try again, and this window will write it anew in full"
_CAUSES = {
    "FULL": "the disk is full; free some space and try again",
    "IOERR": "the disk is full or failing; free some space or check the drive, and try again",
    "BUSY": "another window or program is using it; try again",
    "READONLY": "it is read-only; open the recording again to go on in a copy of your own",
    "CANTOPEN": "its folder is read-only or full; make room, or open the recording again to go on in your own copy",
    "CORRUPT": _DAMAGED,
    "NOTADB": _DAMAGED,
}


class UnusableReview(ReviewError):
    """A review file is there but cannot be used. It is left as it is."""

    def __init__(self, path: Path, cause: str, way_out: str = "move it away to start a new review") -> None:
        super().__init__(f"{path}: {cause}; {way_out}")
        self.path = path


@dataclass(frozen=True)
class Source:
    """What the edits apply to. The beats are kept too, so that no change to a reader can shift an edit."""

    fingerprint: Mapping[str, str]
    reading: Mapping[str, Any]
    """The answers with which the recording was read: annotator, rate, unit and column."""
    beats: Beats
    spans: Spans


@dataclass(frozen=True)
class Contents:
    source: Source
    steps: Sequence[Step] = ()
    settings: Mapping[str, Any] = field(default_factory=dict)


def load(path: Path) -> Contents | None:
    """What a review file holds; None if there is none, or its first save never finished."""
    if not path.exists():
        return None
    try:
        with closing(sqlite3.connect(path)) as database:
            database.execute("BEGIN")
            if _is_new(database, path):
                return None
            fingerprint, reading, times, labels, spans = database.execute(
                "SELECT fingerprint, reading, times, labels, spans FROM source"
            ).fetchone()
            source = Source(json.loads(fingerprint), json.loads(reading), _beats(times, labels), Spans(_spans(spans)))
            rows = database.execute("SELECT * FROM steps ORDER BY revision").fetchall()
            if [row[0] for row in rows] != list(range(1, len(rows) + 1)):
                raise ValueError("steps are missing")
            settings = {name: json.loads(value) for name, value in database.execute("SELECT * FROM settings")}
            return Contents(source, [_step(*row[1:]) for row in rows], settings)
    except (sqlite3.Error, ValueError, TypeError, LookupError) as error:
        if getattr(error, "sqlite_errorname", "").startswith(_PASSING):
            raise ReviewError(f"{path}: the review cannot be read just now ({error})") from None
        raise UnusableReview(path, f"the review file is damaged ({error})") from None


def save(path: Path, saved: Contents, steps: Sequence[Step], settings: Mapping[str, Any]) -> None:
    """Add steps and settings to what was `saved` before, whole or not at all. A missing file is written in full."""
    try:
        with closing(sqlite3.connect(path, timeout=2.0, isolation_level=None)) as database:
            database.execute("BEGIN IMMEDIATE")
            if _is_new(database, path):
                _create(database, saved.source)
                steps, settings = [*saved.steps, *steps], {**saved.settings, **settings}
            elif not _holds(database, saved, settings):
                raise ReviewError(
                    f"{path.name} was changed in another window, so this change was not made; "
                    "open the recording again to go on from there"
                )
            database.executemany(
                "INSERT INTO steps VALUES (NULL, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)", map(_row, steps)
            )
            database.executemany(
                "INSERT OR REPLACE INTO settings VALUES (?, ?)",
                [(name, json.dumps(value)) for name, value in settings.items()],
            )
            database.execute("COMMIT")
    except (sqlite3.Error, json.JSONDecodeError) as error:
        raise ReviewError(
            f"{path} could not be saved, so this change was not made (earlier ones are kept): {_cause(error, path)}"
        ) from None


def _holds(database: sqlite3.Connection, saved: Contents, setting_names: Iterable[str]) -> bool:
    """Whether the file is as we left it. To count its steps is not enough, since it may have been started anew."""
    source = database.execute("SELECT fingerprint, reading FROM source").fetchone()
    if not source or json.loads(source[1]) != saved.source.reading:
        return False
    last = database.execute("SELECT * FROM steps ORDER BY revision DESC LIMIT 1").fetchone()
    ours = (len(saved.steps), *_row(saved.steps[-1])) if saved.steps else None
    rows = [database.execute("SELECT * FROM settings WHERE name = ?", (name,)).fetchone() for name in setting_names]
    return (
        agree(json.loads(source[0]), saved.source.fingerprint)
        and last == ours
        and all(value == json.dumps(saved.settings.get(name)) for name, value in filter(None, rows))
    )


def _cause(error: Exception, path: Path) -> str:
    if not os.path.isdir(path.parent):  # noqa: PTH112 - unlike Path's method, it never raises
        return "its folder is gone; put it back and try again"
    kind = getattr(error, "sqlite_errorname", "SQLITE_CORRUPT").split("_")[1]
    return _CAUSES.get(kind, f"{error}; open the recording again")


def _is_new(database: sqlite3.Connection, path: Path) -> bool:
    if not database.execute("SELECT count(*) FROM sqlite_master").fetchone()[0]:
        return True
    if database.execute("PRAGMA application_id").fetchone()[0] != _APPLICATION_ID:
        raise UnusableReview(path, "this is not a review file of HRV Studio")
    if database.execute("PRAGMA user_version").fetchone()[0] > FORMAT_VERSION:
        raise UnusableReview(path, "the review was saved by a newer HRV Studio", "update to open it")
    return False


def _create(database: sqlite3.Connection, source: Source) -> None:
    for statement in _SCHEMA:
        database.execute(statement)
    database.execute(
        "INSERT INTO source VALUES (?, ?, ?, ?, ?, ?)",
        (__version__, json.dumps(source.fingerprint), json.dumps(source.reading), *_cells(source.beats, source.spans)),
    )


def _cells(beats: Beats, spans: Iterable[Span]) -> tuple[bytes, str, str]:
    return (
        beats.times_s.astype("<f8").tobytes(),
        beats.labels.view(np.uint32).astype(np.uint8).tobytes().decode("ascii"),
        json.dumps([(span.kind, float(span.start_s), float(span.end_s), span.label) for span in spans]),
    )


def _row(step: Step) -> tuple[object, ...]:
    edit = step.edit
    return (
        step.action.value,
        step.author,
        step.made_at.isoformat(timespec="seconds"),
        edit.description,
        *_cells(edit.removed_beats, edit.removed_spans),
        *_cells(edit.added_beats, edit.added_spans),
        *_regrouping_cells(edit.regrouping),
    )


def _regrouping_cells(regrouping: Regrouping | None) -> tuple[bytes, str] | tuple[None, None]:
    if regrouping is None:
        return None, None
    layout = {"sizes": [len(group) for group in regrouping.groups_s], "withdrawn": regrouping.withdrawn}
    return np.concatenate(regrouping.groups_s).astype("<f8").tobytes(), json.dumps(layout)


def _regrouping(times: bytes, cell: str | None) -> Regrouping | None:
    if cell is None:
        return None
    layout, times_s = json.loads(cell), np.frombuffer(times, dtype="<f8")
    if min(layout["sizes"]) < 1 or sum(layout["sizes"]) != len(times_s):
        raise ValueError("a regrouping's sizes do not fit its beats")
    return Regrouping(tuple(np.split(times_s, np.cumsum(layout["sizes"])[:-1])), bool(layout["withdrawn"]))


def _beats(times: bytes, labels: str) -> Beats:
    if len(times) != 8 * len(labels):
        raise ValueError("times and labels differ in number")
    codes = np.frombuffer(str.encode(labels, "ascii"), dtype=np.uint8).astype(np.uint32)
    return Beats(np.frombuffer(times, dtype="<f8"), codes.view("U1"))


def _spans(cell: str) -> tuple[Span, ...]:
    return tuple(Span(SpanKind(kind), start_s, end_s, str(label)) for kind, start_s, end_s, label in json.loads(cell))


def _step(action: str, author: str, made_at: str, description: str, *cells: Any) -> Step:
    beats, spans = (_beats(*cells[0:2]), _beats(*cells[3:5])), (_spans(cells[2]), _spans(cells[5]))
    edit = Edit(description, *beats, *spans, _regrouping(cells[6], cells[7]))
    return Step(Action(action), edit, author, datetime.datetime.fromisoformat(made_at))
