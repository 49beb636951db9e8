"""Annotation files in the MIT format, after the WFDB Applications Guide, annot(5).

The file is a list of 16-bit words: a 6-bit code, then 10 bits that for an annotation count the ticks since the last
one. Two codes are followed by words that are no annotations: SKIP by a long interval, AUX by a note.
"""

import re
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from hrvstudio.formats.decoding import decode
from hrvstudio.model import BoolArray, IntArray, LabelArray

# The symbol of each code, from ecgcodes.h; a space where there is none.
_SYMBOLS = np.array(list(' NLRaVFJASEj/Q~ | sT*D"=pB^t+u?![]en@xf()r'.ljust(64)))
_LAST_ANNOTATION_CODE = 49
_SKIP, _SUB, _AUX = 59, 61, 63
_RESOLUTION = re.compile(r"## time resolution: *(\d+\.?\d*(?:e[+-]?\d+)?)")


@dataclass(frozen=True, eq=False)
class Annotations:
    ticks: IntArray
    symbols: LabelArray
    subtypes: NDArray[np.int8]
    notes: dict[int, str]
    """By position, for the annotations that have one."""
    tick_rate_hz: float | None
    """None if ticks are the record's frames."""
    intact: bool
    """Whether every code is a legal one and the end mark closes the file."""


def parse_annotations(content: bytes) -> Annotations:
    """The annotations, as far as they go. Any bytes give a result; `intact` says whether to trust it."""
    words = np.frombuffer(content, "<u2", len(content) // 2)
    is_code, whole_words = _find_codes(words)
    end_marks = np.flatnonzero((words == 0) & is_code)
    end = int(end_marks[0]) if len(end_marks) else whole_words
    places = np.flatnonzero(is_code[:end])
    codes = words[places] >> 10
    illegal = np.flatnonzero((codes > _LAST_ANNOTATION_CODE) & (codes < _SKIP))
    if len(illegal):
        places, codes = places[: illegal[0]], codes[: illegal[0]]
    values = words[places] & 1023

    steps = np.where(codes < _SKIP, values, 0).astype(np.int64)
    skips = np.flatnonzero(codes == _SKIP)
    # A signed 32-bit interval, high word first.
    steps[skips] = words[places[skips] + 1].view("<i2").astype(np.int64) * 65536 + words[places[skips] + 2]
    # Code 0 with an interval only moves the clock.
    is_annotation = (codes < _SKIP) & (codes > 0)
    owners = np.cumsum(is_annotation) - 1
    ticks, symbols = np.cumsum(steps)[is_annotation], _SYMBOLS[codes[is_annotation]]

    subtypes = np.zeros(len(ticks), dtype=np.int8)
    given = (codes == _SUB) & (owners >= 0)
    subtypes[owners[given]] = values[given].astype(np.int8)
    given = (codes == _AUX) & (owners >= 0)
    notes = _notes(content, owners[given], 2 * places[given] + 2, values[given] & 255)

    intact = not len(illegal) and len(end_marks) > 0 and not words[end:].any()
    return Annotations(ticks, symbols, subtypes, notes, _tick_rate_hz(ticks, notes), intact)


def _find_codes(words: NDArray[np.uint16]) -> tuple[BoolArray, int]:
    """Which words are codes rather than payload, and how many words precede a payload that is cut short."""
    codes = words >> 10
    openers = np.flatnonzero((codes == _SKIP) | (codes == _AUX))
    stops = openers + 1 + np.where(codes[openers] == _SKIP, 2, ((words[openers] & 255) + 1) // 2)
    # Payload may itself look like SKIP or AUX, which only a walk over these few words can settle.
    real, reach = [], 0
    for number, (opener, stop) in enumerate(zip(openers.tolist(), stops.tolist(), strict=True)):
        if opener >= reach:
            real.append(number)
            reach = stop
    edges = np.zeros(max(len(words), reach) + 1, dtype=np.int8)
    edges[openers[real] + 1] += 1
    edges[stops[real]] -= 1
    is_code: BoolArray = np.cumsum(edges[: len(words)], dtype=np.int8) == 0
    return is_code, len(words) if reach <= len(words) else int(openers[real[-1]])


def _notes(content: bytes, owners: IntArray, starts: IntArray, lengths: NDArray[np.uint16]) -> dict[int, str]:
    written = [content[start : start + size] for start, size in zip(starts.tolist(), lengths.tolist(), strict=True)]
    texts = {note: decode(note.partition(b"\0")[0]) for note in set(written)}
    return {owner: texts[note] for owner, note in zip(owners.tolist(), written, strict=True) if texts[note]}


def _tick_rate_hz(ticks: IntArray, notes: dict[int, str]) -> float | None:
    for position, note in notes.items():
        if ticks[position]:
            break
        if (match := _RESOLUTION.match(note)) and 1e-6 < float(match[1]) < 1e12:
            return float(match[1])
    return None
