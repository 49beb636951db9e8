"""Maximising the local likelihood of one window.

A window is `order` intervals of history followed by the intervals y that are fitted, with weights w. Up to a constant,
its log likelihood is (sum(w) ln kappa - kappa D) / 2, where the deviance D is sum(w (y - mu)^2 / (mu^2 y)).
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hrvstudio.plugin import kernel
from hrvstudio_plugins.pointprocess.inverse_gaussian import censoring_term, standard_score

Floats = NDArray[np.float64]

# These kernels allocate nothing, and counting references to their arrays would cost more than their arithmetic.
# Sums may be reordered, so that they use vector instructions; NaN and infinity keep their meaning.
tight_kernel = kernel(_nrt=False, fastmath={"reassoc", "contract", "nsz"})

# Added to the mean deviance, so that kappa is finite for constant intervals: an SD of about 1 microsecond.
_LEAST_DEVIANCE = 1e-12
# The squared length of a Newton step, in standard errors, under which it is the last.
_TOLERANCE = 1e-7
_MOST_ITERATIONS = 60
# Damps steps along coefficients that the window does not determine. It does not move the maximum.
_DAMPING = 1e-11


class Workspace(NamedTuple):
    """Scratch arrays: four with an entry for each interval, then those with one for each coefficient."""

    weights: Floats
    means: Floats
    terms: Floats
    products: Floats
    gradient: Floats
    step: Floats
    newest: Floats
    leverage: Floats
    trial: Floats
    factor: Floats


def workspace(intervals: int, order: int) -> Workspace:
    long, short = np.ones((4, intervals)), np.zeros((5, order + 1))
    return Workspace._make([*long, *short, np.eye(order + 1)])


@tight_kernel
def _dot(left: Floats, right: Floats, count: int) -> float:
    total = 0.0
    for i in range(count):
        total += left[i] * right[i]
    return total


@tight_kernel
def _sum(values: Floats, count: int) -> float:
    total = 0.0
    for i in range(count):
        total += values[i]
    return total


@tight_kernel
def copy(source: Floats, target: Floats) -> None:
    for i in range(len(source)):
        target[i] = source[i]


@tight_kernel
def predict(window: Floats, theta: Floats) -> float:
    """The mean of the interval that follows the window."""
    mu = float(theta[0])
    for lag in range(1, len(theta)):
        mu += theta[lag] * window[len(window) - lag]
    return mu


@tight_kernel
def fit_constant(values: Floats, weights: Floats) -> tuple[float, float]:
    """mu and kappa of the model with no history, which has a closed form."""
    total = _sum(weights, len(values))
    mu = _dot(values, weights, len(values)) / total
    deviance = total * _LEAST_DEVIANCE * mu * mu
    for i in range(len(values)):
        deviance += weights[i] * (values[i] - mu) ** 2 / values[i]
    return mu, total * mu * mu / deviance


@tight_kernel
def _deviance(window: Floats, theta: Floats, work: Workspace) -> float:
    """D, or infinity if a mean is not positive. Leaves the means in the workspace."""
    order = len(theta) - 1
    values, means, weights = window[order:], work.means, work.weights
    constant = theta[0]
    for i in range(len(values)):
        means[i] = constant
    for lag in range(1, order + 1):
        past, coefficient = window[order - lag :], theta[lag]
        for i in range(len(values)):
            means[i] += coefficient * past[i]
    deviance, invalid = 0.0, 0
    for i in range(len(values)):
        deviance += weights[i] * ((values[i] - means[i]) ** 2 / (means[i] * means[i] * values[i]) + _LEAST_DEVIANCE)
        invalid += means[i] <= 0
    return math.inf if invalid else deviance


@tight_kernel
def _gradient(window: Floats, order: int, work: Workspace) -> None:
    """The gradient of D / 2 at the workspace's means."""
    values, means, terms, weights = window[order:], work.means, work.terms, work.weights
    for i in range(len(values)):
        terms[i] = weights[i] * (means[i] - values[i]) / (means[i] * means[i] * means[i])
    work.gradient[0] = _sum(terms, len(values))
    for lag in range(1, order + 1):
        work.gradient[lag] = _dot(terms, window[order - lag :], len(values))


@tight_kernel
def _factorise(window: Floats, order: int, work: Workspace, observed: float) -> bool:
    """L D L' of the Hessian of D / 2, if it is positive definite: L under the diagonal, 1 / D on it, (L D)' above.

    `observed` is 1 for the Hessian itself, and 0 for its expectation, which is always positive.
    """
    values, means, terms, products, factor = window[order:], work.means, work.terms, work.products, work.factor
    count, weights = len(values), work.weights
    for i in range(count):
        terms[i] = weights[i] * (means[i] + 3 * observed * (values[i] - means[i])) / (means[i] * means[i]) ** 2
    factor[0, 0] = _sum(terms, count)
    for row in range(1, order + 1):
        past, total = window[order - row :], 0.0
        for i in range(count):
            product = terms[i] * past[i]
            products[i] = product
            total += product
        factor[row, 0] = total
        for column in range(1, row + 1):
            factor[row, column] = _dot(products, window[order - column :], count)
    for row in range(order + 1):
        factor[row, row] *= 1 + _DAMPING
        for column in range(row + 1):
            rest = factor[row, column]
            for k in range(column):
                rest -= factor[k, row] * factor[column, k]
            if column < row:
                factor[column, row] = rest
                factor[row, column] = rest * factor[column, column]
            elif rest > 0:
                factor[row, row] = 1 / rest
            else:
                return False
    return True


@tight_kernel
def _solve(factor: Floats, vector: Floats, solution: Floats) -> None:
    size = len(vector)
    for row in range(size):
        rest = vector[row]
        for k in range(row):
            rest -= factor[row, k] * solution[k]
        solution[row] = rest
    for row in range(size):
        solution[row] *= factor[row, row]
    for row in range(size - 1, 0, -1):
        known = solution[row]
        for k in range(row):
            solution[k] -= factor[row, k] * known


@tight_kernel
def _refresh(window: Floats, order: int, work: Workspace, observed: float) -> None:
    if not _factorise(window, order, work, observed):
        _factorise(window, order, work, 0.0)


@tight_kernel
def _descend(window: Floats, theta: Floats, work: Workspace, deviance: float, observed: float) -> tuple[float, bool]:
    """Newton-Raphson on D from theta, whose means are in the workspace. Gives kappa, and whether it converged."""
    size = len(theta)
    total = _sum(work.weights, len(window) - size + 1)
    step, trial = work.step, work.trial
    stale, before = True, math.inf
    for _ in range(_MOST_ITERATIONS):
        _gradient(window, size - 1, work)
        if stale:
            _refresh(window, size - 1, work, observed)
        observed = 1.0
        _solve(work.factor, work.gradient, step)
        gain = _dot(work.gradient, step, size)
        length = gain * total / deviance
        if length < _TOLERANCE:
            for j in range(size):
                theta[j] -= step[j]
            return total / (deviance - gain), True
        # The Hessian is most of the work, and is kept for as long as steps shrink fast.
        stale, before = length > 0.01 * before or length > 3, length
        fraction = 1.0
        while True:
            for j in range(size):
                trial[j] = theta[j] - fraction * step[j]
            reached = _deviance(window, trial, work)
            if reached <= deviance - 0.1 * fraction * gain:
                break
            fraction, stale = 0.5 * fraction, True
            if fraction < 1e-6:
                return total / deviance, False
        deviance = reached
        copy(trial, theta)
    return total / deviance, False


@tight_kernel
def fit_uncensored(window: Floats, theta: Floats, work: Workspace) -> tuple[float, bool]:
    """Move theta to the maximum, for the weights in the workspace. Gives kappa, and whether it converged.

    The start is theta, unless it fits worse than a constant or leads nowhere. Then it is the constant, from which the
    first step, taken with the expected Hessian, is to the least-squares solution.
    """
    values = window[len(theta) - 1 :]
    mean, constant_kappa = fit_constant(values, work.weights)
    deviance = _deviance(window, theta, work)
    if deviance * constant_kappa < _sum(work.weights, len(values)):
        kappa, converged = _descend(window, theta, work, deviance, 1.0)
        if converged:
            return kappa, True
    for j in range(len(theta)):
        theta[j] = 0.0 if j else mean
    return _descend(window, theta, work, _deviance(window, theta, work), 0.0)


@tight_kernel
def fit_censored(
    window: Floats, theta: Floats, kappa: float, wait_s: float, decay: float, work: Workspace
) -> tuple[float, bool]:
    """The same with the log survival of the open interval added, after `fit_uncensored` on this window.

    `decay` multiplies the weights. The added term depends on theta only through mu, so it changes the Hessian by
    rank one and the window's factors serve again (Sherman and Morrison). Steps are in theta and k = ln kappa.
    """
    size = len(theta)
    total = decay * _sum(work.weights, len(window) - size + 1)
    step, trial, newest, leverage = work.step, work.trial, work.newest, work.leverage
    for lag in range(size):
        newest[lag] = window[len(window) - lag] if lag else 1.0
    mu = predict(window, theta)
    deviance = decay * _deviance(window, theta, work)
    score = standard_score(wait_s, mu, kappa)
    if score > math.sqrt(total):  # From far in the tail, Newton's steps would lower k by only 1 at a time.
        kappa = total / (deviance + score * score / kappa)
    term = censoring_term(wait_s, mu, kappa)
    stale, before, reach = False, math.inf, 0.0
    for iteration in range(_MOST_ITERATIONS):
        _gradient(window, size - 1, work)
        if stale:
            _refresh(window, size - 1, work, 1.0)
        if stale or iteration == 0:
            _solve(work.factor, newest, leverage)
            reach = _dot(newest, leverage, size)
        _solve(work.factor, work.gradient, step)
        cost, m, k, mm, mk, kk = term
        scale, mm = decay * kappa, max(mm, 0.0)
        shift, gain = _dot(newest, step, size), _dot(work.gradient, step, size)
        # The theta block's inverse takes the gradient to step + along * leverage, and the mixed derivatives to
        # step + across * leverage.
        along = (m - mm * shift) / (scale + mm * reach)
        across = (mk - mm * shift) / (scale + mm * reach)
        slope = 0.5 * (kappa * deviance - total) + k
        curvature = 0.5 * kappa * deviance + max(kk, 0.0)
        mixed = scale * (gain + along * shift) + mk * (shift + along * reach)
        reduced = curvature - scale * (gain + across * shift) - mk * (shift + across * reach)
        k_step = (slope - mixed) / max(reduced, 0.1 * curvature)
        length = scale * (gain + along * shift) + m * (shift + along * reach) + (slope - mixed) * k_step
        for j in range(size):
            step[j] = (1 - k_step) * step[j] + (along - k_step * across) * leverage[j]
        if length < _TOLERANCE:
            for j in range(size):
                theta[j] -= step[j]
            return kappa * math.exp(-k_step), True
        stale, before = length > 0.05 * before or length > 3, length
        fraction = min(1.0, 2 / abs(k_step))
        while True:
            for j in range(size):
                trial[j] = theta[j] - fraction * step[j]
            mu, next_kappa = predict(window, trial), kappa * math.exp(-fraction * k_step)
            reached = decay * _deviance(window, trial, work)
            if mu > 0:
                term = censoring_term(wait_s, mu, next_kappa)
                change = 0.5 * (next_kappa * reached - kappa * deviance + total * fraction * k_step) + term[0] - cost
                if change <= -0.05 * fraction * length:
                    break
            fraction, stale = 0.5 * fraction, True
            if not fraction > 1e-6:
                return kappa, False
        kappa, deviance = next_kappa, reached
        copy(trial, theta)
    return kappa, False
