"""The kernel that moves the window along an unbroken run of beats."""

import math
from typing import NamedTuple

from hrvstudio_plugins.pointprocess.inverse_gaussian import log_survival, standard_score
from hrvstudio_plugins.pointprocess.likelihood import (
    Floats,
    Workspace,
    copy,
    fit_censored,
    fit_constant,
    fit_uncensored,
    predict,
    tight_kernel,
)
from hrvstudio_plugins.pointprocess.spectrum import Spectrum, band_gains

# The rows of the output. The first two can be had without the rest.
MU, CONVERGED, KAPPA, HAZARD, VLF, LF, HF, SHRUNK = range(8)

# Times this close are the same, so that rounding never decides whether a beat is in a window.
SAME_TIME_S = 1e-9
# A fit needs this many more intervals than it has coefficients.
SPARE_INTERVALS = 3
# Under this standard score, the log survival is within 2e-8 of 0.
_NEGLIGIBLE_SCORE = -5.5


class Model(NamedTuple):
    order: int = 9
    window_s: float = 60.0
    alpha_per_s: float = 0.02
    censored: bool = True


class Run(NamedTuple):
    """Beats with no gap among them. Interval i joins beats i and i + 1, and its decay is exp(-alpha interval)."""

    beats_s: Floats
    intervals_s: Floats
    decays: Floats


@tight_kernel
def _plausible(mu_s: float, window: Floats, wait_s: float) -> bool:
    """Whether mu is over half the window's shortest interval, and under twice its longest or twice the wait."""
    above, below = False, mu_s < 2 * wait_s
    for interval_s in window:
        above, below = above or mu_s > 0.5 * interval_s, below or mu_s < 2 * interval_s
        if above and below:
            return True
    return False


@tight_kernel
def _fit_window(run: Run, oldest: int, newest: int, theta: Floats, work: Workspace) -> tuple[float, float, float, bool]:
    """Fit the beats from `oldest` to `newest`: mu, kappa, the weighted mean interval, and whether that worked.

    If it did not, mu and kappa are those of the model with no history.
    """
    first = oldest + len(theta) - 1
    enough = newest - first >= len(theta) + SPARE_INTERVALS
    if not enough:
        first = max(min(oldest, newest - SPARE_INTERVALS), 0)
    weight = 1.0
    for i in range(newest - 1, first - 1, -1):
        work.weights[i - first] = weight
        weight *= run.decays[i]
    mean_s, constant_kappa_s = fit_constant(run.intervals_s[first:newest], work.weights)
    if enough:
        window = run.intervals_s[oldest:newest]
        kappa_s, converged = fit_uncensored(window, theta, work)
        mu_s = predict(window, theta)
        if converged and _plausible(mu_s, window, 0.0):
            return mu_s, kappa_s, mean_s, True
    return mean_s, constant_kappa_s, mean_s, False


@tight_kernel
def sweep(
    run: Run,
    model: Model,
    first_beat: int,
    oldest: int,
    z: Floats,
    times_s: Floats,
    output: Floats,
    step: int,
    thetas: Floats,
    work: Workspace,
    spectrum: Spectrum,
) -> None:
    """Cross `len(z)` beats from `first_beat`, filling z and the columns of `output` from `step` on.

    `thetas[0]` carries the solution from beat to beat and from call to call. Times between beats start from a copy
    of it, so the times asked for have no effect on the fit at a beat.
    """
    beats_s = run.beats_s
    at_beat, at_window, at_step, flat = thetas[0], thetas[1], thetas[2], thetas[3]
    for beat in range(first_beat, first_beat + len(z)):
        last = beat == len(beats_s) - 1
        while beats_s[oldest] < beats_s[beat] - model.window_s - SAME_TIME_S:
            oldest += 1
        window_mu_s, window_kappa_s, mean_s, fitted = _fit_window(run, oldest, beat, at_beat, work)
        if not last:
            z[beat - first_beat] = -math.expm1(log_survival(run.intervals_s[beat], window_mu_s, window_kappa_s)[0])
        copy(at_beat, at_window)
        mu_s, kappa_s, gains = 0.0, 0.0, (0.0, 0.0, 0.0, False)
        converged, restart, changed = fitted, True, True
        while step < len(times_s) and (last or times_s[step] < beats_s[beat + 1] - SAME_TIME_S):
            start_s, wait_s = times_s[step] - model.window_s - SAME_TIME_S, times_s[step] - beats_s[beat]
            if oldest < beat and beats_s[oldest] < start_s:
                while oldest < beat and beats_s[oldest] < start_s:
                    oldest += 1
                window_mu_s, window_kappa_s, mean_s, fitted = _fit_window(run, oldest, beat, at_window, work)
                restart = True
            if restart:
                copy(at_window if fitted else flat, at_step)
                mu_s, kappa_s, converged, restart, changed = window_mu_s, window_kappa_s, fitted, False, True
            if model.censored and fitted and standard_score(wait_s, window_mu_s, window_kappa_s) > _NEGLIGIBLE_SCORE:
                window, decay = run.intervals_s[oldest:beat], math.exp(-model.alpha_per_s * wait_s)
                kappa_s, converged = fit_censored(window, at_step, kappa_s, wait_s, decay, work)
                mu_s, changed = predict(window, at_step), True
                if not (converged and _plausible(mu_s, window, wait_s)):
                    copy(at_window, at_step)
                    mu_s, kappa_s, converged = window_mu_s, window_kappa_s, False
            output[MU, step], output[CONVERGED, step] = mu_s, converged
            if len(output) > KAPPA:
                if changed:
                    gains, changed = band_gains(at_step, mean_s, spectrum), False
                variance_ms2 = 1e6 * mu_s**3 / kappa_s
                output[KAPPA, step], output[HAZARD, step] = kappa_s, log_survival(wait_s, mu_s, kappa_s)[1]
                output[VLF, step], output[LF, step] = gains[0] * variance_ms2, gains[1] * variance_ms2
                output[HF, step], output[SHRUNK, step] = gains[2] * variance_ms2, gains[3]
            step += 1
