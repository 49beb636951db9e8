"""Annotation files in the MIT format, after the WFDB Applications Guide, annot(5).

The words are put together here because `wfdb.wrann` corrupts long notes and refuses many file names.
"""

from __future__ import annotations

import math
import re
import struct
from pathlib import Path
from typing import NamedTuple

import numpy as np

from hrvstudio import text
from hrvstudio.errors import ExportError
from hrvstudio.export.annotations.checking import spans_left_out, write_checked
from hrvstudio.export.files import together, write_whole
from hrvstudio.formats.decoding import decode
from hrvstudio.formats.wfdb.annotations import parse_annotations
from hrvstudio.formats.wfdb.header import read_header
from hrvstudio.model import Recording, Snapshot, SpanKind, Spans

# From ecgcodes.h.
_CODES = {symbol: code for code, symbol in enumerate(' NLRaVFJASEj/Q~ | sT*D"=pB^t+u?![]en@xf()r')}
_SKIP, _SUB, _AUX = 59, 61, 63
_MOST_STEP, _MOST_SKIP, _MOST_NOTE_BYTES = 1023, 2**31 - 1, 255
_UNREADABLE = -1
_RATE_WITHOUT_SIGNALS_HZ = 1000.0


class _Mark(NamedTuple):
    tick: int
    symbol: str
    subtype: int = 0
    note: str = ""


def write_wfdb(snapshot: Snapshot, path: Path) -> list[str]:
    if path.suffix.lower() in (".hea", ".dat", ".hrvreview"):
        raise ExportError(f"{path.name} is no name for WFDB annotations; end it in an annotator's name, such as .atr")
    beats, spans, rate_hz = snapshot.beats, snapshot.spans, _rate_hz(snapshot)
    ticks = np.rint(beats.times_s * rate_hz).astype(np.int64)
    rhythms, too_short = _rhythm_marks(spans.of_kind(SpanKind.RHYTHM), rate_hz)
    wanted = [*rhythms, *_unreadable_marks(spans.unusable, rate_hz)]
    held = [mark._replace(note=_fit(mark.note)) for mark in wanted]
    # With its own rate in it, the file reads the same beside any header or none.
    marks = [_Mark(0, '"', note=f"## time resolution: {_plain(rate_hz)}"), *held]
    marks += map(_Mark, ticks.tolist(), beats.labels.tolist())
    marks.sort(key=lambda mark: mark.tick)

    header = path.with_suffix(".hea")
    needs_header = False

    def reads_the_same(draft: Path) -> bool:
        nonlocal needs_header
        needs_header, read = not header.exists(), parse_annotations(draft.read_bytes())
        notes = [read.notes.get(position, "") for position in range(len(read.ticks))]
        found = zip(read.ticks.tolist(), read.symbols.tolist(), read.subtypes.tolist(), notes, strict=True)
        return read.intact and read.tick_rate_hz == rate_hz and list(found) == marks

    notes = []
    with together():
        write_checked(path, _encode(marks), reads_the_same)
        if needs_header:
            with write_whole(header) as file:
                file.write(_header(snapshot.recording, path.stem, rate_hz).encode())
            notes.append(f"{header.name} was written too, so that the annotations open as a record")
    shifts_ms = np.abs(ticks / rate_hz - beats.times_s) * 1000
    if moved := int(np.count_nonzero(shifts_ms > 1e-3)):
        notes.append(
            f"{text.count(moved, 'beat')} moved by up to {shifts_ms.max():.2g} ms, "
            f"to the nearest sample at {rate_hz:g} Hz"
        )
    if too_short:
        notes.append(f"{text.count(too_short, 'rhythm span')} left out for being shorter than a sample")
    if changed := sum(one != other for one, other in zip(wanted, held, strict=True)):
        notes.append(f"{text.count(changed, 'note')} changed to fit WFDB's {_MOST_NOTE_BYTES} Latin-1 characters")
    if len(spans.unusable):
        notes.append("excluded spans and gaps are marked as unreadable (~), and open as excluded spans")
    return notes + spans_left_out(spans, "WFDB", SpanKind.SEGMENT)


def _rate_hz(snapshot: Snapshot) -> float:
    """The record's own rate, or a multiple if two beats would share a sample."""
    recording = snapshot.recording
    rate_hz = recording.channels[0].rate_hz if recording.channels else _RATE_WITHOUT_SIGNALS_HZ
    if recording.files and recording.files[0].suffix.lower() == ".hea":
        rate_hz = read_header(recording.files[0]).frame_rate_hz
    while (np.diff(np.rint(snapshot.beats.times_s * rate_hz)) == 0).any():
        rate_hz *= 10
    return float(rate_hz)


def _rhythm_marks(rhythms: Spans, rate_hz: float) -> tuple[list[_Mark], int]:
    """A rhythm lasts until the next note, so a bare `(` ends one that no other follows."""
    labels: dict[int, str] = {}
    too_short = 0
    for span in rhythms:
        start, end = round(span.start_s * rate_hz), round(span.end_s * rate_hz)
        if start < end:
            labels[start], labels[end] = span.label, ""
        else:
            too_short += 1
    return [_Mark(tick, "+", note=f"({label}") for tick, label in labels.items()], too_short


def _unreadable_marks(unusable: Spans, rate_hz: float) -> list[_Mark]:
    marks: list[_Mark] = []
    for span in unusable:
        start = round(span.start_s * rate_hz)
        end = max(round(span.end_s * rate_hz), start + 1)
        if marks and marks[-1].tick >= start:
            end = max(end, marks.pop().tick)
        marks += [_Mark(start, "~", _UNREADABLE, span.label or span.kind.value.capitalize()), _Mark(end, "~")]
    return marks


def _fit(note: str) -> str:
    """The note as every reader will see it. Some take its bytes as Latin-1, and others try UTF-8 first."""
    note = re.sub(r"[^ -~\xa0-\xff]", "?", note[:_MOST_NOTE_BYTES])
    return note if decode(note.encode("latin-1")) == note else note.encode("ascii", "replace").decode()


def _encode(marks: list[_Mark]) -> bytes:
    content, previous, word = bytearray(), 0, struct.Struct("<H").pack
    for tick, symbol, subtype, note in marks:
        step, previous = tick - previous, tick
        while step > _MOST_STEP:
            skipped = min(step, _MOST_SKIP)
            content += word(_SKIP << 10) + word(skipped >> 16) + word(skipped & 0xFFFF)
            step -= skipped
        content += word(_CODES[symbol] << 10 | step)
        if subtype:
            content += word(_SUB << 10 | subtype & 0xFF)
        if note:
            content += word(_AUX << 10 | len(note)) + note.encode("latin-1") + b"\0" * (len(note) % 2)
    return bytes(content + word(0))


def _header(recording: Recording, name: str, rate_hz: float) -> str:
    """A record line that names no signals."""
    fields = [re.sub(r"[^A-Za-z0-9_-]", "_", name), "0", _plain(rate_hz)]
    fields.append(str(math.ceil(round(recording.duration_s * rate_hz, 3))))
    if recording.start_time is not None:
        fields.append(recording.start_time.isoformat())
        if (date := recording.start_date) is not None:
            fields.append(f"{date.day:02d}/{date.month:02d}/{date.year:04d}")
    return " ".join(fields) + "\n"


def _plain(value: float) -> str:
    return np.format_float_positional(value, trim="-")
