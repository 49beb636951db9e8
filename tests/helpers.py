"""Building small inputs for tests."""

import csv
from pathlib import Path

import numpy as np

from hrvstudio.model import Beats, Channel, ChannelKind, Recording, Segment, Snapshot, Spans

REFERENCE = Path(__file__).parent / "reference"


def reference_rows(name):
    with (REFERENCE / name).open(newline="") as file:
        return list(csv.DictReader(file))


def reference_array(name):
    return np.loadtxt(REFERENCE / name, delimiter=",", skiprows=1)


def make_channel(name, values, rate_hz=1000.0, kind=ChannelKind.ELECTROGRAM):
    values = np.asarray(values, dtype=float)
    return Channel(name, rate_hz, "mV", kind, len(values), lambda first, stop: values[first:stop].copy())


def make_recording(intervals_s=None, *, times_s=(), labels="N", spans=(), channels=()):
    if intervals_s is not None:
        times_s = Beats.from_intervals(intervals_s).times_s
    beats = Beats(times_s, labels)
    ends = [*beats.times_s[-1:], *(channel.sample_count / channel.rate_hz for channel in channels)]
    return Recording("test", "test", float(max(ends, default=0.0)), beats, Spans(spans), tuple(channels))


def make_segment(intervals_s=None, *, start_s=0.0, end_s=None, **parts):
    snapshot = Snapshot.from_recording(make_recording(intervals_s, **parts))
    return Segment("test", start_s, snapshot.recording.duration_s if end_s is None else end_s, snapshot)


def run_plugin(plugin, segment, **parameters):
    """The plugin's own result; unlike the runner, this lets its exceptions through."""
    return plugin.run(segment, plugin.resolve(parameters), lambda fraction: None)


def values(result):
    return {feature.name: feature.value for feature in result.features}
