"""Time-domain measures of the NN intervals, and band powers by Welch's method at 4 Hz and by Lomb-Scargle.

NeuroKit2's default of 100 Hz would only slow it. It takes the spectra in other windows, and curves across holes, so
band powers are checked against a slow twin.
"""

from importlib.metadata import version
from pathlib import Path

import neurokit2

from hrvstudio_plugins.hrv import plugin
from hrvstudio_plugins.hrv.method import time_and_frequency
from peers import Contest, no_progress, require_close, sinus_day
from tests.plugins.hrv.definition import slow_band_powers

SAME = {"mean_nn_ms": "MeanNN", "sdnn_ms": "SDNN", "rmssd_ms": "RMSSD", "sdsd_ms": "SDSD"}


def prepare(folder: Path) -> Contest:
    day, parameters = sinus_day(folder), plugin.resolve({})
    intervals = day.intervals()
    given = {"RRI": 1000 * intervals.values_s, "RRI_Time": intervals.times_s}
    name = f"NeuroKit2 {version('neurokit2')}"

    def ours():
        features, _ = time_and_frequency(intervals, day.start_s, parameters, no_progress)
        return {feature.name: feature.value for feature in features}

    def peer():
        return (
            neurokit2.hrv_time(given),
            neurokit2.hrv_frequency(given, psd_method="welch", interpolation_rate=4, normalize=False),
            neurokit2.hrv_frequency(given, psd_method="lomb", interpolation_rate=None, normalize=False),
        )

    def check(found, theirs):
        times = [found[mine] / theirs[name][0][f"HRV_{other}"][0] for mine, other in SAME.items()]
        twin = slow_band_powers(intervals.times_s, 1000 * intervals.values_s)
        powers = [found[band] / power for band, power in twin.items()]
        return require_close([*times, *powers], 1, 1e-5, "NeuroKit2 (time) and a twin (bands), relatively")

    return Contest("Time and frequency measures of a day", target=30, ours=ours, peers={name: peer}, check=check)
