"""The indices over time, and the tests of the fit."""

import math
from itertools import pairwise

import numpy as np

from hrvstudio.plugin import Axis, Band, Bars, Figure, Line, Points, Progress, format_duration
from hrvstudio_plugins.pointprocess.goodness import Blocks
from hrvstudio_plugins.pointprocess.likelihood import Floats
from hrvstudio_plugins.pointprocess.order import Orders
from hrvstudio_plugins.pointprocess.tracking import Stretch

_MOST_POINTS = 5000
_BINS = 720
_TIME = Axis("Time", time=True)
_BANDS = {"vlf_ms2": "VLF", "lf_ms2": "LF", "hf_ms2": "HF"}
# A log axis needs a floor.
_LEAST_POWER_MS2 = 0.01


def over_time(columns: dict[str, Floats], stretches: list[Stretch], progress: Progress) -> list[Figure]:
    times_s = columns["time_s"]
    beats_s = np.concatenate([part.beats_s[1:][part.beats_s[1:] >= part.start_s] for part in stretches])
    intervals_ms = 1000 * np.concatenate([part.intervals_s[part.beats_s[1:] >= part.start_s] for part in stretches])
    edges_s = np.linspace(stretches[0].start_s, stretches[-1].beats_s[-1], _BINS + 1)
    centres_s = 0.5 * (edges_s[1:] + edges_s[:-1])
    names = ("mu_s", "sigma_s", *_BANDS)
    if len(times_s) > _MOST_POINTS:
        x, note = centres_s, f" (medians over {format_duration(edges_s[1] - edges_s[0])})"
        curves = [_binned(times_s, columns[name], edges_s, (0.5,), progress)[0] for name in names]
    else:
        breaks = np.searchsorted(times_s, [0.5 * (a.beats_s[-1] + b.start_s) for a, b in pairwise(stretches)])
        x, note = np.insert(times_s, breaks, times_s[np.maximum(breaks - 1, 0)]), ""
        curves = [np.insert(columns[name], breaks, np.nan) for name in names]
    mu_s, sigma_s, *powers = curves

    layers: list[Band | Line | Points] = []
    if len(beats_s) > _MOST_POINTS:
        low, high = _binned(beats_s, intervals_ms, edges_s, (0.05, 0.95), progress)
        layers.append(Band(centres_s, low, high, "Intervals, 5th to 95th percentile", color=5))
    else:
        layers.append(Points(beats_s, intervals_ms, "Intervals", color=5))
    layers.append(Line(x, 1000 * mu_s, "Model mean", color=0))
    failed = np.flatnonzero(columns["converged"] == 0)
    if len(failed):
        failed = failed[np.unique(np.searchsorted(edges_s, times_s[failed]), return_index=True)[1]]
        layers.append(Points(times_s[failed], 1000 * columns["mu_s"][failed], "Not converged", color=1))
    bands = [
        Line(x, np.maximum(power, _LEAST_POWER_MS2), label)
        for power, label in zip(powers, _BANDS.values(), strict=True)
    ]
    return [
        Figure(
            "Instantaneous mean interval",
            _TIME,
            Axis("Interval", "ms"),
            layers,
            caption=f"The interval that the model expects at each moment{note}, over the intervals that came.",
        ),
        Figure(
            "Instantaneous SD",
            _TIME,
            Axis("SD", "ms"),
            [Line(x, 1000 * sigma_s, "SD")],
            caption=f"How uncertain the next interval is, given those before it{note}.",
        ),
        Figure(
            "Instantaneous band powers",
            _TIME,
            Axis("Power", "ms²", log=True),
            bands,
            caption=f"Power in the model's spectrum{note}; VLF is rough, as a window holds few of its cycles.",
        ),
    ]


def _binned(times_s: Floats, values: Floats, edges_s: Floats, shares: tuple[float, ...], progress: Progress) -> Floats:
    """A row of quantiles for each share; NaN for an empty bin."""
    progress(0.0)
    quantiles = np.full((len(shares), _BINS), np.nan)
    for index, part in enumerate(np.split(values, np.searchsorted(times_s, edges_s[1:-1]))):
        if len(part):
            quantiles[:, index] = np.sort(part)[[int(share * len(part)) for share in shares]]
    return quantiles


def of_fit(z: Floats, band: float, correlations: Floats, blocks: Blocks) -> list[Figure]:
    ranks = np.linspace(0, len(z) - 1, min(len(z), 1000)).round().astype(int)
    unit = np.linspace(0, 1, 201)
    figures = [
        Figure(
            "KS plot",
            Axis("Model quantile", limits=(0, 1)),
            Axis("Observed quantile", limits=(0, 1)),
            [
                Band(unit, np.maximum(unit - band, 0), np.minimum(unit + band, 1), "95% band", guide=True),
                Line([0, 1], [0, 1], guide=True, dashed=True),
                Line((ranks + 0.5) / len(z), np.sort(z)[ranks], "Beats"),
            ],
            caption="If the model describes the intervals, the curve stays inside the band.",
            square=True,
        )
    ]
    if len(correlations):
        limit, lags = 1.96 / math.sqrt(len(z)), np.arange(1, len(correlations) + 1)
        figures.append(
            Figure(
                "Autocorrelation of the errors",
                Axis("Lag", "beats"),
                Axis("Correlation"),
                [
                    Band([0, len(lags) + 1], [-limit] * 2, [limit] * 2, "95% band", guide=True),
                    Bars(lags, correlations, "Normal scores"),
                ],
                caption="If the model has caught the pattern in the intervals, about 1 bar in 20 leaves the band.",
            )
        )
    if len(blocks.ks) > 1:
        centres_s, poor = 0.5 * (blocks.start_s + blocks.end_s), blocks.ks > blocks.limit
        kinds = ((~poor, "Fits", 0), (poor, "Fits badly", 1))
        figures.append(
            Figure(
                "Fit over time",
                _TIME,
                Axis("KS distance"),
                [
                    Band(centres_s, np.zeros(len(poor)), blocks.limit, "99.9% band", guide=True),
                    *(Points(centres_s[on], blocks.ks[on], name, color=color) for on, name, color in kinds if on.any()),
                ],
                caption="Each point is about five minutes; above the band, read the other curves with caution.",
            )
        )
    return figures


def of_orders(orders: Orders) -> list[Figure]:
    return [
        Figure(
            title,
            Axis("Order"),
            Axis(label),
            [
                Line(orders.orders, values, label, markers=True),
                Points([orders.best], [values[orders.best - 1]], "Chosen"),
            ],
            caption=caption,
        )
        for title, label, values, caption in (
            ("Choice of order", "AIC above the least", orders.aic - orders.aic.min(), "The least AIC is chosen."),
            ("Fit at each order", "KS distance", orders.ks, "On the first five minutes; lower is better."),
        )
        if np.isfinite(values).all()
    ]
