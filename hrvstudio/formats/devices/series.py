"""A device's intervals as a Recording."""

import datetime
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from hrvstudio import text
from hrvstudio.errors import InputError
from hrvstudio.formats.delimited.intervals import Clock, place_beats
from hrvstudio.formats.files import recording_name
from hrvstudio.formats.limits import MOST_BEATS, MOST_DURATION_S
from hrvstudio.model import FloatArray, Recording, Spans

_SHORTEST_S, _LONGEST_S = 1e-3, 3600.0


def recording_of(
    path: Path,
    title: str,
    intervals_s: FloatArray,
    start: datetime.datetime | None,
    clock: Clock | None = None,
    warnings: Sequence[str] = (),
    notes: Sequence[str] = (),
) -> Recording:
    usable = (intervals_s >= _SHORTEST_S) & (intervals_s <= _LONGEST_S)
    if not usable.any() or len(usable) > MOST_BEATS:
        raise InputError(f"{path.name}: the list of intervals is empty or damaged; export it again")
    if unusable := int((~usable).sum()):
        warnings = [*warnings, f"{text.count(unusable, 'value')} could not be read as an interval, and left a gap"]
    beats, gaps = place_beats(np.where(usable, intervals_s, np.nan), clock)
    if beats.times_s[-1] > MOST_DURATION_S:
        raise InputError(f"{path.name}: the times span over a year, so the file is damaged; export it again")
    return Recording(
        name=recording_name(path),
        format=title,
        duration_s=float(beats.times_s[-1]),
        beats=beats,
        spans=Spans(gaps),
        files=(path,),
        start_time=start.time() if start else None,
        start_date=start.date() if start else None,
        notes=tuple(notes),
        warnings=tuple(warnings),
    )
