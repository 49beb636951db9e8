"""Which row of the clinical table belongs to each row of features."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from hrvstudio import text
from hrvstudio.errors import InputError
from hrvstudio.formats.files import recording_name
from hrvstudio.study.tables import Table, listed


@dataclass(frozen=True)
class Matches:
    rows: Sequence[int | None]
    """For each row of features, its clinical row."""
    unused: Sequence[tuple[str, str]]
    """The recording and segment of each clinical row that has no features."""
    notes: Sequence[str]


def match_rows(features: Table, clinical: Table) -> Matches:
    """By `recording`, and by `segment` if both have it. A row with no segment stands for the recording's others."""
    recordings = features.cells("recording")
    segments = clinical.cells("segment") if "segment" in features.columns else [""] * len(clinical)
    known = _index(clinical, segments)
    spelt = _spellings(recordings, clinical.cells("recording"), clinical.name)
    rows = [
        known.get((spelt.get(recording, ""), segment.casefold()), known.get((spelt.get(recording, ""), "")))
        for recording, segment in zip(recordings, features.cells("segment"), strict=True)
    ]
    if all(row is None for row in rows):
        key = "segment" if spelt else "recording"
        raise InputError(
            f"{clinical.name}: no {key} in it ({listed(clinical.cells(key), 3)}) is one of {features.name} "
            f"({listed(features.cells(key), 3)}); write the names as they are there"
        )
    notes = []
    if pairs := [f"{ours} with {theirs}" for ours, theirs in spelt.items() if ours != theirs]:
        notes.append(
            f"Matched with {clinical.name} in spite of leading zeros, letter case, a folder or an extension: "
            f"{listed(pairs, 4)}."
        )
    if nameless := list(clinical.cells("recording")).count(""):
        notes.append(f"Passed over in {clinical.name}, for naming no recording: {text.count(nameless, 'row')}.")
    unused = sorted(set(known.values()) - set(rows))
    return Matches(rows, [(clinical.cells("recording")[row], segments[row]) for row in unused], notes)


def _index(clinical: Table, segments: Sequence[str]) -> dict[tuple[str, str], int]:
    known: dict[tuple[str, str], int] = {}
    for row, (recording, segment) in enumerate(zip(clinical.cells("recording"), segments, strict=True)):
        first = known.setdefault((recording, segment.casefold()), row) if recording else row
        for column in clinical.columns.values():
            if column.cells[first].casefold() != column.cells[row].casefold():
                raise InputError(
                    f"{clinical.name}: {recording} has two rows that differ in {column.name} "
                    f"({column.cells[first]!r} and {column.cells[row]!r}); keep one"
                )
    return known


def _spellings(ours: Sequence[str], theirs: Sequence[str], table_name: str) -> dict[str, str]:
    """The clinical table's spelling of each recording that it has."""
    spelt = {name: name for name in set(ours) & set(theirs) if name}
    whole: dict[str, set[str]] = defaultdict(set)
    bare: dict[str, set[str]] = defaultdict(set)
    for name in set(theirs) - {*spelt, ""}:
        whole[_loose(name)].add(name)
        bare[_loose(_stem(name))].add(name)
    # An extension is taken from one side only: `p1.pre` is not `p1.post`.
    candidates = {
        name: whole[_loose(name)] | bare[_loose(name)] | whole[_loose(_stem(name))]
        for name in dict.fromkeys(ours)
        if name and name not in spelt
    }
    claims = Counter(other for others in candidates.values() for other in others)
    for name, others in candidates.items():
        for other in others:
            if len(others) > 1 or claims[other] > 1:
                rivals = [each for each in candidates if other in candidates[each]]
                raise InputError(
                    f"{table_name}: {' or '.join(sorted(others))} could be the recording {' or '.join(rivals)}; "
                    "write the names exactly, in a column formatted as text"
                )
            spelt[name] = other
    return spelt


def _loose(name: str) -> str:
    digits = re.fullmatch(r"0*(\d+)([.,]0+)?", name)
    return digits[1] if digits else name.casefold()


def _stem(name: str) -> str:
    return recording_name(Path(name.replace("\\", "/")))
