"""The time-stamped annotation lists of EDF+, and what their texts mean."""

import math
import re
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from hrvstudio import text
from hrvstudio.formats import limits
from hrvstudio.formats.decoding import decode
from hrvstudio.formats.edf.header import Header
from hrvstudio.formats.edf.samples import signal_bytes
from hrvstudio.model import BEAT_NAMES, Beats, Span, SpanKind
from hrvstudio.model.spans import RHYTHM_NAMES

_LIST = re.compile(rb"([+-][\d.]{1,40})(?:\x15([\d.]{0,40}))?\x14(.*)\x14", re.DOTALL)
_BEATS = {name.lower() + end: label for label, name in BEAT_NAMES.items() for end in (" beat", "")}
_BEATS |= {"pvc": "V", "ves": "V", "pac": "A", "sves": "S"}
_PLAIN_BEAT = re.compile(r"qrs|(heart ?)?beat|r[ _-]?(peak|wave|onset)")
_RHYTHMS = {name.lower(): code for code, name in RHYTHM_NAMES.items()} | {"afib": "AFIB", "normal sinus rhythm": "N"}
_RHYTHM_CODE = re.compile(r"\(([^()]+)")
_OWN_SPAN = re.compile(r"(Excluded|Segment|Gap)(?:: (.*))?", re.DOTALL)
# Sleep stages and event keys are single letters too, but lie further apart than heartbeats.
_LONGEST_TYPICAL_INTERVAL_S = 3.0


class Annotation(NamedTuple):
    onset_s: float
    duration_s: float
    text: str


@dataclass
class Lists:
    annotations: list[Annotation] = field(default_factory=list)
    record_starts_s: dict[int, float] = field(default_factory=dict)
    damaged_count: int = 0


@dataclass
class Marks:
    beats: Beats = field(default_factory=Beats)
    spans: list[Span] = field(default_factory=list)
    labelled: bool = False
    end_s: float = 0.0
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def read_lists(header: Header) -> Lists:
    found = Lists()
    signals = [signal for signal in header.signals if signal.holds_annotations and signal.samples_per_record]
    for signal in signals:
        size, record = signal.samples_per_record * header.sample_bytes, 0
        limits.check_loaded(header.path, size * min(header.record_count, 1))
        for content in signal_bytes(header, signal, 0, header.record_count):
            for place in range(0, len(content), size):
                _add_lists(found, content[place : place + size], record if signal is signals[0] else None)
                record += 1
        if header.spare_bytes > signal.first_byte and len(header.signals) == 1:
            # A file of annotations alone is often one long record, which must not be lost whole.
            with header.path.open("rb") as file:
                file.seek(-header.spare_bytes, 2)
                _add_lists(found, file.read().rpartition(b"\0")[0], record)
    return found


def _add_lists(found: Lists, content: bytes, record: int | None) -> None:
    for position, written in enumerate(filter(None, content.rstrip(b"\0").split(b"\0"))):
        match = _LIST.fullmatch(written)
        try:
            onset_s, duration_s = (float(match[1]), float(match[2] or 0)) if match else (math.inf, 0.0)
        except ValueError:
            onset_s, duration_s = math.inf, 0.0
        if not match or abs(onset_s) + duration_s > limits.MOST_DURATION_S:
            found.damaged_count += 1
            continue
        texts = match[3].split(b"\x14")
        if record is not None and not position and not texts[0]:
            found.record_starts_s[record] = onset_s
        found.annotations += [Annotation(onset_s, duration_s, decode(words)) for words in texts if words]


def interpret(annotations: list[Annotation], origin_s: float, signal_end_s: float) -> Marks:
    """Beats and spans, timed from `origin_s`, and a count of what is neither."""
    marks, others = Marks(end_s=signal_end_s), []
    beats: list[tuple[float, str, str]] = []
    rhythms: list[tuple[float, float, str]] = []
    for onset_s, duration_s, words in sorted(annotations, key=lambda annotation: annotation.onset_s):
        start_s, key = round(onset_s - origin_s, 9), words.strip().lower()
        end_s = round(start_s + duration_s, 9)
        label = words.strip() if words.strip() in BEAT_NAMES else _BEATS.get(key)
        if duration_s < 1 and start_s >= 0 and (label or _PLAIN_BEAT.fullmatch(key)):
            beats.append((start_s, label or "N", words))
        elif (code := _RHYTHM_CODE.fullmatch(words)) or key in _RHYTHMS:
            rhythms.append((max(start_s, 0.0), end_s if duration_s else math.inf, code[1] if code else _RHYTHMS[key]))
        elif (own := _OWN_SPAN.fullmatch(words)) and end_s > max(start_s, 0.0):
            marks.spans.append(Span(SpanKind(own[1].lower()), max(start_s, 0.0), end_s, own[2] or ""))
        else:
            others.append(words)
            continue
        marks.end_s = max(marks.end_s, end_s)

    times_s, firsts = np.unique(np.array([beat[0] for beat in beats]), return_index=True)
    if signal_end_s and (len(times_s) < 2 or np.median(np.diff(times_s)) > _LONGEST_TYPICAL_INTERVAL_S):
        others += [beat[2] for beat in beats]
    elif beats:
        marks.beats = Beats(times_s, [beats[first][1] for first in firsts.tolist()])
        marks.labelled = not set(marks.beats.labels.tolist()) <= {"N", "Q", "?"}
        marks.notes.append(f"{text.count(len(times_s), 'annotation')} became beats")
        if repeated := len(beats) - len(times_s):
            marks.warnings.append(f"{text.count(repeated, 'beat')} left out for having the time of the beat before")
    for (start_s, end_s, name), (next_s, _, _) in pairwise([*rhythms, (marks.end_s, 0.0, "")]):
        if start_s < min(end_s, next_s):
            marks.spans.append(Span(SpanKind.RHYTHM, start_s, min(end_s, next_s), name))
    if others:
        marks.notes.append(
            f"left out as neither beats nor rhythms: {text.count(len(others), 'annotation')}, "
            f"such as {others[0][:40]!r}"
        )
    return marks
