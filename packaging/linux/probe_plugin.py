"""For check_deb.sh: a user's plugin that uses each library promised to plugins, and tells which process ran it."""

import os
import time

import numba
import numpy as np
import pywt
from scipy import integrate, signal, stats

from hrvstudio.plugin import Feature, Plugin, Result


@numba.njit
def energy(values):
    return np.sum(values * values)


def run(segment, parameters, progress):
    time.sleep(0.5)  # so that one process cannot finish a batch before the other has started
    assert not {"LD_LIBRARY_PATH", "QT_PLUGIN_PATH"} & set(os.environ), "other programs would load our libraries"
    _, details = pywt.dwt(signal.detrend(np.diff(segment.beats.times_s)), "db2")
    value = energy(details) + stats.skew(details) + integrate.trapezoid(details)
    return Result([Feature("process", os.getpid()), Feature("value", value)])


plugin = Plugin(name="probe", title="Probe", run=run, columns=["process", "value"])
