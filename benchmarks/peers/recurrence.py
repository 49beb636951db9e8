"""M2, M3 and M5 of 60 networks of atrial electrograms. Every side starts from the states and finds the thresholds."""

from functools import partial
from importlib.metadata import version
from pathlib import Path

import numpy as np
import wfdb
from scipy import sparse
from scipy.spatial.distance import pdist

from hrvstudio_plugins.recurrence.distances import density_thresholds
from hrvstudio_plugins.recurrence.moments import network_moments
from peers import Contest, require

STATES = 2000
DENSITIES = np.linspace(0.001, 0.05, 60)


def networks(states):
    """The adjacency matrix at each density."""
    distances = pdist(states)
    ranks = np.rint(DENSITIES * len(distances)).astype(int)
    thresholds = np.sort(np.partition(distances, ranks[-1])[: ranks[-1] + 1])[ranks]
    near = distances < thresholds[-1]
    distances, pairs = distances[near], np.array(np.triu_indices(len(states), 1), np.int32)[:, near]
    for threshold in thresholds:
        links = pairs[:, distances < threshold]
        upper = sparse.csr_array((np.ones(links.shape[1]), links), shape=(len(states), len(states)))
        yield upper + upper.T


def by_sparse_products(states):
    traces = []
    for adjacency in networks(states):
        square = adjacency @ adjacency
        cube = square @ adjacency
        traces.append((square.trace(), cube.trace(), cube.multiply(square).sum()))
    return np.array(traces) / len(states)


def by_eigenvalues(states):
    spectra = np.array([np.linalg.eigvalsh(adjacency.toarray()) for adjacency in networks(states)])
    return np.column_stack([np.mean(spectra**power, axis=1) for power in (2, 3, 5)])


def prepare(folder: Path) -> Contest:
    electrograms = wfdb.rdrecord(str(folder / "iafdb" / "iaf1_afw"), sampto=STATES).p_signal[:, 3:]
    states = electrograms / electrograms.std(axis=0)
    products, eigenvalues = f"SciPy {version('scipy')} sparse products", f"NumPy {version('numpy')} eigenvalues"

    def check(ours, theirs):
        return require(
            np.array_equal(ours, theirs[products]) and np.allclose(ours, theirs[eigenvalues], rtol=1e-9),
            "all 180 equal SciPy's",
        )

    return Contest(
        "Recurrence moments, 60 thresholds to 5% density, 2,000 states",
        target=80,
        ours=lambda: network_moments(states, partial(density_thresholds, densities=DENSITIES))[1],
        peers={products: partial(by_sparse_products, states), eigenvalues: partial(by_eigenvalues, states)},
        check=check,
    )
