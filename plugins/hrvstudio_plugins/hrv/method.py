"""Choose the NN intervals, then measure them in time, in frequency and by their patterns."""

import numpy as np

from hrvstudio.plugin import CannotAnalyze, Feature, Intervals, Parameters, Progress, Result, Segment, progress_part
from hrvstudio_plugins.hrv import figures, nonlinear, plugin, spectrum, time_domain

_PLAUSIBLE_MS = (300.0, 2000.0)
_FIBRILLATION_AND_FLUTTER = ("AFIB", "AFL")


def run(segment: Segment, parameters: Parameters, progress: Progress) -> Result:
    intervals = _within_limits(segment.intervals(), parameters)
    if not len(intervals):
        left_out = "".join(f"; {sentence}" for sentence in intervals.exclusions)
        raise CannotAnalyze(f"needs an interval between two normal beats, and the segment has none{left_out}")

    features, spectra = time_and_frequency(intervals, segment.start_s, parameters, progress_part(progress, 0.02, 0.6))
    stretches = _stretches(intervals, parameters["bridge_s"])
    fluctuation = nonlinear.Fluctuation.from_intervals(
        intervals, stretches, parameters["dfa_split"], progress_part(progress, 0.6, 0.7)
    )
    entropy = nonlinear.entropy(
        intervals, parameters["entropy_dimension"], parameters["entropy_tolerance"], progress_part(progress, 0.7, 0.95)
    )
    progress(0.95)
    poincare = nonlinear.Poincare.from_intervals(intervals)
    progress(0.96)
    features += [*poincare.features(), *fluctuation.features(), entropy, *nonlinear.capacities(intervals)]
    progress(0.97)

    drawn = (
        figures.spectrum(spectra, float(intervals.values_s.mean())),
        figures.poincare(poincare),
        figures.histogram(intervals),
        figures.dfa(fluctuation),
    )
    progress(0.99)
    return Result(
        features,
        figures=[figure for figure in drawn if figure],
        tables=spectra.tables(),
        warnings=[*_rhythm_warnings(segment, intervals), *_interval_warnings(intervals, parameters), *spectra.warnings],
        exclusions=intervals.exclusions,
    )


def time_and_frequency(
    intervals: Intervals, start_s: float, parameters: Parameters, progress: Progress
) -> tuple[list[Feature], spectrum.Spectra]:
    bands, stretches = spectrum.bands_of(parameters), _stretches(intervals, parameters["bridge_s"])
    features = time_domain.features(intervals, start_s, parameters["rate_intervals"], progress_part(progress, 0.0, 0.1))
    spectra = spectrum.estimate(intervals, stretches, bands, parameters["window_s"], progress_part(progress, 0.1, 1.0))
    return [*features, *spectra.features()], spectra


def _within_limits(intervals: Intervals, parameters: Parameters) -> Intervals:
    shortest_ms, longest_ms = parameters["min_interval_ms"], parameters["max_interval_ms"]
    if shortest_ms != "none":
        intervals = intervals.without(intervals.values_s < shortest_ms / 1000, f"under {shortest_ms:g} ms")
    if longest_ms != "none":
        intervals = intervals.without(intervals.values_s > longest_ms / 1000, f"over {longest_ms:g} ms")
    return intervals


def _stretches(intervals: Intervals, bridge_s: float) -> list[slice]:
    """The series, cut at each step in time that is too long to bridge."""
    cuts = (np.flatnonzero(np.diff(intervals.times_s) > bridge_s) + 1).tolist()
    return [slice(first, stop) for first, stop in zip([0, *cuts], [*cuts, len(intervals)], strict=True)]


def _rhythm_warnings(segment: Segment, intervals: Intervals) -> list[str]:
    spans = [span for span in segment.rhythms if span.label in _FIBRILLATION_AND_FLUTTER]
    firsts = np.searchsorted(intervals.times_s, [span.start_s for span in spans], "right")
    stops = np.searchsorted(intervals.times_s, [span.end_s for span in spans], "right")
    inside = int(np.sum(stops - firsts))
    if not inside:
        return []
    return [
        f"{inside:,} of {len(intervals):,} NN intervals ({inside / len(intervals):.1%}) lie in atrial fibrillation "
        "(AF) or flutter, where these measures do not have their usual meaning; choose a segment in sinus rhythm"
    ]


def _interval_warnings(intervals: Intervals, parameters: Parameters) -> list[str]:
    """Implausible intervals, on each side where the user has set no limit of their own."""
    shortest_ms, longest_ms = _PLAUSIBLE_MS
    sides = (
        ("min_interval_ms", f"under {shortest_ms:g}", intervals.values_s < shortest_ms / 1000),
        ("max_interval_ms", f"over {longest_ms:g}", intervals.values_s > longest_ms / 1000),
    )
    labels = {parameter.name: parameter.title for parameter in plugin.parameters}
    warnings = []
    for limit, side, beyond in sides:
        count = np.count_nonzero(beyond)
        if count and parameters[limit] == "none":
            warnings.append(
                f"kept {count:,} NN interval{'' if count == 1 else 's'} {side} ms, which is implausible in an adult; "
                f"review the beats, or set “{labels[limit]}” ({limit})"
            )
    return warnings
