"""Confidence intervals from a circular block bootstrap of the leaders.

A block is a stretch of time with its leaders at every level, so resamples keep the dependence between levels.
Every statistic is a function of sums over leaders: those are taken once for each short slice of time, and a
resample only says how often each slice counts.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.special import stdtrit

from hrvstudio.plugin import CannotAnalyze, Progress
from hrvstudio_plugins.multifractal.leaders import Floats, Leaders, slope_weights
from hrvstudio_plugins.multifractal.spectrum import Spectrum

_LEADERS_PER_BLOCK = 4
"""At the last level. A leader shares details with the two before and the two after it."""
_LEAST_BLOCKS = 4
_MOST_BLOCKS = 6
"""Calm and agitated stretches of a multifractal series last long, and shorter blocks give too narrow intervals."""
_SLICES_PER_BLOCK = 8
_RESAMPLES_PER_STEP = 100
LEAST_BOOTSTRAP_LEADERS = _LEAST_BLOCKS * _LEADERS_PER_BLOCK


@dataclass(frozen=True, eq=False)
class Margins:
    """Half the length of each confidence interval, which is centred on its estimate."""

    confidence: float
    width: float
    cumulants: Floats
    h: Floats
    d: Floats


def bootstrap_margins(
    leaders: Leaders,
    spectrum: Spectrum,
    resamples: int = 500,
    confidence: float = 0.95,
    seed: int = 0,
    progress: Progress = lambda fraction: None,
) -> Margins:
    """Raises CannotAnalyze unless each level fitted has 16 leaders."""
    first, last = spectrum.first_level, spectrum.last_level
    if (usable := leaders.last_level(first, LEAST_BOOTSTRAP_LEADERS)) < last:
        way_out = f"set the last level to {usable}" if usable > first else "take a longer segment or finer levels"
        raise CannotAnalyze(
            f"confidence intervals need {LEAST_BOOTSTRAP_LEADERS} leaders at each level, "
            f"and level {usable + 1} has {len(leaders.at(usable + 1))}; {way_out}"
        )
    blocks = min(len(leaders.at(last)) // _LEADERS_PER_BLOCK, _MOST_BLOCKS)
    sums = _slice_sums(leaders, spectrum, blocks * _SLICES_PER_BLOCK, progress)

    random = np.random.default_rng(seed)
    estimates = []
    for done in range(0, resamples, _RESAMPLES_PER_STEP):
        progress(0.9 + 0.1 * done / resamples)
        counts = _draw(random, min(_RESAMPLES_PER_STEP, resamples - done), blocks)
        estimates.append(_estimates(np.tensordot(counts, sums, 1), spectrum.q))

    # The resamples' variance is too small: by (blocks - 1) / blocks for having few blocks, and by 1 - 8 / (9 n) for
    # cutting a moving sum of three cells, as a leader nearly is, into runs of n. Student's t allows for its noise.
    kept = (blocks - 1) / blocks * (1 - 8 / 9 * blocks / len(leaders.at(last)))
    spread = np.concatenate(estimates).std(axis=0, ddof=1) / math.sqrt(kept)
    margins = stdtrit(blocks - 1, (1 + confidence) / 2) * spread
    h, d = np.split(margins[5:], 2)
    return Margins(confidence, float(margins[0]), margins[1:5], h, d)


def _slice_sums(leaders: Leaders, spectrum: Spectrum, slices: int, progress: Progress) -> Floats:
    """By slice and level: the sums of x^0 to x^4, then of e^(qx) and of x e^(qx), for x = ln L less its mean.

    Leaving out a level's mean, or the correction of p-leaders, shifts all resamples alike and not their spread.
    """
    first, last, q = spectrum.first_level, spectrum.last_level, spectrum.q
    # Slices hold equal shares of the last level's leaders, so that no resample is without them. Finer levels reach
    # nearer to the ends of the series, and those leaders join the outer slices.
    coarsest = leaders.positions[leaders.edges[last - 1] : leaders.edges[last]]
    cuts = np.interp(np.arange(1, slices) * len(coarsest) / slices - 0.5, np.arange(len(coarsest)), coarsest)
    sums = np.empty((slices, last - first + 1, 5 + 2 * len(q)))
    for row, level in enumerate(range(first, last + 1)):
        start, stop = leaders.edges[level - 1 : level + 1]
        slice_of = np.searchsorted(cuts, leaders.positions[start:stop])
        x = np.log(leaders.at(level))
        x -= x.mean()
        term = np.ones_like(x)
        for power in range(5):
            sums[:, row, power] = np.bincount(slice_of, term, slices)
            term *= x
        for column, order in enumerate(q):
            done = start - leaders.edges[first - 1] + (stop - start) * column / len(q)
            progress(0.9 * done / (leaders.edges[last] - leaders.edges[first - 1]))
            weights = np.exp(order * x)
            sums[:, row, 5 + column] = np.bincount(slice_of, weights, slices)
            sums[:, row, 5 + len(q) + column] = np.bincount(slice_of, x * weights, slices)
    return sums


def _draw(random: np.random.Generator, resamples: int, blocks: int) -> NDArray[np.int64]:
    """How often each slice is in each resample. A block starts at any slice, and wraps round the end."""
    slices = blocks * _SLICES_PER_BLOCK
    chosen = (random.integers(slices, size=(resamples, blocks, 1)) + np.arange(_SLICES_PER_BLOCK)) % slices
    chosen += slices * np.arange(resamples)[:, None, None]
    return np.bincount(chosen.ravel(), minlength=resamples * slices).reshape(resamples, slices)


def _estimates(sums: Floats, q: Floats) -> Floats:
    """For each resample: the width, c1 to c4, h(q) and D(q), each less a constant."""
    means = sums[..., 1:] / sums[..., :1]
    m1, m2, m3, m4 = np.moveaxis(means[..., :4], -1, 0)
    second = m2 - m1**2
    third = m3 - 3 * m1 * m2 + 2 * m1**3
    fourth = m4 - 4 * m1 * m3 + 6 * m1**2 * m2 - 3 * m1**4 - 3 * second**2
    weight, moment = np.split(means[..., 4:], 2, axis=-1)
    log_leader = moment / weight
    slope = slope_weights(sums.shape[1]) / math.log(2)
    h, d = slope @ log_leader, slope @ (q * log_leader - np.log(weight))
    return np.column_stack((np.ptp(h, axis=1), slope @ np.stack((m1, second, third, fourth), axis=-1), h, d))
