"""Sample entropy with m = 2 and r = 0.15 SD."""

import math
from importlib.metadata import version
from pathlib import Path

import antropy
import neurokit2
from numpy.lib.stride_tricks import sliding_window_view
from scipy.spatial import KDTree

from hrvstudio_plugins.entropy.multiscale import multiscale_entropy
from peers import Contest, fibrillation_series, require_close

DIMENSION = 2
TOLERANCE_SD = 0.15


def by_kd_tree(series, tolerance):
    patterns = sliding_window_view(series, DIMENSION + 1)
    shorter, longer = (
        tree.count_neighbors(tree, tolerance, p=math.inf) - len(patterns)
        for tree in (KDTree(patterns[:, :-1]), KDTree(patterns))
    )
    return math.log(shorter / longer)


def prepare(folder: Path) -> Contest:
    series = fibrillation_series(folder)
    tolerance = TOLERANCE_SD * float(series.std())
    return Contest(
        "Sample entropy of a day at 2 Hz, scale 1",
        target=10,
        ours=lambda: multiscale_entropy(series, [1], DIMENSION, TOLERANCE_SD)[0],
        peers={
            f"SciPy {version('scipy')} KD-tree": lambda: by_kd_tree(series, tolerance),
            f"antropy {version('antropy')}": lambda: antropy.sample_entropy(series, DIMENSION, tolerance),
            f"NeuroKit2 {version('neurokit2')}": lambda: neurokit2.entropy_sample(
                series, dimension=DIMENSION, tolerance=tolerance
            )[0],
        },
        check=lambda ours, theirs: require_close(ours, list(theirs.values()), 1e-8, "all three"),
    )
