"""The spectrum, the Poincaré plot, the histogram and the DFA fit. Each is None if it has nothing to show."""

import math

import numpy as np

from hrvstudio.plugin import Axis, Band, Bars, Figure, Intervals, Line, Points
from hrvstudio_plugins.hrv import time_domain
from hrvstudio_plugins.hrv.nonlinear import Fluctuation, Poincare
from hrvstudio_plugins.hrv.spectrum import Spectra

_MOST_POINTS = 5000
# Intervals further from the median are not drawn: a few long pauses would squeeze all the rest into a corner.
_REACH_S = 2.0
_BAND_COLORS = {"vlf": 6, "lf": 4, "hf": 2}
_DECADES_SHOWN = 6


def spectrum(spectra: Spectra, mean_nn_s: float) -> Figure | None:
    if not spectra.welch.max() > 1e-9:
        return None
    shown = slice(1, None, math.ceil(len(spectra.frequencies_hz) / _MOST_POINTS))
    floor = spectra.welch.max() / 10**_DECADES_SHOWN
    # Above half the heart rate there is nothing to measure.
    measured = spectra.frequencies_hz <= min(0.5 / mean_nn_s, spectra.frequencies_hz[spectra.welch > 0][-1])
    welch, lomb = densities = np.where(measured, np.maximum((spectra.welch, spectra.lomb), floor), np.nan)
    if np.isnan(drawn := densities[:, shown]).all():
        return None
    bottom, highest = float(np.nanmin(drawn)) / 2, float(np.nanmax(drawn))
    ending = "" if measured.all() else " up to half the heart rate"
    bands = []
    for name, (low_hz, high_hz) in spectra.bands.items():
        if name != "vlf" or spectra.has_vlf:
            frequencies_hz, top = (part[:: shown.step] for part in spectra.curve(welch, low_hz, high_hz))
            bands.append(Band(frequencies_hz, np.full(len(top), bottom), top, name.upper(), color=_BAND_COLORS[name]))
    frequencies_hz = spectra.frequencies_hz[shown]
    return Figure(
        "Spectrum",
        Axis("Frequency", "Hz", limits=(0.0, float(frequencies_hz[-1]))),
        Axis("Power density", "ms²/Hz", log=True, limits=(bottom, 2 * highest)),
        [
            *bands,
            Line(frequencies_hz, welch[shown], "Welch", color=0),
            Line(frequencies_hz, lomb[shown], "Lomb-Scargle", color=1, dashed=True),
        ],
        caption=f"How the intervals' variance is spread over frequency{ending}; breathing usually peaks in HF.",
    )


def poincare(plot: Poincare) -> Figure | None:
    if math.isnan(plot.sd1_ms):
        return None
    count = len(plot.current_ms)
    longer_ms = np.maximum(plot.current_ms, plot.next_ms)
    near = np.flatnonzero(longer_ms <= np.median(longer_ms) + 1000 * _REACH_S)
    # At random and not every n-th, which would hide a pattern that repeats.
    shown = np.random.default_rng(0).choice(near, min(len(near), _MOST_POINTS), replace=False)
    current_ms, next_ms = plot.current_ms[shown], plot.next_ms[shown]
    # As complex numbers, turned by 45 degrees onto the line of identity.
    centre, turn = complex(plot.current_ms.mean(), plot.next_ms.mean()), (1 + 1j) / math.sqrt(2)
    angles = np.linspace(0, 2 * np.pi, 121)
    ellipse = centre + turn * (plot.sd2_ms * np.cos(angles) + 1j * plot.sd1_ms * np.sin(angles))
    across, along = centre + turn * np.array([[0, 1j * plot.sd1_ms], [0, plot.sd2_ms]])
    identity_ms = [min(current_ms.min(), next_ms.min()) - 10, max(current_ms.max(), next_ms.max()) + 10]
    notes = [f"{len(shown):,} of {count:,} pairs, drawn at random"] if len(shown) < len(near) else []
    notes += [f"{count - len(near):,} off the scale"] if len(near) < count else []
    sample = f" ({'; '.join(notes)})" if notes else ""
    return Figure(
        "Poincaré plot",
        Axis("NN interval", "ms"),
        Axis("Next NN interval", "ms"),
        [
            Line(identity_ms, identity_ms, guide=True, dashed=True),
            Points(current_ms, next_ms, color=0),
            Line(ellipse.real, ellipse.imag, color=1),
            Line(across.real, across.imag, f"SD1 {plot.sd1_ms:.1f} ms", color=4),
            Line(along.real, along.imag, f"SD2 {plot.sd2_ms:.1f} ms", color=1),
        ],
        caption=f"Each interval against the next{sample}: the ellipse's width is beat-to-beat variability, "
        "and its length slower variability.",
        square=True,
    )


def histogram(intervals: Intervals) -> Figure:
    bins, counts = time_domain.histogram(intervals)
    median = bins[np.searchsorted(np.cumsum(counts), len(intervals) / 2)]
    shown = np.abs(bins - median) <= _REACH_S / time_domain.HISTOGRAM_BIN_S
    first = bins[shown][0] - 1
    heights = np.zeros(bins[shown][-1] - first + 2)
    heights[bins[shown] - first] = counts[shown]
    centres_ms = 1000 * time_domain.HISTOGRAM_BIN_S * (first + np.arange(len(heights)) + 0.5)
    beyond = "" if shown.all() else f" ({counts[~shown].sum():,} off the scale)"
    return Figure(
        "NN intervals",
        Axis("NN interval", "ms"),
        Axis("Intervals"),
        [Bars(centres_ms, heights)],
        caption=f"Intervals in bins of 7.8 ms{beyond}; the triangular index is their number over the tallest bar.",
    )


def dfa(fluctuation: Fluctuation) -> Figure | None:
    fits = []
    for number, sizes in fluctuation.ranges.items():
        slope, intercept = fluctuation.fit(*sizes)
        if math.isfinite(slope):
            fits.append(
                Line(sizes, np.exp(intercept + slope * np.log(sizes)), f"α{number} = {slope:.2f}", color=number)
            )
    if not fits:
        return None
    return Figure(
        "Detrended fluctuation",
        Axis("Box size", "beats", log=True, ticks=[(size, str(size)) for size in (4, 8, 16, 32, 64)]),
        Axis("Fluctuation", "ms", log=True),
        [Points(fluctuation.sizes, fluctuation.values_ms, color=0), *fits],
        caption="A slope of 0.5 means uncorrelated intervals, 1 means 1/f fluctuation, and 1.5 a random walk.",
    )
