"""Watanabe 2015: prepare the 2 Hz series, take its entropy scale by scale, and average over the VLF2 band."""

import math

import numpy as np

from hrvstudio.plugin import CannotAnalyze, Feature, Parameters, Progress, Result, Segment, Table, progress_part
from hrvstudio_plugins.entropy.figures import curve
from hrvstudio_plugins.entropy.multiscale import multiscale_entropy
from hrvstudio_plugins.scattering.scales import time_label
from hrvstudio_plugins.scattering.series import RATE_HZ, even_series

_LOG_GRID = (1, 2, 3, 5, 7, 10, 14, 20, 30, 50, 70, 100, 140, 200, 300, 400, 500, 700, 1000)
_SINGLE_SCALES_S = (1, 10, 50)
_LEAST_BLOCKS = 10
_STEADY_BLOCKS = 100
# Only m = 2 is counted without visiting every pair of patterns.
_MOST_PAIRED_BLOCKS = 200_000
# An SD under a microsecond is rounding and not variability.
_LEAST_SD_S = 1e-6


def run(segment: Segment, parameters: Parameters, progress: Progress) -> Result:
    from_s, to_s, dimension = parameters["band_from_s"], parameters["band_to_s"], parameters["dimension"]
    band = range(math.ceil(from_s * RATE_HZ), math.floor(to_s * RATE_HZ) + 1)
    if not band:
        raise CannotAnalyze(f"needs a band that holds a multiple of 0.5 s, and got {from_s:g} to {to_s:g} s")
    series = even_series(segment, parameters, progress_part(progress, 0.0, 0.1))
    count = len(series.values_s)
    if count < _LEAST_BLOCKS:
        raise CannotAnalyze(f"needs {_length(_LEAST_BLOCKS)} of intervals, and has {_length(count)}")
    if series.values_s.std() < _LEAST_SD_S:
        raise CannotAnalyze("needs intervals that vary, and these are constant")

    def obstacle(factor: int) -> str:
        if count // factor < _LEAST_BLOCKS:
            return f"needs {_length(_LEAST_BLOCKS * factor)} of intervals"
        if dimension != 2 and count // factor > _MOST_PAIRED_BLOCKS:
            return f"with m other than 2, a scale can have at most {_MOST_PAIRED_BLOCKS:,} blocks"
        return ""

    factors = np.union1d(_LOG_GRID, band)
    possible = np.array([not obstacle(factor) for factor in factors])
    entropies = np.full(len(factors), np.nan)
    entropies[possible] = multiscale_entropy(
        series.values_s,
        factors[possible].tolist(),
        dimension,
        parameters["tolerance_sd"],
        progress_part(progress, 0.1, 1.0),
    )

    def mean_over(name: str, label: str, chosen: range) -> Feature:
        values = entropies[np.isin(factors, chosen)]
        where = "this scale" if len(chosen) == 1 else f"{np.isnan(values).sum()} of the {len(chosen)} scales"
        unmatched = f"no two patterns match at {where}; take a longer segment or a wider tolerance"
        return Feature(name, values.mean(), "", label, reason=obstacle(chosen[-1]) or obstacle(chosen[0]) or unmatched)

    vlf2 = mean_over("vlf2", f"Mean entropy, {from_s:g} to {to_s:g} s (VLF2)", band)
    singles = [
        mean_over(f"at_{scale_s}s", f"Entropy at {scale_s} s", range(factor, factor + 1))
        for scale_s in _SINGLE_SCALES_S
        for factor in [round(scale_s * RATE_HZ)]
    ]
    warnings = list(series.warnings)
    if vlf2.value is not None and count // band[-1] < _STEADY_BLOCKS:
        warnings.append(
            f"VLF2 is rough: it was made for a day, and under {_length(_STEADY_BLOCKS * band[-1])} "
            f"its coarsest scale has fewer than {_STEADY_BLOCKS} blocks"
        )
    drawn = np.isin(factors, (*_LOG_GRID, band[0], band[-1]))
    rough = count // factors[drawn] < _STEADY_BLOCKS
    figure = curve(factors[drawn] / RATE_HZ, entropies[drawn], rough, (from_s, to_s), vlf2.value)
    columns = {"scale_s": factors / RATE_HZ, "sample_entropy": entropies, "blocks": count // factors}
    return Result(
        [vlf2, *singles],
        figures=[figure] if np.isfinite(entropies[drawn]).any() else [],
        tables=[Table("scales", {name: column[possible] for name, column in columns.items()})],
        warnings=warnings,
        exclusions=series.exclusions,
    )


def _length(samples: int) -> str:
    return time_label(samples / RATE_HZ)
