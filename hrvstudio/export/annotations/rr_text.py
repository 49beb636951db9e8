"""Beat-to-beat intervals as text."""

from __future__ import annotations

from pathlib import Path

import numpy as np

from hrvstudio import text
from hrvstudio.errors import ExportError
from hrvstudio.export.annotations.checking import spans_left_out, write_checked
from hrvstudio.formats import ReadOptions, read_recording
from hrvstudio.model import FloatArray, Snapshot, SpanKind


def write_rr_text(snapshot: Snapshot, path: Path) -> list[str]:
    """An interval in ms on each line. A series with breaks gets a time column too, which shows them."""
    intervals = snapshot.whole().intervals(normal_only=False)
    if len(intervals) < 2:
        raise ExportError(f"{path.name} was not written, because there are fewer than 2 intervals to write")
    lines, notes = _decimals(intervals.values_s * 1000, 6), list(intervals.exclusions)
    if breaks := len(intervals.runs()) - 1:
        rows = map("\t".join, zip(_decimals(intervals.times_s, 9), lines, strict=True))
        lines = [*(f"# {note}" for note in notes), "time_s\trr_ms", *rows]
        notes.append(
            f"the series has {text.count(breaks, 'break')}, so a first column gives the time at which each interval "
            "ends; a program that ignores it will join the parts"
        )
    elif first_s := round(float(intervals.times_s[0] - intervals.values_s[0]), 3):
        notes.append(f"the file starts at the first usable beat, {text.elapsed(first_s, 3)} into the recording")

    def reads_the_same(draft: Path) -> bool:
        read = Snapshot.from_recording(read_recording(draft, ReadOptions(unit="ms"))).whole().intervals()
        return len(read) == len(intervals) and np.allclose(read.values_s, intervals.values_s, rtol=0, atol=1e-8)

    write_checked(path, "\n".join([*lines, ""]).encode(), reads_the_same)
    if labelled := np.count_nonzero(snapshot.beats.classes):
        notes.append(
            f"RR text has no labels, so {text.count(int(labelled), 'beat')} of other classes will read as normal"
        )
    return notes + spans_left_out(snapshot.spans, "RR text", SpanKind.RHYTHM, SpanKind.SEGMENT)


def _decimals(values: FloatArray, places: int) -> list[str]:
    return [f"{value:.{places}f}".rstrip("0").rstrip(".") for value in values.tolist()]
