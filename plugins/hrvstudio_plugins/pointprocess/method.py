"""Fit the model along the segment, derive its instantaneous indices, and test the fit."""

import math

import numpy as np

from hrvstudio.plugin import CannotAnalyze, Feature, Parameters, Progress, Result, Segment, Table, progress_part
from hrvstudio_plugins.pointprocess import cautions, figures, goodness, sweep
from hrvstudio_plugins.pointprocess.likelihood import Floats
from hrvstudio_plugins.pointprocess.order import compare_orders
from hrvstudio_plugins.pointprocess.tracking import Track, find_stretches, track_all

# Keeps the table under 150 MB: four days at the default step.
_MOST_STEPS = 1_500_000
# An SD of 0.01 ms, or a power of its square, is rounding and not variability.
_LEAST_SD_MS = 0.01


def analyze(segment: Segment, parameters: Parameters, progress: Progress) -> Result:
    window_s, step_s = parameters["window_s"], parameters["step_s"]
    edges_hz = (parameters["lf_from_hz"], parameters["hf_from_hz"], parameters["hf_to_hz"])
    if not edges_hz[0] < edges_hz[1] < edges_hz[2]:
        raise CannotAnalyze(f"needs band edges that rise, and got {', '.join(f'{edge:g}' for edge in edges_hz)} Hz")
    stretches = find_stretches(segment, window_s)
    progress(0.0)
    warnings = cautions.about_input(segment, stretches, window_s)
    thinning = math.ceil(sum(stretch.duration_s for stretch in stretches) / step_s / _MOST_STEPS)
    if thinning > 1:
        step_s *= thinning
        warnings.append(f"the output step was raised to {step_s:g} s, to keep to {_MOST_STEPS:,} steps")
    progress(0.0)

    model = sweep.Model(parameters["max_order"], window_s, parameters["alpha_per_s"], parameters["censored"])
    orders = None
    if parameters["order"] == "auto":
        orders = compare_orders(stretches, model, progress_part(progress, 0, 0.05))
    model = model._replace(order=orders.best if orders else parameters["order"])
    tracks = track_all(stretches, model, step_s, edges_hz, progress_part(progress, 0.05, 0.9))
    columns = _instantaneous(tracks, progress_part(progress, 0.9, 0.91))
    progress(0.91)
    medians = _medians(columns, progress_part(progress, 0.91, 0.94))

    # Constant intervals are predicted exactly, which leaves no error to test.
    varies = any(1000 * np.ptp(stretch.intervals_s) > _LEAST_SD_MS for stretch in stretches)
    z = np.concatenate([part.z for part in tracks])
    reason = (
        f"needs {goodness.LEAST_BEATS} unbroken beats after the first window" if varies else "intervals are constant"
    )
    tested = varies and len(z) >= goodness.LEAST_BEATS
    ks, band = (goodness.ks_distance(z), goodness.BAND / math.sqrt(len(z))) if tested else (math.nan, math.nan)
    progress(0.94)
    correlations = goodness.autocorrelation(tracks, progress_part(progress, 0.94, 0.95)) if tested else np.empty(0)
    correlated = np.mean(np.abs(correlations) > 1.96 / math.sqrt(len(z))) if len(correlations) else math.nan
    blocks = goodness.fit_in_blocks(tracks if tested else [], progress_part(progress, 0.95, 0.96))
    failed = columns["converged"] == 0
    warnings += cautions.about_fit(ks, band, blocks, columns["time_s"][failed], len(failed), window_s)

    features = [
        Feature("ks", ks, "", "KS distance", reason=reason),
        Feature("ks_band", band, "", "KS distance, 95% limit", reason=reason),
        Feature("poor_fit_pct", blocks.poor_pct, "%", "Time fitted badly", reason=reason),
        Feature("correlated_lags_pct", 100 * correlated, "%", "Lags outside the band", reason=reason, detail=True),
        Feature("not_converged_pct", 100 * failed.mean(), "%", "Steps not converged"),
        Feature("order", model.order, "", "Order"),
        *medians,
    ]
    pictures = figures.over_time(columns, stretches, progress_part(progress, 0.96, 1))
    tables = [
        Table("instantaneous", columns),
        Table("rescaled", {"time_s": np.concatenate([part.beats_s for part in tracks]), "z": z}),
    ]
    if tested:
        pictures += figures.of_fit(z, band, correlations, blocks)
        tables += [
            Table("autocorrelation", {"lag": np.arange(1, len(correlations) + 1), "autocorrelation": correlations}),
            Table("fit", {**vars(blocks), "beats": blocks.beats.astype(int), "ks_limit": blocks.limit}),
        ]
    if orders:
        pictures += figures.of_orders(orders)
        tables.append(Table("orders", {"order": orders.orders, "aic": orders.aic, "ks": orders.ks}))
    left_out = segment.intervals(normal_only=False).exclusions
    return Result(
        features,
        figures=pictures,
        tables=tables,
        warnings=warnings,
        exclusions=[*left_out, *cautions.unestimated(segment, stretches, window_s)],
        lead_in_s=window_s,
    )


def _instantaneous(tracks: list[Track], progress: Progress) -> dict[str, Floats]:
    def joined(row: int) -> Floats:
        progress(0.0)
        return np.concatenate([part.output[row] for part in tracks])

    mu_s, kappa_s = joined(sweep.MU), joined(sweep.KAPPA)
    return {
        "time_s": np.concatenate([part.times_s for part in tracks]),
        "mu_s": mu_s,
        "sigma_s": mu_s * np.sqrt(mu_s / kappa_s),
        "kappa_s": kappa_s,
        # The mean and SD of the reciprocal of an inverse-Gaussian interval.
        "heart_rate_bpm": 60 * (1 / mu_s + 1 / kappa_s),
        "heart_rate_sd_bpm": 60 * np.sqrt((1 / mu_s + 2 / kappa_s) / kappa_s),
        "hazard_per_s": joined(sweep.HAZARD),
        "vlf_ms2": joined(sweep.VLF),
        "lf_ms2": joined(sweep.LF),
        "hf_ms2": joined(sweep.HF),
        "converged": joined(sweep.CONVERGED).astype(np.int8),
        "poles_shrunk": joined(sweep.SHRUNK).astype(np.int8),
    }


def _medians(columns: dict[str, Floats], progress: Progress) -> list[Feature]:
    """Over the steps that converged. Means would follow the few steps with a pole near the unit circle."""
    kept = columns["converged"] > 0
    summaries = (
        ("mu_ms", "mu_s", 1000, "ms", "Model mean"),
        ("sigma_ms", "sigma_s", 1000, "ms", "Model SD"),
        ("heart_rate_bpm", "heart_rate_bpm", 1, "bpm", "Heart rate"),
        ("heart_rate_sd_bpm", "heart_rate_sd_bpm", 1, "bpm", "Heart rate SD"),
        ("vlf_ms2", "vlf_ms2", 1, "ms²", "VLF power"),
        ("lf_ms2", "lf_ms2", 1, "ms²", "LF power"),
        ("hf_ms2", "hf_ms2", 1, "ms²", "HF power"),
    )
    features = []
    for name, column, scale, unit, label in summaries:
        value = scale * float(np.median(columns[column][kept]))
        features.append(Feature(name, value, unit, f"{label}, median", detail=name == "heart_rate_sd_bpm"))
        progress(len(features) / len(summaries))
    kept &= columns["hf_ms2"] > _LEAST_SD_MS**2
    ratio = float(np.median(columns["lf_ms2"][kept] / columns["hf_ms2"][kept])) if kept.any() else None
    return [*features, Feature("lf_hf", ratio, "", "LF/HF, median", reason="there is no HF power")]
