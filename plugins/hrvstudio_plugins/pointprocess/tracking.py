"""Following the model through a segment: its unbroken stretches, their grids, and the work cut into chunks."""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from hrvstudio.plugin import CannotAnalyze, Progress, Segment, progress_part
from hrvstudio_plugins.pointprocess.likelihood import Floats, workspace
from hrvstudio_plugins.pointprocess.spectrum import spectrum
from hrvstudio_plugins.pointprocess.sweep import (
    CONVERGED,
    SAME_TIME_S,
    SHRUNK,
    SPARE_INTERVALS,
    Model,
    Run,
    sweep,
)

# Multiplications in one pass over the Hessians of a chunk: about 10 ms of work in all.
_CHUNK_WORK = 1e7


@dataclass(frozen=True, eq=False)
class Stretch:
    """Beats with no gap or excluded span among them. Estimates run from `start_s` to the last beat."""

    beats_s: Floats
    intervals_s: Floats
    start_s: float

    @property
    def duration_s(self) -> float:
        return float(self.beats_s[-1]) - self.start_s


@dataclass(frozen=True, eq=False)
class Track:
    """The model along one stretch."""

    times_s: Floats
    output: Floats
    """A column for each time, with the rows that `sweep` names."""
    beats_s: Floats
    """The beats that were predicted."""
    z: Floats
    """The distribution function at each of them, of the fit at the beat before."""


def find_stretches(segment: Segment, window_s: float) -> list[Stretch]:
    """The parts of the segment that have a whole window of beats behind them."""
    intervals = segment.with_lead_in(window_s).intervals(normal_only=False)
    stretches, longest_s, most = [], 0.0, 0
    for run in intervals.runs():
        values_s = np.maximum(intervals.values_s[run], SAME_TIME_S)
        beats_s = np.concatenate(([intervals.times_s[run.start] - values_s[0]], intervals.times_s[run]))
        if beats_s[-1] - beats_s[0] > longest_s:
            longest_s, most = beats_s[-1] - beats_s[0], len(values_s)
        if len(values_s) > SPARE_INTERVALS:
            start_s = float(max(segment.start_s, beats_s[0] + window_s, beats_s[SPARE_INTERVALS]))
            if start_s < beats_s[-1]:
                stretches.append(Stretch(beats_s, values_s, start_s))
    if not stretches:
        raise CannotAnalyze(
            f"needs unbroken beats for longer than its window of {window_s:g} s, ending inside the segment; "
            f"the longest run has {most:,} interval{'' if most == 1 else 's'} in {longest_s:.0f} s"
        )
    return stretches


def track_all(
    stretches: list[Stretch], model: Model, step_s: float, edges_hz: tuple[float, ...], progress: Progress
) -> list[Track]:
    """Fit each stretch afresh, at multiples of the step. With no band edges, only mu is kept."""
    done = np.cumsum([0, *(stretch.duration_s for stretch in stretches)])
    done /= done[-1]
    tracks = []
    for index, stretch in enumerate(stretches):
        first = math.ceil((stretch.start_s - SAME_TIME_S) / step_s)
        last = math.floor((stretch.beats_s[-1] + SAME_TIME_S) / step_s)
        times_s = np.round(np.arange(first, last + 1) * float(step_s), 9)
        tracks.append(track(stretch, model, times_s, edges_hz, progress_part(progress, done[index], done[index + 1])))
    if not any(len(part.times_s) for part in tracks):
        raise CannotAnalyze(f"needs beats for at least one step of {step_s:g} s after its {model.window_s:g} s window")
    if not any(part.output[CONVERGED].any() for part in tracks):
        held = model.window_s / np.median(np.concatenate([stretch.intervals_s for stretch in stretches]))
        raise CannotAnalyze(
            f"no window could be fitted: order {model.order} needs at least {2 * model.order + 1 + SPARE_INTERVALS} "
            f"intervals in a window, and {model.window_s:g} s holds about {held:.0f}; "
            "lower the order or lengthen the window"
        )
    return tracks


def track(stretch: Stretch, model: Model, times_s: Floats, edges_hz: tuple[float, ...], progress: Progress) -> Track:
    """Fit one stretch at each of its beats and at the times given."""
    progress(0.0)
    # Other types would make numba compile the kernels again.
    model = Model(int(model.order), float(model.window_s), float(model.alpha_per_s), bool(model.censored))
    run = Run(stretch.beats_s, stretch.intervals_s, np.exp(-model.alpha_per_s * stretch.intervals_s))
    first = int(np.searchsorted(run.beats_s, stretch.start_s + SAME_TIME_S, "right")) - 1
    beats_s = run.beats_s[first:]
    oldest = np.searchsorted(run.beats_s, beats_s - model.window_s - SAME_TIME_S)
    held = np.arange(first, len(run.beats_s)) - oldest
    progress(0.0)
    steps = np.searchsorted(times_s, beats_s - SAME_TIME_S)
    steps[0] = 0
    progress(0.0)
    solutions = 2 + np.diff(steps, append=len(times_s)) / 2
    effort = np.cumsum(solutions * (held + 20) * (model.order + 3) ** 2)
    cuts = np.unique([0, *np.searchsorted(effort, np.arange(0, effort[-1], _CHUNK_WORK)), len(beats_s)]).tolist()

    output = np.empty((1 + (SHRUNK if edges_hz else CONVERGED), len(times_s)))
    z = np.empty(len(beats_s))
    scratch = (
        np.zeros((4, model.order + 1)),
        workspace(int(held.max()) + SPARE_INTERVALS, model.order),
        spectrum(model.order, edges_hz),
    )
    for low, high in pairwise(cuts):
        sweep(run, model, first + low, int(oldest[low]), z[low:high], times_s, output, int(steps[low]), *scratch)
        progress(float(effort[high - 1] / effort[-1]))
    predicted = beats_s[:-1] >= stretch.start_s - SAME_TIME_S
    return Track(times_s, output, beats_s[1:][predicted], z[:-1][predicted])
