"""Goodness of fit. If the model is right, z is uniform on (0, 1) and independent from beat to beat."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from hrvstudio.plugin import Progress
from hrvstudio_plugins.pointprocess.likelihood import Floats
from hrvstudio_plugins.pointprocess.tracking import Track

LEAST_BEATS = 10
LAGS = 60
BLOCK_S = 300.0
# KS distances, times sqrt(n), that chance exceeds one time in 20 and one time in 1,000. Blocks are judged by the
# second, as a day has 288 of them.
BAND, POOR = 1.36, 1.95


def ks_distance(z: Floats) -> float:
    """The largest distance between the distribution of z and the uniform one; NaN for too few beats."""
    if len(z) < LEAST_BEATS:
        return math.nan
    excess = np.sort(z) - np.arange(len(z)) / len(z)
    return float(max(excess.max(), 1 / len(z) - excess.min()))


def autocorrelation(tracks: list[Track], progress: Progress) -> Floats:
    """Of the normal scores of z, from lag 1. No pair of beats spans a gap."""
    scores = [ndtri(np.clip(part.z, 1e-9, 1 - 1e-9)) for part in tracks]
    mean = np.concatenate(scores).mean()
    series = np.concatenate([np.pad(part - mean, (0, LAGS)) for part in scores])
    lags = min(LAGS, max(len(part) for part in scores) - 1)
    sums = np.empty(lags + 1)
    for lag in range(lags + 1):
        progress(lag / len(sums))
        sums[lag] = np.einsum("i,i", series[lag:], series[: len(series) - lag])
    return sums[1:] / sums[0] if sums[0] > 0 else sums[:0]


@dataclass(frozen=True, eq=False)
class Blocks:
    """The fit in consecutive blocks of about five minutes."""

    start_s: Floats
    end_s: Floats
    beats: Floats
    ks: Floats

    @property
    def limit(self) -> Floats:
        return POOR / np.sqrt(self.beats)

    @property
    def poor_pct(self) -> float:
        durations_s = self.end_s - self.start_s
        return float(100 * durations_s[self.ks > self.limit].sum() / durations_s.sum()) if len(self.ks) else math.nan

    def poor_ranges(self) -> list[tuple[float, float]]:
        ranges: list[tuple[float, float]] = []
        poor = self.ks > self.limit
        for start_s, end_s in zip(self.start_s[poor].tolist(), self.end_s[poor].tolist(), strict=True):
            ranges.append((ranges.pop()[0] if ranges and ranges[-1][1] == start_s else start_s, end_s))
        return ranges


def fit_in_blocks(tracks: list[Track], progress: Progress) -> Blocks:
    rows = []
    done, total = 0, sum(len(part.z) for part in tracks)
    for part in tracks:
        if len(part.z) >= LEAST_BEATS:
            start_s, end_s = part.beats_s[[0, -1]]
            edges_s = np.linspace(start_s, end_s, max(round((end_s - start_s) / BLOCK_S), 1) + 1)
            for index, z in enumerate(np.split(part.z, np.searchsorted(part.beats_s, edges_s[1:-1]))):
                done += len(z)
                progress(done / total)
                if len(z) >= LEAST_BEATS:
                    rows.append((edges_s[index], edges_s[index + 1], len(z), ks_distance(z)))
    return Blocks(*np.array(rows).reshape(-1, 4).T)
