"""The censored inverse-Gaussian fit at every 5 ms. We also find the band powers, which the other side is spared."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.metadata import version
from pathlib import Path

import numpy as np
import pointprocess

from hrvstudio.model import Segment
from hrvstudio_plugins.pointprocess.sweep import MU, Model
from hrvstudio_plugins.pointprocess.tracking import find_stretches, track_all
from peers import Contest, no_progress, require, require_close, sinus_day
from tests.plugins.pointprocess.definition import slow_fit

MODEL = Model(order=9, window_s=60.0, alpha_per_s=0.02, censored=True)
STEP_S = 0.005
TOLERANCE_S = 1e-4
EDGES_HZ = (0.04, 0.15, 0.4)


@contextmanager
def silenced() -> Iterator[None]:
    """The other side prints a progress bar from C++."""
    sys.stdout.flush()
    saved = {descriptor: os.dup(descriptor) for descriptor in (1, 2)}
    with Path(os.devnull).open("w") as nowhere:
        for descriptor in saved:
            os.dup2(nowhere.fileno(), descriptor)
        try:
            yield
        finally:
            for descriptor, original in saved.items():
                os.dup2(original, descriptor)
                os.close(original)


def prepare(folder: Path) -> Contest:
    day = sinus_day(folder)
    # The other side counts time from the first beat, so that beat is one on our grid of steps.
    times_s = day.beats.times_s
    start_s = times_s[np.flatnonzero(times_s % 0.125 == 0)[0]]
    segment = Segment("ten minutes", start_s + MODEL.window_s, start_s + 600, day.snapshot)
    beats_s = find_stretches(segment, MODEL.window_s)[0].beats_s
    events = (beats_s[beats_s >= start_s] - start_s).tolist()
    name = f"pointprocess {version('pointprocess')}"

    def peer():
        with silenced():
            return pointprocess.compute_full_regression(
                events=events,
                window_length=MODEL.window_s,
                delta=STEP_S,
                ar_order=MODEL.order,
                has_theta0=True,
                right_censoring=MODEL.censored,
                alpha=MODEL.alpha_per_s,
                distribution=pointprocess.Distributions.InverseGaussian,
                max_iter=1000,
            )

    def check(ours, theirs):
        (track,), fit = ours, theirs[name].to_dict()
        require_close(track.times_s - start_s, fit["Time"].ravel(), 1e-6, "the other side's times")
        differences_s = np.abs(track.output[MU] - fit["Mu"].ravel())
        # Where the two differ most, a general optimiser says which is right.
        disputed = np.argsort(differences_s)[-10:]
        exact_s = [slow_fit(beats_s, time_s, MODEL.order, MODEL.censored)[0] for time_s in track.times_s[disputed]]
        require_close(track.output[MU, disputed], exact_s, TOLERANCE_S, "SciPy's maximum")
        share = np.mean(differences_s <= TOLERANCE_S)
        return require(
            share >= 0.99,
            f"mean within 0.1 ms of theirs at {share:.1%} of steps, and of SciPy's maximum at the 10 that differ most",
        )

    return Contest(
        "Censored point process at 5 ms, 10 minutes",
        target=15,
        ours=lambda: track_all(find_stretches(segment, MODEL.window_s), MODEL, STEP_S, EDGES_HZ, no_progress),
        peers={name: peer},
        check=check,
    )
