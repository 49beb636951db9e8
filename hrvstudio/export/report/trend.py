"""The picture on the first page: the heart rate of the whole recording, or its signals if it has no beats."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from hrvstudio import text
from hrvstudio.analysis.figures import Axis, Band, Figure, Layer, Line
from hrvstudio.export.report.document import ACCENT, Plot, Stretches, Strip
from hrvstudio.heartbeat.holter import LONGEST_PAUSE_S
from hrvstudio.model import FloatArray, Intervals, Recording, Segment, Snapshot, SpanKind, Spans
from hrvstudio.palette import rhythm_color

_BIN_WIDTHS_S = (10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600)
_MOST_BINS = 400
_MOST_SINGLE_BEATS = 1200
_MOST_SINGLE_SPANS = 100
_EXCERPT_S = 5.0
_MOST_TRACES = 12


def trend_plot(snapshot: Snapshot, segments: Sequence[Segment]) -> Plot | None:
    duration_s = snapshot.recording.duration_s
    intervals = snapshot.whole().intervals(normal_only=False)
    intervals = intervals.without((intervals.values_s <= 0) | (intervals.values_s > LONGEST_PAUSE_S), "no heart rate")
    if len(intervals) < 2:
        return None
    layers, caption = _binned(intervals, duration_s) if len(intervals) > _MOST_SINGLE_BEATS else _single(intervals)
    is_crowded = len(snapshot.spans.of_kind(SpanKind.RHYTHM)) > _MOST_SINGLE_SPANS
    rhythm = Strip("Rhythm", [*_rhythms(snapshot)], stacked=is_crowded)
    if is_crowded:
        caption += " Where rhythms alternate quickly, the band is divided by their shares."
    time = Axis("Time", time=True, limits=(0.0, duration_s))
    figure = Figure("Heart rate over the whole recording", time, Axis("Heart rate", "bpm"), layers, caption=caption)
    excluded = [
        Stretches(_ranges(spans), color)
        for kind, color in ((SpanKind.GAP, "#9aa5b1"), (SpanKind.EXCLUDED, "#39434e"))
        if len(spans := snapshot.spans.of_kind(kind))
    ]
    ranges_s = [(segment.start_s, segment.end_s) for segment in segments]
    analysed = [Stretches(ranges_s, ACCENT, names=[segment.name for segment in segments])] if segments else []
    strips = [
        rhythm,
        Strip("Excluded", excluded, stacked=len(snapshot.spans.unusable) > _MOST_SINGLE_SPANS),
        Strip("Segments", analysed),
    ]
    return Plot(figure, [strip for strip in strips if strip.stretches])


def signal_plot(recording: Recording, start_s: float) -> Plot | None:
    channels = recording.channels[:_MOST_TRACES]
    end_s = min(start_s + _EXCERPT_S, recording.duration_s)
    if not channels or end_s <= start_s:
        return None
    lines = []
    for place, channel in enumerate(channels):
        times_s, values = channel.read(start_s, end_s)
        known = values[np.isfinite(values)]
        low, high = (known.min(), known.max()) if len(known) else (0.0, 0.0)
        lines.append(Line(times_s, 0.9 * (values - (low + high) / 2) / (high - low or 1.0) - place, color=0))
    names = [(-float(place), channel.name) for place, channel in enumerate(channels)]
    which = (
        "Each channel" if len(channels) == len(recording.channels) else f"Each of the first {len(channels)} channels"
    )
    time = Axis("Time", time=True, limits=(start_s, end_s))
    axis = Axis("Channel", limits=(0.4 - len(channels), 0.6), ticks=names)
    title = f"Signals, an excerpt of {text.duration(end_s - start_s)}"
    return Plot(Figure(title, time, axis, lines, caption=f"{which} is scaled to its own range."))


def _single(intervals: Intervals) -> tuple[list[Layer], str]:
    breaks = np.flatnonzero(~intervals.adjacent) + 1
    times_s, rates = (np.insert(values, breaks, np.nan) for values in (intervals.times_s, 60 / intervals.values_s))
    return [Line(times_s, rates)], "Beat by beat, from beats of every class; gaps and excluded spans are left out."


def _binned(intervals: Intervals, duration_s: float) -> tuple[list[Layer], str]:
    width_s = next((width for width in _BIN_WIDTHS_S if duration_s / width <= _MOST_BINS), _BIN_WIDTHS_S[-1])
    edges_s = np.append(np.arange(0.0, duration_s, width_s), duration_s)
    bins = np.split(intervals.values_s, np.searchsorted(intervals.times_s, edges_s[1:-1], "right"))
    mean, low, high = np.array([_rates(values_s) for values_s in bins]).T
    times_s = (edges_s[:-1] + edges_s[1:]) / 2
    caption = (
        f"The line is the mean rate in each {text.duration(width_s)}, the shading the 5th to 95th percentile of the "
        "beat-to-beat rate. Beats of every class count; gaps and excluded spans do not."
    )
    return [Band(times_s, low, high, color=0), Line(times_s, mean, color=0)], caption


def _rates(values_s: FloatArray) -> tuple[float, ...]:
    if not len(values_s):
        return (np.nan,) * 3
    return (60 / float(values_s.mean()), *np.percentile(60 / values_s, (5, 95)))


def _rhythms(snapshot: Snapshot) -> Iterator[Stretches]:
    """Longest first, so that brief episodes are drawn on top."""
    spans = snapshot.spans.of_kind(SpanKind.RHYTHM)
    labels = dict.fromkeys(span.label for span in spans)
    groups = [Spans(span for span in spans if span.label == label) for label in labels]
    for group in sorted(groups, key=lambda group: -group.covered_s):
        yield Stretches(_ranges(group), rhythm_color(group[0].label), group[0].title)


def _ranges(spans: Spans) -> list[tuple[float, float]]:
    starts_s, ends_s = spans.merged()
    return list(zip(starts_s.tolist(), ends_s.tolist(), strict=True))
