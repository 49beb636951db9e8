"""Sample entropy of a series' block means."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hrvstudio.plugin import Progress, progress_part
from hrvstudio_plugins.hrv.sample_entropy import sample_entropy


def multiscale_entropy(
    series: ArrayLike,
    factors: Sequence[int],
    dimension: int = 2,
    tolerance_sd: float = 0.15,
    progress: Progress = lambda fraction: None,
) -> NDArray[np.float64]:
    """For each factor, that of the means of so many samples; NaN where no two patterns match.

    Blocks do not overlap, and an incomplete last one is not used. The tolerance comes from the population SD of
    the series itself, so it is the same at every scale.
    """
    values = np.asarray(series, dtype=np.float64)
    tolerance = tolerance_sd * float(values.std())
    effort = np.cumsum([0.0, *(1 / factor + 0.005 for factor in factors)])
    entropies = np.empty(len(factors))
    for index, factor in enumerate(factors):
        means = values[: len(values) // factor * factor].reshape(-1, factor).mean(axis=1)
        part = progress_part(progress, effort[index] / effort[-1], effort[index + 1] / effort[-1])
        entropies[index] = sample_entropy(means, dimension, tolerance, part)
    return entropies
