"""An EDF+ file that holds annotations and no signals."""

from __future__ import annotations

import io
import re
from pathlib import Path

import numpy as np

from hrvstudio import text
from hrvstudio.export.annotations.checking import write_checked
from hrvstudio.model import Snapshot, Span, SpanKind

_DECIMALS = 6
_YEARS = range(1985, 2085)
# Some of these delimit an annotation, and a lone surrogate has no UTF-8.
_UNWRITABLE = re.compile("[\x00-\x1f\ud800-\udfff]")


def write_edf(snapshot: Snapshot, path: Path) -> list[str]:
    import edfio

    recording, beats, notes = snapshot.recording, snapshot.beats, []
    annotations = [
        edfio.EdfAnnotation(time_s, None, label)
        for time_s, label in zip(beats.times_s.round(_DECIMALS).tolist(), beats.labels.tolist(), strict=True)
    ]
    for span in snapshot.spans:
        start_s, end_s = np.round((span.start_s, span.end_s), _DECIMALS).tolist()
        annotations.append(edfio.EdfAnnotation(start_s, round(end_s - start_s, _DECIMALS), _text(span)))
    if changed := sum(bool(_UNWRITABLE.search(span.label)) for span in snapshot.spans):
        notes.append(f"control characters became spaces in {text.count(changed, 'label')}")
    date = recording.start_date
    if date is not None and date.year not in _YEARS:
        notes.append(f"the start date, {date}, was left out, since EDF+ holds only 1985 to 2084")
        date = None
    if recording.start_time is None:
        notes.append("the start time is unknown, and stands in the file as 00:00:00")

    def reads_the_same(draft: Path) -> bool:
        read, meant = edfio.read_edf(draft.read_bytes()).annotations, sorted(annotations)
        return len(read) == len(meant) and all(
            abs(one.onset - other.onset) < 1e-7 and one[1:] == other[1:] for one, other in zip(read, meant, strict=True)
        )

    content, identification = io.BytesIO(), edfio.Recording(startdate=date)
    edfio.Edf([], recording=identification, starttime=recording.start_time, annotations=annotations).write(content)
    write_checked(path, content.getvalue(), reads_the_same)
    return notes


def _text(span: Span) -> str:
    label = _UNWRITABLE.sub(" ", span.label)
    if span.kind is SpanKind.RHYTHM:
        return f"({label}"
    return span.kind.value.capitalize() + (f": {label}" if label else "")
