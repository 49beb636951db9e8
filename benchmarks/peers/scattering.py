"""Time averages of two orders of scattering, one filter an octave. Only our side's time includes making the filters.

kymatio's filters are not ScatNet's, so our result is checked against the definition, with no subsampling.
"""

from importlib.metadata import version
from pathlib import Path

import numpy as np
from kymatio.scattering1d.frontend.numpy_frontend import ScatteringNumPy1D

from hrvstudio_plugins.scattering.transform import scatter
from peers import Contest, fibrillation_series, no_progress, require_close
from tests.plugins.scattering.definition import full_rate

SCALES = 13


def prepare(folder: Path) -> Contest:
    series = fibrillation_series(folder)
    transform = ScatteringNumPy1D(J=SCALES, shape=len(series), Q=1)
    single = series.astype(np.float32)

    def check(ours, theirs):
        found, wanted = np.vstack((ours.log2_s1, ours.log2_s2)), np.vstack(full_rate(series, SCALES))
        defined = np.isfinite(wanted)
        return require_close(found[defined], wanted[defined], 0.02, "the definition, in log₂")

    return Contest(
        "Scattering of a day, J = 13",
        target=3,
        ours=lambda: scatter(series, SCALES, no_progress),
        # Single precision, as we work in.
        peers={f"kymatio {version('kymatio')}": lambda: transform(single).mean(axis=-1)},
        check=check,
    )
