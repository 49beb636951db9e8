"""Intervals as a plain sequence, their wavelet leaders, and how the leaders' moments change with scale."""

import math
from collections.abc import Iterator

import numpy as np

from hrvstudio.plugin import (
    CannotAnalyze,
    Feature,
    Intervals,
    Parameters,
    Progress,
    Result,
    Segment,
    Table,
    progress_part,
)
from hrvstudio_plugins.multifractal.bootstrap import LEAST_BOOTSTRAP_LEADERS, Margins, bootstrap_margins
from hrvstudio_plugins.multifractal.figures import draw
from hrvstudio_plugins.multifractal.leaders import Floats, Leaders, least_length, wavelet_leaders
from hrvstudio_plugins.multifractal.spectrum import LEAST_LEADERS, Spectrum, leader_spectrum

_CUMULANT_LABELS = ("typical regularity", "spread of regularity", "asymmetry", "tails")
_TOLERATED_BREAKS = 0.05
_TOLERATED_DIMENSION = 1.05


def analyze(segment: Segment, parameters: Parameters, progress: Progress) -> Result:
    first_level = parameters["first_level"]
    last_level = None if parameters["last_level"] == "auto" else parameters["last_level"]
    if last_level is not None and last_level <= first_level:
        raise CannotAnalyze(f"needs a last level above the first, and got levels {first_level} to {last_level}")
    q = _orders(parameters["q_min"], parameters["q_max"], parameters["q_step"])

    normal_only = parameters["intervals"] == "nn"
    intervals = segment.intervals(normal_only)
    top = last_level or first_level + 1
    if len(intervals) < (least := least_length(parameters["wavelet"], top, LEAST_LEADERS)):
        raise CannotAnalyze(
            f"needs at least {least:,} {'NN ' if normal_only else ''}intervals for levels {first_level} to {top}, "
            f"and got {len(intervals):,}"
        )
    progress(0.0)

    leaders = wavelet_leaders(
        intervals.values_s, parameters["wavelet"], float(parameters["p"]), parameters["integration"]
    )
    resampled = parameters["resamples"] != "off"
    warnings = []
    if resampled and last_level is None:
        enough = leaders.last_level(first_level, LEAST_BOOTSTRAP_LEADERS)
        if first_level < enough < leaders.last_level(first_level, LEAST_LEADERS):
            last_level = enough
            warnings.append(f"the fit ends at level {enough}, the last with enough leaders for confidence intervals")
    spectrum = leader_spectrum(leaders, q, first_level, last_level, progress_part(progress, 0.0, 0.4))

    features, margins = list(_features(spectrum)), None
    if resampled:
        percent, reason = parameters["confidence_percent"], ""
        try:
            margins = bootstrap_margins(
                leaders,
                spectrum,
                parameters["resamples"],
                percent / 100,
                parameters["seed"],
                progress_part(progress, 0.4, 1.0),
            )
        except CannotAnalyze as refusal:
            reason = str(refusal)
        features += _limits(spectrum, margins, percent, reason)

    zeros = [f"{leaders.zeros:,} of the leaders left out: zero, where intervals do not vary"] if leaders.zeros else []
    return Result(
        features,
        figures=draw(leaders, spectrum, margins),
        tables=[_table(spectrum, margins)],
        warnings=[*warnings, *_warnings(intervals, leaders, spectrum)],
        exclusions=[*intervals.exclusions, *zeros],
    )


def _orders(lowest: float, highest: float, step: float) -> Floats:
    if lowest == highest:
        raise CannotAnalyze("needs a range of q, and got only q = 0")
    multiples = step * np.arange(math.ceil(lowest / step), math.floor(highest / step) + 1)
    return np.unique(np.round([lowest, *multiples, highest], 9))


def _features(spectrum: Spectrum) -> Iterator[Feature]:
    yield Feature("width", spectrum.width, label="Spectrum width")
    for order, (value, meaning) in enumerate(zip(spectrum.cumulants, _CUMULANT_LABELS, strict=True), 1):
        yield Feature(f"c{order}", value, label=f"c{order} ({meaning})")
    yield Feature("h_min", spectrum.h.min(), label="Lowest h (roughest)")
    yield Feature("h_max", spectrum.h.max(), label="Highest h (smoothest)")
    yield Feature("last_level", spectrum.last_level, label="Last level fitted")


def _limits(spectrum: Spectrum, margins: Margins | None, percent: float, reason: str) -> Iterator[Feature]:
    names = ("width", "c1", "c2", "c3", "c4")
    halves = [margins.width, *margins.cumulants] if margins else [math.nan] * len(names)
    for name, value, half in zip(names, (spectrum.width, *spectrum.cumulants), halves, strict=True):
        low = np.maximum(value - half, 0.0) if name == "width" else value - half
        title = "Width" if name == "width" else name
        for end, word, limit in (("low", "lower", low), ("high", "upper", value + half)):
            label = f"{title}, {word} {percent:g}% limit"
            yield Feature(f"{name}_{end}", limit, label=label, reason=reason, detail=name in ("c3", "c4"))


def _table(spectrum: Spectrum, margins: Margins | None) -> Table:
    columns = {"q": spectrum.q, "h": spectrum.h, "d": spectrum.d}
    if margins:
        for name, half in (("h", margins.h), ("d", margins.d)):
            columns |= {f"{name}_low": columns[name] - half, f"{name}_high": columns[name] + half}
    return Table("spectrum", columns)


def _warnings(intervals: Intervals, leaders: Leaders, spectrum: Spectrum) -> Iterator[str]:
    first, last = spectrum.first_level, spectrum.last_level
    if last == first + 1:
        yield f"the fit has only two levels ({first} and {last}), so the estimates are noisy"
    elif spectrum.d.max() > _TOLERATED_DIMENSION:
        yield "the spectrum folds back above D = 1: the series scales poorly over these levels, so doubt its width"
    if not math.isinf(leaders.p) and not leaders.eta(first, last) > 0:
        yield f"the series is too rough for p-leaders with p = {leaders.p:g}; raise the order of integration"
    breaks = np.count_nonzero(~intervals.adjacent)
    if breaks > _TOLERATED_BREAKS * len(intervals):
        yield f"the series is joined across {breaks:,} breaks where intervals were left out, which alters its roughness"
