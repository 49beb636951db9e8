"""What annotations mean: beats, rhythms, and stretches that hold no usable beats."""

from itertools import pairwise

import numpy as np

from hrvstudio import text
from hrvstudio.formats.wfdb.annotations import Annotations
from hrvstudio.model import BEAT_NAMES, Beats, BoolArray, FloatArray, Span, SpanKind, Spans

_BEAT_CODES = [ord(label) for label in BEAT_NAMES]


def is_beat(annotations: Annotations) -> BoolArray:
    return np.isin(annotations.symbols.view(np.uint32), _BEAT_CODES, kind="table")


def beats_of(annotations: Annotations, rate_hz: float, file_name: str) -> tuple[Beats, list[str]]:
    """The beats, and a warning for each kind of repair that they needed."""
    chosen = is_beat(annotations)
    ticks, labels = annotations.ticks[chosen], annotations.symbols[chosen]
    backward = np.count_nonzero(np.diff(ticks) < 0)
    order = np.argsort(ticks, kind="stable")
    ticks, labels = ticks[order], labels[order]
    early = ticks < 0
    repeated = (np.diff(ticks, prepend=ticks[:1] - 1) == 0) & ~early
    repairs = (
        (backward, "out of order, now sorted by time"),
        (np.count_nonzero(repeated), "left out for having the same time as the beat before"),
        (np.count_nonzero(early), "left out for lying before the start of the record"),
    )
    warnings = [f"{file_name}: {text.count(int(number), 'beat')} {what}" for number, what in repairs if number]
    kept = ~(early | repeated)
    return Beats(ticks[kept] / rate_hz, labels[kept]), warnings


def rhythm_changes(annotations: Annotations) -> list[tuple[int, str]]:
    """The tick and the code of each `(RHYTHM` note, in order of time."""
    changes = [
        (int(annotations.ticks[position]), note[1:].strip())
        for position, note in annotations.notes.items()
        if note.startswith("(") and annotations.symbols[position] == "+"
    ]
    return sorted(changes, key=lambda change: change[0])


def rhythm_spans(annotations: Annotations, rate_hz: float, end_s: float) -> list[Span]:
    """Each rhythm, up to the next different one."""
    onsets: list[tuple[float, str]] = []
    for tick, label in dict(rhythm_changes(annotations)).items():
        if not onsets or label != onsets[-1][1]:
            onsets.append((max(tick / rate_hz, 0.0), label))
    return [
        Span(SpanKind.RHYTHM, start_s, stop_s, label)
        for (start_s, label), (stop_s, _) in pairwise([*onsets, (end_s, "")])
        if label and start_s < stop_s
    ]


def unreadable_spans(annotations: Annotations, rate_hz: float, end_s: float, signal_count: int) -> list[Span]:
    """The stretches that `~` marks as unreadable in every signal.

    Bits 4 to 7 of its subtype say that signals 0 to 3 are unreadable; -1 sets them all.
    """
    marks = annotations.symbols == "~"
    every_signal = (2 ** min(signal_count or 4, 4) - 1) << 4
    unreadable = annotations.subtypes[marks].view(np.uint8) & every_signal == every_signal
    stretches = _stretches(annotations.ticks[marks] / rate_hz, unreadable, end_s)
    return [Span(SpanKind.EXCLUDED, start_s, stop_s, "Unreadable") for start_s, stop_s in stretches]


def flutter_spans(annotations: Annotations, rate_hz: float, end_s: float, rhythms: list[Span]) -> list[Span]:
    """Ventricular flutter and fibrillation, which have waves but no beats, so that no interval may cross them.

    Files mark them with `[` and `]`, with `!` on each wave, with a rhythm note, or with any mix of these.
    """
    symbols, times_s = annotations.symbols, annotations.ticks / rate_hz
    brackets, waves = (symbols == "[") | (symbols == "]"), symbols == "!"
    stretches = _stretches(times_s[brackets], symbols[brackets] == "[", end_s)
    if waves.any():
        marks = waves | is_beat(annotations)
        stretches += _stretches(times_s[marks], waves[marks], end_s)
    stretches += [(span.start_s, span.end_s) for span in rhythms if span.label in ("VFL", "VF", "VFIB")]
    starts_s, stops_s = Spans(Span(SpanKind.EXCLUDED, *stretch) for stretch in stretches).merged()
    return [
        Span(SpanKind.EXCLUDED, start_s, stop_s, "Ventricular flutter or fibrillation")
        for start_s, stop_s in zip(starts_s.tolist(), stops_s.tolist(), strict=True)
    ]


def _stretches(times_s: FloatArray, switched_on: BoolArray, end_s: float) -> list[tuple[float, float]]:
    """From each mark that switches a state on to the next that switches it off, or to the end."""
    order = np.argsort(times_s, kind="stable")
    changes = np.flatnonzero(np.diff(switched_on[order], prepend=False, append=False))
    edges_s = np.append(times_s[order], end_s)[changes].clip(0.0, end_s).tolist()
    return [(start, stop) for start, stop in zip(edges_s[::2], edges_s[1::2], strict=True) if start < stop]
