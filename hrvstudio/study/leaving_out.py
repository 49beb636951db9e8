"""The rows that a study cannot use, each with its reason."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from enum import Enum

import numpy as np

from hrvstudio.errors import InputError
from hrvstudio.study.categories import yes_or_no
from hrvstudio.study.cohort import FloatArray, Place
from hrvstudio.study.sources import Sources
from hrvstudio.study.tables import Column, Table, decimal_mark, is_missing, number


class Reason(Enum):
    """The name, in lower case, is the one in files."""

    FAILED = "no feature has a value"
    NO_CLINICAL_ROW = "not in the clinical table"
    NO_FEATURES_ROW = "only in the clinical table"
    NO_OUTCOME = "no outcome"
    NO_SUBJECT = "no subject"
    MIXED_RHYTHM = "more than one rhythm"
    NO_RECORDING = "no recording is named"
    REPEATED = "a copy of an earlier row"


@dataclass(frozen=True)
class LeftOut:
    place: Place
    reason: Reason
    detail: str = ""


def places_of(features: Table) -> list[Place]:
    starts, ends = features.cells("start_s"), features.cells("end_s")
    mark = decimal_mark([*starts, *ends]) or "."
    return [
        Place(recording, segment, number(start, mark), number(end, mark))
        for recording, segment, start, end in zip(
            features.cells("recording"), features.cells("segment"), starts, ends, strict=True
        )
    ]


def sift(
    sources: Sources, places: Sequence[Place], features: Mapping[str, FloatArray], outcome: Column, subject: Column
) -> tuple[list[int], list[LeftOut]]:
    """The rows that stay, and the others of both tables."""
    table, matches = sources.features, sources.matches
    is_empty = _empty_rows(features)
    needs_purity = outcome.key == "rhythm" and sources.is_of_features(outcome)
    is_mixed = [needs_purity and yes_or_no(cell) is False for cell in table.cells("rhythm_pure")]
    faults = {
        Reason.NO_RECORDING: [not place.recording for place in places],
        Reason.FAILED: is_empty or [False] * len(table),
        Reason.REPEATED: _repeated_rows(table, places),
        Reason.NO_CLINICAL_ROW: [row is None for row in matches.rows] if matches else [False] * len(table),
        Reason.NO_OUTCOME: [is_missing(cell) for cell in outcome.cells],
        Reason.MIXED_RHYTHM: is_mixed,
        Reason.NO_SUBJECT: [subject.key != "recording" and is_missing(cell) for cell in subject.cells],
    }
    rows, left_out = [], []
    warnings = table.cells("warnings")
    for row, place in enumerate(places):
        if reason := next((reason for reason, applies in faults.items() if applies[row]), None):
            left_out.append(LeftOut(place, reason, warnings[row] if reason is Reason.FAILED else ""))
        else:
            rows.append(row)
    if not rows:
        counts = "; ".join(
            f"{reason.value}: {count:,}" for reason, count in Counter(e.reason for e in left_out).items()
        )
        raise InputError(f"{table.name}: none of its rows can be used ({counts}); check the tables")
    left_out += [LeftOut(Place(*key), Reason.NO_FEATURES_ROW) for key in (matches.unused if matches else ())]
    return rows, left_out


def _empty_rows(features: Mapping[str, FloatArray]) -> list[bool]:
    """A constant is no value: an analysis that failed may still have counted 0 of something."""
    varying = [values for values in features.values() if len(np.unique(values[~np.isnan(values)])) > 1]
    columns = varying or list(features.values())
    return [all(row) for row in np.isnan(columns).T.tolist()]


def _repeated_rows(table: Table, places: Sequence[Place]) -> list[bool]:
    """Rows without times may be many measurements of a recording. Two of one time cannot both be right."""
    firsts: dict[object, int] = {}
    repeated = []
    for row, place in enumerate(places):
        key = table.row(row) if place.start_s is None else (place.recording, place.segment, place.start_s)
        first = firsts.setdefault(key, row)
        if first != row and table.row(first) != table.row(row):
            raise InputError(
                f"{table.name}: {place.recording} has two different rows that start at {place.start_s:g} s; "
                "if they are two recordings, give each its own name, and otherwise keep one"
            )
        repeated.append(first != row)
    return repeated
