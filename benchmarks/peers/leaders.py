"""D(h) and four log-cumulants from `bior1.5` leaders, for q = -5..5.

pymultifracs takes the windows as one array, so each is cut to the shortest one's count of intervals, for both sides.
It defines leaders in another way, so our result is checked against the definition.
"""

import math
from importlib.metadata import version
from pathlib import Path

import numpy as np
import pymultifracs

from hrvstudio_plugins.multifractal.leaders import wavelet_leaders
from hrvstudio_plugins.multifractal.spectrum import leader_spectrum
from peers import Contest, fibrillation_day, require_close
from tests.plugins.multifractal.definition import slow_leaders

WAVELET = "bior1.5"
Q = np.arange(-5.0, 6.0)
# pymultifracs refuses a fit over two levels, which is our default for five minutes.
LEVELS = (2, 4)


def by_definition(series):
    """h(q), D(q) and c1 to c4, end to end."""
    rows = []
    for leaders in slow_leaders(series, WAVELET, math.inf, 0)[LEVELS[0] - 1 : LEVELS[1]]:
        weights = leaders ** Q[:, None]
        weights /= weights.sum(axis=1, keepdims=True)
        logs = np.log(leaders)
        second, third, fourth = (np.mean((logs - logs.mean()) ** power) for power in (2, 3, 4))
        cumulants = np.array([logs.mean(), second, third, fourth - 3 * second**2]) / math.log(2)
        concentration = np.sum(weights * np.log2(weights), axis=1) + math.log2(len(leaders))
        rows.append([*weights @ np.log2(leaders), *concentration, *cumulants])
    slopes = np.polyfit(range(len(rows)), rows, 1)[0]
    slopes[len(Q) : 2 * len(Q)] += 1
    return slopes


def prepare(folder: Path) -> Contest:
    windows = [window.intervals().values_s for window in fibrillation_day(folder).windows(300)[:120]]
    count = min(map(len, windows))
    windows = [window[:count] for window in windows]
    batch = np.column_stack(windows)

    def peer():
        leaders = pymultifracs.wavelet_analysis(batch, WAVELET, j2=LEVELS[1]).get_leaders(np.inf)
        fit = pymultifracs.mfa(leaders, [LEVELS], n_cumul=4, q=Q, estimates="cm", check_regularity=False, min_j="auto")
        return fit.spectrum.hq, fit.spectrum.Dq, fit.cumulants.log_cumulants

    def check(ours, theirs):
        found = [np.concatenate((spectrum.h, spectrum.d, spectrum.cumulants)) for spectrum in ours]
        return require_close(found, [by_definition(window) for window in windows], 1e-5, "the definition")

    return Contest(
        "Leader spectra of 120 five-minute windows",
        target=10,
        ours=lambda: [leader_spectrum(wavelet_leaders(window, WAVELET), Q, *LEVELS) for window in windows],
        peers={f"pymultifracs {version('pymultifracs')}, batched": peer},
        check=check,
    )
