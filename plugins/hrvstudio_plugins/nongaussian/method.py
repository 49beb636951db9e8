"""Catrambone 2019: make the two even series, expand their p-leaders by scale, and set them against Gaussian ones."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike

from hrvstudio.plugin import CannotAnalyze, Feature, Parameters, Progress, Result, Segment, Table, progress_part
from hrvstudio_plugins.multifractal.leaders import Floats, least_length
from hrvstudio_plugins.nongaussian.curves import SOURCE_LABELS, Curve
from hrvstudio_plugins.nongaussian.expansion import LEAST_LEADERS, Expansion, Settings, expand
from hrvstudio_plugins.nongaussian.figures import figures, seconds
from hrvstudio_plugins.nongaussian.moments import LQ1, LQ2, read_indices
from hrvstudio_plugins.nongaussian.sources import Source, modelled, resampled
from hrvstudio_plugins.nongaussian.surrogates import GaussianBand, gaussian_band
from hrvstudio_plugins.pointprocess.mean import Model

# Seventeen days at 4 Hz, or eight hours at 200 Hz.
_MOST_SAMPLES = 6_000_000
_USUAL_SURROGATES = 19
_STAIRCASE_BELOW_S = 0.1
_SUMMARY_SCALES_S = (1, 4, 16)


def run(segment: Segment, parameters: Parameters, progress: Progress) -> Result:
    rate_hz = parameters["rate_hz"]
    indices = (LQ1, LQ2, *read_indices(parameters["moments"]))
    settings = Settings(
        indices, parameters["max_level"], parameters["wavelet"], float(parameters["p"]), parameters["integration"]
    )
    scales_s = 2.0 ** np.arange(1, settings.levels + 1) / rate_hz
    model = Model(parameters["order"], parameters["window_s"])
    count = parameters["surrogates"]
    if count == "auto":
        count = 0 if segment.window_of else _USUAL_SURROGATES
    if (usable_s := segment.intervals(normal_only=False).values_s.sum()) * rate_hz > _MOST_SAMPLES:
        raise CannotAnalyze(
            f"takes up to {_MOST_SAMPLES / rate_hz / 3600:.1f} h at {rate_hz:g} Hz, and the segment has "
            f"{usable_s / 3600:.1f} h; lower the rate or use windows"
        )
    progress(0.0)
    intervals = segment.intervals(normal_only=parameters["beats"] == "normal")

    curves: list[Curve] = []
    warnings, exclusions = [], list(intervals.exclusions)
    leaders = {name: np.zeros(settings.levels, np.int64) for name in SOURCE_LABELS}
    for name, part in (("rr", progress_part(progress, 0, 0.2)), ("pp", progress_part(progress, 0.2, 1))):
        making, label = progress_part(part, 0, 0.5), SOURCE_LABELS[name]
        try:
            source: Source = (
                resampled(segment, intervals, rate_hz, parameters["max_bridge_s"], making)
                if name == "rr"
                else modelled(segment, model, rate_hz, making)
            )
        except CannotAnalyze as refusal:
            nothing, reasons = np.full(settings.levels, np.nan), [str(refusal)] * settings.levels
            curves += [Curve(row, pairs, name, nothing, reasons, None) for row, pairs in enumerate(indices)]
            warnings.append(f"no indices from the {label}: {refusal}")
            continue
        expansion = expand(source.stretches, settings, progress_part(part, 0.5, 0.55))
        band = None
        if count > 1:
            band = gaussian_band(source, settings, count, parameters["seed"], progress_part(part, 0.55, 1))
        curves += _curves(name, source, expansion, band, settings, scales_s)
        leaders[name] = expansion.leaders
        warnings += source.warnings
        if expansion.zeros:
            exclusions.append(f"{expansion.zeros:,} of the leaders of the {label} left out: zero, where it is smooth")
    if all(np.isnan(curve.values).all() for curve in curves):
        raise CannotAnalyze(curves[0].reasons[0])

    curves.sort(key=lambda curve: curve.row)
    return Result(
        _features(curves, scales_s),
        figures=figures(curves, scales_s),
        tables=[_table(curves, scales_s, leaders)],
        warnings=warnings,
        exclusions=exclusions,
        lead_in_s=model.window_s,
    )


def _curves(
    name: str, source: Source, expansion: Expansion, band: GaussianBand | None, settings: Settings, scales_s: Floats
) -> list[Curve]:
    longest = max(map(len, source.stretches))

    def reason(level: int, negative_moment: bool) -> str:
        if name == "pp" and negative_moment and scales_s[level - 1] < _STAIRCASE_BELOW_S:
            return (
                f"the point-process mean is almost a staircase, so negative moments diverge below "
                f"{_STAIRCASE_BELOW_S:g} s"
            )
        if expansion.leaders[level - 1] >= LEAST_LEADERS:
            return ""
        if longest >= least_length(settings.wavelet, level, LEAST_LEADERS):
            return "the series does not vary at this scale"
        if last := np.count_nonzero(expansion.leaders >= LEAST_LEADERS):
            return f"too few unbroken beats for scales over {seconds(scales_s[last - 1])} s"
        least = least_length(settings.wavelet, 1, LEAST_LEADERS)
        return f"needs {seconds(least / source.rate_hz)} s unbroken, and has {seconds(longest / source.rate_hz)} s"

    curves = []
    for row, pairs in enumerate(settings.indices):
        reasons = [reason(level, min(map(min, pairs)) < 0) for level in range(1, settings.levels + 1)]
        values = np.where([bool(text) for text in reasons], np.nan, expansion.values[row])
        curves.append(Curve(row, pairs, name, values, reasons, band))
    return curves


def _features(curves: list[Curve], scales_s: Floats) -> list[Feature]:
    summary = {int(np.abs(np.log(scales_s / scale_s)).argmin()) for scale_s in _SUMMARY_SCALES_S}
    return [
        Feature(
            f"{curve.name}_{place + 1}",
            curve.values[place],
            label=f"{curve.index_label} at {seconds(scale_s)} s ({SOURCE_LABELS[curve.source]})",
            reason=curve.reasons[place],
            detail=place not in summary,
        )
        for curve in curves
        for place, scale_s in enumerate(scales_s)
    ]


def _table(curves: list[Curve], scales_s: Floats, leaders: Mapping[str, ArrayLike]) -> Table:
    columns: dict[str, ArrayLike] = {"level": np.arange(1, len(scales_s) + 1), "scale_s": scales_s}
    columns |= {f"leaders_{name}": counts for name, counts in leaders.items()}
    for curve in curves:
        low, high = curve.limits
        columns |= {curve.name: curve.values, f"{curve.name}_gaussian_low": low, f"{curve.name}_gaussian_high": high}
    return Table("scales", columns)
