"""The strips that the reviewer pinned, laid out in millimetres on ECG paper."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from hrvstudio import text
from hrvstudio.errors import HrvStudioError
from hrvstudio.export.report.case import Case
from hrvstudio.export.report.document import MUTED, Block, EcgStrip, Heading, Label, Notice, Paragraph, Trace
from hrvstudio.export.report.wording import moment, shortened
from hrvstudio.model import BeatClass, Channel, ChannelKind, FloatArray, Pin, Recording, Snapshot
from hrvstudio.palette import BEAT_COLORS

_MM_PER_S, _MM_PER_MV = 25.0, 10.0
_WIDTH_MM, _PULSE_ROOM_MM, _LABELS_MM = 175, 10, 5
_LENGTH_S = (_WIDTH_MM - _PULSE_ROOM_MM) / _MM_PER_S
_PULSE_X_MM = np.array([1.0, 2.5, 2.5, 7.5, 7.5, 9.0])  # 200 ms wide
_PULSE_MV = np.array([0.0, 0.0, 1.0, 1.0, 0.0, 0.0])
_TALLEST_MM, _UNSCALED_MM, _NAME_MM = 45.0, 15.0, 3.5
_LEAST_NUMBERED_MM = 9.0
_MOST_CHANNELS = 3


@dataclass(frozen=True)
class _Row:
    traces: list[Trace]
    height_mm: int
    scale: str


def pinned_strips(case: Case) -> Iterator[Block]:
    if not case.notes.pins:
        return
    yield Heading("Pinned strips", 1)
    yield Paragraph(
        "Printed at 100%, a small square is 1 mm and 40 ms. Above the signals, which are not filtered, stand the beat "
        "labels and the intervals in ms; ▲ marks the pinned moment.",
        quiet=True,
    )
    for pin in sorted(case.notes.pins, key=lambda pin: pin.time_s):
        title = " · ".join(filter(None, (moment(case.recording, pin.time_s), shortened(pin.caption, 600))))
        if not 0 <= pin.time_s <= case.recording.duration_s:
            yield Notice([f"{title}: this pin lies outside the recording."])
            continue
        try:
            yield _strip(case.snapshot, pin, title)
        except (HrvStudioError, OSError) as error:
            yield Notice([f"{title}: the signal could not be read" + ("." if case.options.anonymous else f": {error}")])


def _strip(snapshot: Snapshot, pin: Pin, title: str) -> EcgStrip:
    recording = snapshot.recording
    start_s = max(min(pin.time_s - _LENGTH_S / 2, recording.duration_s - _LENGTH_S), 0.0)
    labels = [*_beat_labels(snapshot, start_s)]
    traces: list[Trace] = []
    scales: dict[str, list[str]] = {}
    top_mm = _LABELS_MM
    channels, left_out = _channels(recording)
    for channel in channels:
        row = _row(channel, start_s, top_mm)
        labels.append(Label(0.8, top_mm + 2.6, shortened(channel.name, 24), color=MUTED))
        traces += row.traces
        scales.setdefault(row.scale, []).append(shortened(channel.name, 24))
        top_mm += row.height_mm
    said = [f"{', '.join(names)}: {scale}" for scale, names in scales.items()]
    if not channels:
        times_s = snapshot.beats.times_s[snapshot.beats.between(start_s, start_s + _LENGTH_S)]
        traces = [Trace(np.full(2, x_mm), top_mm + np.array([1.0, 7.0])) for x_mm in _x_mm(times_s, start_s)]
        said, top_mm = ["there is no signal, so each line is a beat's time"], top_mm + 10
    said += [f"{text.count(left_out, 'more channel')} not shown"] if left_out else []
    said += (
        ["part of it is a gap or excluded"] if snapshot.spans.unusable.overlapping(start_s, start_s + _LENGTH_S) else []
    )
    labels.append(Label(float(_x_mm(np.array(pin.time_s), start_s)), top_mm - 0.3, "▲", centred=True, color=MUTED))
    scale = " · ".join((f"{_MM_PER_S:g} mm/s", *said, f"from {moment(recording, start_s)}"))
    return EcgStrip(title, _WIDTH_MM, top_mm, traces, labels, scale)


def _channels(recording: Recording) -> tuple[list[Channel], int]:
    """ECG leads first, then electrograms; and how many of these there is no room for."""
    cardiac = [
        each for kind in (ChannelKind.ECG, ChannelKind.ELECTROGRAM) for each in recording.channels if each.kind is kind
    ]
    channels = cardiac or list(recording.channels)
    shown = channels[:_MOST_CHANNELS]
    electrograms = [each for each in channels if each.kind is ChannelKind.ELECTROGRAM]
    if electrograms and electrograms[0] not in shown:
        shown = [channels[0], *electrograms[: _MOST_CHANNELS - 1]]
    return shown, len(channels) - len(shown)


def _x_mm(times_s: FloatArray, start_s: float) -> FloatArray:
    return _PULSE_ROOM_MM + _MM_PER_S * (times_s - start_s)


def _row(channel: Channel, start_s: float, top_mm: int) -> _Row:
    """As tall as the signal needs. Nothing is clipped: the gain is halved until it fits."""
    times_s, values = channel.read(start_s, start_s + _LENGTH_S)
    is_known = np.isfinite(values)
    if not is_known.any():
        return _Row([], 10, "no signal here")
    values = np.where(is_known, values - np.median(values[is_known]), np.nan)
    low, high = float(np.nanmin(values)), float(np.nanmax(values))
    if channel.unit == "mV":
        high = max(high, 1.0)
        gain = _MM_PER_MV / 2 ** max(math.ceil(math.log2((high - low) * _MM_PER_MV / _TALLEST_MM)), 0)
        scale = f"{gain:g} mm/mV" + {1.0: "", 2.0: " (gain halved)"}.get(_MM_PER_MV / gain, " (gain reduced)")
    else:
        gain = _UNSCALED_MM / (high - low or 1.0)
        scale = f"in {channel.unit}, scaled to fit" if channel.unit else "unit unknown, scaled to fit"
    baseline_mm = top_mm + math.ceil(_NAME_MM + high * gain)
    traces = [Trace(_x_mm(times_s, start_s), baseline_mm - gain * values)]
    traces += [Trace(_PULSE_X_MM, baseline_mm - gain * _PULSE_MV)] if channel.unit == "mV" else []
    return _Row(traces, 5 * math.ceil((baseline_mm - top_mm - low * gain + 1) / 5), scale)


def _beat_labels(snapshot: Snapshot, start_s: float) -> Iterator[Label]:
    beats = snapshot.beats[snapshot.beats.between(start_s, start_s + _LENGTH_S - 0.04)]
    times_s, places_mm = beats.times_s, _x_mm(beats.times_s, start_s)
    for x_mm, label, beat_class in zip(places_mm.tolist(), beats.labels.tolist(), beats.classes.tolist(), strict=True):
        yield Label(x_mm, 3.4, label, centred=True, color=BEAT_COLORS[BeatClass(beat_class)])
    has_room = np.diff(places_mm) >= _LEAST_NUMBERED_MM
    for place in np.flatnonzero(has_room & ~snapshot.spans.unusable.touches(times_s[:-1], times_s[1:])):
        middle_mm, interval_s = places_mm[place : place + 2].mean(), times_s[place + 1] - times_s[place]
        yield Label(float(middle_mm), 3.4, f"{1000 * interval_s:.0f}", centred=True, color=MUTED)
