"""When AF was found, how much of each hour it took, and how its intervals differ."""

import math

import numpy as np

from hrvstudio.plugin import Axis, Band, Bars, Figure, Line, Segment, format_duration
from hrvstudio_plugins.af.episodes import Floats, Judged, Ranges

_OTHER, _PROPOSED, _CONFIRMED = 0, 1, 2
_MOST_POINTS = 1500
_MOST_RANGES = 800
_BINS_S = (10, 30, 60, 300, 600, 3600, 6 * 3600, 86400)
_MOST_BINS = 36
_MOST_HOURS = 15 * 24
_HISTOGRAM_STEP_MS = 40
_HISTOGRAM_END_MS = 3000


def draw(
    segment: Segment, beats: Judged, episodes: Ranges, time: Ranges, marked: Ranges, recorded: Ranges
) -> list[Figure]:
    return [
        _burden(segment, episodes, time, marked, recorded),
        _histograms(beats),
        _probability(segment, beats, episodes, marked),
    ]


def _probability(segment: Segment, beats: Judged, episodes: Ranges, marked: Ranges) -> Figure:
    times_s, probability = beats.broken_probability()
    averaged = ""
    if len(times_s) > _MOST_POINTS:
        step_s = math.ceil(segment.duration_s / _MOST_POINTS / 5) * 5
        bins = ((beats.times_s - segment.start_s) // step_s).astype(int)
        probability = _ratio(np.bincount(bins, beats.probability).astype(float), np.bincount(bins).astype(float))
        times_s = segment.start_s + step_s * (np.arange(len(probability)) + 0.5)
        averaged = f", averaged over {format_duration(step_s)}"
    strips = [
        layer
        for ranges, low, label, color in (
            (episodes, 1.12, "Proposed AF", _PROPOSED),
            (marked, 1.04, "Confirmed AF", _CONFIRMED),
        )
        if len(ranges)
        for layer in _strip(ranges, segment, low, label, color)
    ]
    ticks = [(value, f"{value:g}") for value in (0, 0.25, 0.5, 0.75, 1)]
    return Figure(
        "Probability of AF",
        Axis("Time", time=True, limits=(segment.start_s, segment.end_s)),
        Axis("Probability", limits=(-0.02, 1.2), ticks=ticks),
        [Line(times_s, probability, "Probability", color=_OTHER), *strips],
        caption=f"The probability that a beat is in AF{averaged}; the boxes above it are the episodes.",
    )


def _strip(ranges: Ranges, segment: Segment, low: float, label: str, color: int) -> tuple[Band, Line]:
    """A box for each range. Its outline shows even a range that is too short to fill a pixel."""
    starts_s, ends_s = ranges.starts_s, ranges.ends_s
    if len(ranges) > _MOST_RANGES:  # those closer than a drawing can show are joined
        opens = np.concatenate(([True], starts_s[1:] - ends_s[:-1] > segment.duration_s / _MOST_RANGES))
        starts_s, ends_s = starts_s[opens], ends_s[np.roll(opens, -1)]
    high, count = low + 0.05, len(starts_s)
    lows = np.tile([low, low, np.nan], count)
    corners_s = np.column_stack((starts_s, ends_s, ends_s, starts_s, starts_s, starts_s)).ravel()
    return (
        Band(np.column_stack((starts_s, ends_s, ends_s)).ravel(), lows, lows + high - low, color=color),
        Line(corners_s, np.tile([low, low, high, high, low, np.nan], count), label, color=color),
    )


def _burden(segment: Segment, episodes: Ranges, time: Ranges, marked: Ranges, recorded: Ranges) -> Figure:
    fitting = (each for each in _BINS_S if segment.duration_s / each <= (_MOST_HOURS if each >= 3600 else _MOST_BINS))
    step_s = next(fitting, _BINS_S[-1])
    clock_s = segment.snapshot.recording.start_of_day_s or 0.0
    first, last = math.floor((segment.start_s + clock_s) / step_s), math.ceil((segment.end_s + clock_s) / step_s)
    edges_s = step_s * np.arange(first, last + 1.0) - clock_s
    centres_s = edges_s[:-1] + step_s / 2

    layers: list[Bars | Line] = [Bars(centres_s, _percent(episodes, time, edges_s), "Proposed AF", color=_PROPOSED)]
    if len(segment.rhythms):
        steps = np.repeat(_percent(marked, recorded, edges_s), 2)
        layers.append(Line(np.repeat(edges_s, 2)[1:-1], steps, "Confirmed AF", color=_CONFIRMED))
    period = "hour" if step_s == 3600 else format_duration(step_s)
    return Figure(
        "AF by the hour" if step_s == 3600 else f"AF in each {period}",
        Axis("Time", time=True, limits=(edges_s[0], edges_s[-1])),
        Axis("Time in AF", "%", limits=(0, 104)),
        layers,
        caption=f"The share of each {period} that is in AF, not counting time that could not be judged.",
    )


def _percent(af: Ranges, time: Ranges, edges_s: Floats) -> Floats:
    # On a clock that runs only through the time counted, AF and the bins are plain ranges.
    counted_edges_s = time.before_s(edges_s)
    counted_af = Ranges(time.before_s(af.starts_s), time.before_s(af.ends_s))
    return 100 * _ratio(np.diff(counted_af.before_s(counted_edges_s)), np.diff(counted_edges_s))


def _ratio(parts: Floats, wholes: Floats) -> Floats:
    ratios: Floats = parts / np.where(wholes > 0, wholes, np.nan)
    return ratios


def _histograms(beats: Judged) -> Figure:
    values_ms = np.minimum(1000 * beats.values_s, _HISTOGRAM_END_MS)
    end_ms = np.percentile(values_ms, 99.9) + 3 * _HISTOGRAM_STEP_MS
    edges_ms = np.arange(0.0, end_ms, _HISTOGRAM_STEP_MS)
    layers = []
    for chosen, label, color in ((~beats.af, "Out of AF", _OTHER), (beats.af, "In proposed AF", _PROPOSED)):
        if chosen.any():
            shares = 100 * np.histogram(values_ms[chosen], edges_ms)[0] / np.count_nonzero(chosen)
            layers.append(Line(np.repeat(edges_ms, 2), np.pad(np.repeat(shares, 2), 1), label, color=color))
    return Figure(
        "Intervals in and out of AF",
        Axis("Interval", "ms"),
        Axis("Share of intervals", "%"),
        layers,
        caption="AF tends to give one broad hump; narrow peaks within it suggest flutter or ectopy.",
    )
