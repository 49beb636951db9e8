"""What the indices would be if the intervals were Gaussian, with the spectrum that they have."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy import fft

from hrvstudio.plugin import Progress, progress_part
from hrvstudio_plugins.multifractal.leaders import Floats
from hrvstudio_plugins.nongaussian.expansion import Settings, expand
from hrvstudio_plugins.nongaussian.sources import Source

_MOST_STRETCHES = 100
# Few leaders bias an index towards 0, which matters where the recording has more than its surrogates.
_LEAST_LEADERS_IF_CUT = 50
# Gaussian values can be negative, and intervals cannot.
_FLOOR_OF_MEAN = 0.1


@dataclass(frozen=True, eq=False)
class GaussianBand:
    low: Floats
    high: Floats
    """Both are laid out as `Expansion.values`."""
    coverage: float
    """The chance that one more surrogate would fall inside, at any one level."""
    cut_to_s: float | None
    """The length of each surrogate, if that is less than the recording's."""


def gaussian_intervals(intervals_s: Floats, count: int, seed: int) -> Iterator[Floats]:
    """Sequences with the mean and the Fourier amplitudes of this one, and random phases."""
    generator, mean_s = np.random.default_rng(seed), intervals_s.mean()
    size = fft.next_fast_len(len(intervals_s), real=True)
    amplitudes = np.abs(fft.rfft(intervals_s - mean_s, size)) * np.sqrt(size / len(intervals_s))
    for _ in range(count):
        phases = np.exp(2j * np.pi * generator.random(len(amplitudes)))
        swings_s = fft.irfft(amplitudes * phases, size)[: len(intervals_s)]
        yield np.maximum(mean_s + swings_s, _FLOOR_OF_MEAN * mean_s)


def gaussian_band(source: Source, settings: Settings, count: int, seed: int, progress: Progress) -> GaussianBand:
    """Surrogate intervals take the source's steps, so the band holds what the spline or the model itself adds."""
    allowed_s = min(source.surrogate_s, source.surrogate_samples / source.rate_hz)
    cut = sum(map(len, source.stretches)) / source.rate_hz > allowed_s or len(source.runs) > _MOST_STRETCHES
    runs = sorted(source.runs, key=lambda run: run.start - run.stop)[:_MOST_STRETCHES]
    values, lengths_s = [], []
    for done, intervals_s in enumerate(gaussian_intervals(source.intervals_s, count, seed)):
        # Progress stands still within a surrogate; the calls let a run be cancelled.
        waiting = progress_part(progress, done / count, done / count)
        waiting(0.0)
        stretches, length_s = [], 0.0
        for run in runs:
            if length_s < allowed_s:
                stretches.append(source.remake(intervals_s, run, allowed_s - length_s, waiting))
                length_s += len(stretches[-1]) / source.rate_hz
        expansion = expand(stretches, settings, waiting)
        values.append(np.where(cut & (expansion.leaders < _LEAST_LEADERS_IF_CUT), np.nan, expansion.values))
        lengths_s.append(length_s)
    # Weibull's positions make the quantiles a prediction interval; up to 39 surrogates, they are the extremes.
    low, high = np.quantile(values, (0.025, 0.975), axis=0, method="weibull")
    return GaussianBand(low, high, min((count - 1) / (count + 1), 0.95), float(np.median(lengths_s)) if cut else None)
