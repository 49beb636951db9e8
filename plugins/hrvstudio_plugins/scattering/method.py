"""Leonarduzzi 2016: prepare the 2 Hz series, transform it, and average the groups of coefficients."""

import numpy as np

from hrvstudio.plugin import CannotAnalyze, Feature, Parameters, Progress, Result, Segment, progress_part
from hrvstudio_plugins.scattering.figures import figures
from hrvstudio_plugins.scattering.scales import GROUPS, REGIMES, fit, range_label, scale_label, time_label
from hrvstudio_plugins.scattering.series import RATE_HZ, even_series
from hrvstudio_plugins.scattering.transform import Scattering, scatter

_SAMPLES_PER_SCALE = 8


def run(segment: Segment, parameters: Parameters, progress: Progress) -> Result:
    series = even_series(segment, parameters, progress_part(progress, 0.0, 0.2))
    count = len(series.values_s)
    scale_count = min(parameters["max_scale"], (count // _SAMPLES_PER_SCALE).bit_length() - 1)
    if scale_count < 1:
        raise CannotAnalyze(f"needs {_least_length(1)} of intervals, and has {time_label(count / RATE_HZ)}")
    scattering = scatter(series.values_s, scale_count, progress_part(progress, 0.2, 1.0))
    return Result(
        _features(scattering, parameters["max_scale"]),
        figures=figures(scattering),
        warnings=[*series.warnings, *_rhythm_warnings(segment)],
        exclusions=series.exclusions,
    )


def _features(scattering: Scattering, max_scale: int) -> list[Feature]:
    # The paper's scales keep their columns whatever the segment's length.
    scales = range(1, max(max_scale, REGIMES["coarse"][-1]) + 1)
    absent = (0, scales[-1] - scattering.scale_count)
    s1, s2 = (np.pad(order, absent, constant_values=np.nan) for order in (scattering.log2_s1, scattering.log2_s2))

    def reason(scale: int, detail: bool = False) -> str:
        if scale <= scattering.scale_count:
            return "the intervals do not vary at this scale"
        if scale > max_scale:
            return f"the coarsest scale is set to {max_scale}"
        if detail:
            return f"the segment is too short for scales over {scale_label(scattering.scale_count)}"
        return f"needs {_least_length(scale)} of intervals"

    features = []
    for name, (j1, group) in GROUPS.items():
        label = f"{name.upper()} ({scale_label(j1)}; {range_label(group)})"
        features.append(Feature(name, s2[j1, group].mean(), "log₂", label, reason=reason(group[-1])))
    for name, regime in REGIMES.items():
        label = f"S1 slope, {range_label(regime)}"
        features.append(Feature(f"slope_{name}", fit(scattering, regime)[0], "", label, reason=reason(regime[-1])))
    features += [Feature(f"s1_{j}", s1[j], "log₂ s", f"S1({j})", reason=reason(j, True), detail=True) for j in scales]
    features += [
        Feature(f"s2_{j1}_{j2}", s2[j1, j2], "log₂", f"S2({j1}, {j2})", reason=reason(j2, True), detail=True)
        for j1 in scales
        for j2 in scales[j1:]
    ]
    return features


def _least_length(scale: int) -> str:
    return time_label(_SAMPLES_PER_SCALE * 2**scale / RATE_HZ)


def _rhythm_warnings(segment: Segment) -> list[str]:
    """Where no rhythm is marked, nothing is known against the recording."""
    marked_s = sum(span.duration_s for span in segment.rhythms)
    other_s = sum(span.duration_s for span in segment.rhythms if span.label != "AFIB")
    if other_s <= 0.1 * marked_s:
        return []
    return [f"the method was made for permanent AF, and {other_s / marked_s:.0%} of the marked rhythm is not AF"]
