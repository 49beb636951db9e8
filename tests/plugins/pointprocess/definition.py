"""The slow twin of the fit, for the tests and the speed benchmark."""

import numpy as np
from scipy import optimize, stats


def slow_fit(beats_s, time_s, order, censored):
    """mu and sigma from the definition, by a general optimiser."""
    beats_s = beats_s[(beats_s >= time_s - 60) & (beats_s <= time_s)]
    intervals, weights = np.diff(beats_s), np.exp(-0.02 * (time_s - beats_s[order + 1 :]))
    rows = np.array([[1, *intervals[i - order : i][::-1]] for i in range(order, len(intervals) + 1)])
    rows = np.linalg.qr(rows)[0]
    start = np.linalg.lstsq(rows[:-1], intervals[order:])[0]

    def cost(point):
        mu, kappa = rows @ point[:-1], np.exp(point[-1])
        if (mu <= 0).any():
            return 1e9
        total = weights @ stats.invgauss.logpdf(intervals[order:], mu[:-1] / kappa, scale=kappa)
        return -total - (stats.invgauss.logsf(time_s - beats_s[-1], mu[-1] / kappa, scale=kappa) if censored else 0)

    best = optimize.minimize(cost, [*start, 3.0], jac="3-point").x
    mu = rows[-1] @ best[:-1]
    return mu, np.sqrt(mu**3 / np.exp(best[-1]))
