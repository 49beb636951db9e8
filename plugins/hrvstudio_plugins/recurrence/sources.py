"""Where states come from: several channels at one instant, or delayed values of one channel or of the intervals."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from hrvstudio.plugin import CannotAnalyze, Channel, ChannelKind, Parameters, Progress, Segment
from hrvstudio_plugins.recurrence.distances import Floats

# The model rounds intervals to 1 ns, so two equal differences of intervals may part by twice that.
_INTERVAL_ROUNDING_S = 2e-9


@dataclass(frozen=True, eq=False)
class Source:
    """The states of a segment, numbered from 0 with gaps and excluded spans closed up, and read on demand."""

    description: str
    channels: tuple[str, ...]
    """Empty for intervals."""
    ranges: NDArray[np.int64]
    """Rows of (first, stop): the samples or intervals at which a state begins."""
    read_range: Callable[[int, int], Floats]
    time_s: Callable[[int], float]
    rounding: float = 0.0
    """How far equal differences of values may part, in the values' unit."""
    warnings: tuple[str, ...] = ()
    exclusions: tuple[str, ...] = ()

    def __len__(self) -> int:
        return int(np.diff(self.ranges).sum())

    def read(self, first: int, stop: int) -> Floats:
        """States first..stop-1 as rows, as far as they exist, with NaN for missing samples. The first must exist."""
        return np.concatenate([self.read_range(start, end) for start, end in self._pieces(first, stop)])

    def start_s(self, state: int) -> float:
        return self.time_s(self._pieces(state, state + 1)[0][0])

    def network_starts(self, states: int, most: int) -> list[int]:
        """The first states of consecutive networks, or of an evenly spread choice of them."""
        possible = max(len(self) // states, 1) if len(self) else 0
        return [round(place) * states for place in np.linspace(0, possible - 1, min(possible, most)).tolist()]

    def _pieces(self, first: int, stop: int) -> list[list[int]]:
        shifts = self.ranges[:, 1:] - np.cumsum(np.diff(self.ranges))[:, None]
        pieces = np.clip(self.ranges - shifts, first, stop) + shifts
        return list(pieces[pieces[:, 0] < pieces[:, 1]].tolist())


def choose_source(segment: Segment, parameters: Parameters, progress: Progress) -> Source:
    kind, chosen = parameters["source"], parameters["channels"]
    if kind == "auto":
        kind = "channels" if chosen or segment.channels else "intervals"
    if kind == "channels":
        return _from_channels(segment, parameters, progress)
    source = _from_intervals(segment, parameters)
    return replace(source, warnings=("the chosen channels are not used: the source is intervals",) if chosen else ())


def listed(names: Sequence[str]) -> str:
    return ", ".join(names) if len(names) <= 12 else f"{', '.join(names[:10])} and {len(names) - 10} more"


def _from_intervals(segment: Segment, parameters: Parameters) -> Source:
    normal_only = parameters["intervals"] == "nn"
    intervals = segment.intervals(normal_only)
    dimension, delay = parameters["dimension"], parameters["delay_beats"]
    reach = (dimension - 1) * delay
    return Source(
        f"{'NN ' if normal_only else ''}intervals (dimension {dimension}, delay {delay})",
        (),
        _shortened([(run.start, run.stop) for run in intervals.runs()], reach),
        lambda first, stop: sliding_window_view(intervals.values_s[first : stop + reach], reach + 1)[:, ::delay],
        lambda first: float(intervals.times_s[first]),
        _INTERVAL_ROUNDING_S,
        exclusions=intervals.exclusions,
    )


def _from_channels(segment: Segment, parameters: Parameters, progress: Progress) -> Source:
    candidates, warnings = _candidates(segment, parameters["channels"])
    usable_s = segment.usable_ranges()
    if not usable_s:
        raise CannotAnalyze("needs signal outside gaps and excluded spans, and this segment has none")
    channels = []
    for position, channel in enumerate(candidates):
        progress(position / len(candidates))
        if _varies(_embedded(channel, usable_s, 1, 1), parameters):
            channels.append(channel)
    flat = [channel.name for channel in candidates if channel not in channels]
    if not channels:
        raise CannotAnalyze(f"needs a channel that varies, and got only flat or empty ones: {listed(flat)}")
    if flat:
        warnings.append(f"flat or empty channels were left out: {listed(flat)}")
    if len(channels) == 1:
        delay = max(round(parameters["delay_ms"] * channels[0].rate_hz / 1000), 1)
        source = _embedded(channels[0], usable_s, parameters["dimension"], delay)
    else:
        source = _simultaneous(channels, usable_s)
    # The runner states the segment's gaps and excluded spans for every analysis.
    return replace(source, warnings=(*warnings, *source.warnings))


def _candidates(segment: Segment, chosen: Sequence[str]) -> tuple[list[Channel], list[str]]:
    if not segment.channels:
        raise CannotAnalyze("needs signals to take states from channels, and this recording has none")
    names = [channel.name for channel in segment.channels]
    if unknown := [name for name in chosen if name not in names]:
        raise CannotAnalyze(f"the recording has no channel {listed(unknown)}; choose from {listed(names)}")
    if chosen:
        return [channel for channel in segment.channels if channel.name in chosen], []
    if cardiac := [channel for channel in segment.channels if channel.kind is not ChannelKind.OTHER]:
        return cardiac, []
    return list(segment.channels), ["no channel is known to be an electrogram or ECG, so all were taken"]


def _varies(source: Source, parameters: Parameters) -> bool:
    """Whether it does so in any stretch that a network would read."""
    for start in source.network_starts(parameters["states"], parameters["networks"]):
        values = source.read(start, start + parameters["states"])
        present = values[np.isfinite(values)]
        if len(present) and present.min() < present.max():
            return True
    return False


def _embedded(channel: Channel, usable_s: Sequence[tuple[float, float]], dimension: int, delay: int) -> Source:
    reach = (dimension - 1) * delay
    return Source(
        f"channel {channel.name} (dimension {dimension}, delay {1000 * delay / channel.rate_hz:.4g} ms)",
        (channel.name,),
        _sample_ranges(channel, usable_s, reach),
        lambda first, stop: sliding_window_view(_padded(channel, first, stop + reach), reach + 1)[:, ::delay],
        lambda first: first / channel.rate_hz,
    )


def _simultaneous(channels: Sequence[Channel], usable_s: Sequence[tuple[float, float]]) -> Source:
    slowest = min(channels, key=lambda channel: (channel.rate_hz, -channel.sample_count))

    def read(first: int, stop: int) -> Floats:
        columns = []
        for channel in channels:
            nearest = np.rint(np.arange(first, stop) * (channel.rate_hz / slowest.rate_hz)).astype(np.int64)
            columns.append(_padded(channel, int(nearest[0]), int(nearest[-1]) + 1)[nearest - nearest[0]])
        return np.column_stack(columns)

    names = tuple(channel.name for channel in channels)
    mixed = any(channel.rate_hz != slowest.rate_hz for channel in channels)
    warning = f"the channels differ in rate: states are taken at {slowest.rate_hz:g} Hz, from the nearest samples"
    return Source(
        f"channels {listed(names)}",
        names,
        _sample_ranges(slowest, usable_s, 0),
        read,
        lambda first: first / slowest.rate_hz,
        warnings=(warning,) if mixed else (),
    )


def _padded(channel: Channel, first: int, stop: int) -> Floats:
    values = channel.read_samples(first, stop)
    return np.concatenate((values, np.full(stop - first - len(values), np.nan)))


def _sample_ranges(channel: Channel, usable_s: Sequence[tuple[float, float]], reach: int) -> NDArray[np.int64]:
    return _shortened([(channel.sample_at(start), channel.sample_at(end)) for start, end in usable_s], reach)


def _shortened(ranges: Sequence[tuple[int, int]], reach: int) -> NDArray[np.int64]:
    """Each range less its last `reach` places, so that no state spans a break."""
    shortened = np.array(ranges, dtype=np.int64).reshape(-1, 2) - np.array([0, reach])
    kept: NDArray[np.int64] = shortened[shortened[:, 0] < shortened[:, 1]]
    return kept
