from functools import partial

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial.distance import pdist, squareform

from hrvstudio_plugins.recurrence import moments
from hrvstudio_plugins.recurrence.distances import density_thresholds, pair_distances
from hrvstudio_plugins.recurrence.moments import network_moments
from tests.helpers import reference_array

DENSITIES = np.linspace(0.001, 0.05, 60)


def by_eigenvalues(states, thresholds):
    distances = pdist(states)
    spectra = [np.linalg.eigvalsh(squareform(1.0 * (distances < threshold))) for threshold in thresholds]
    return np.array([[np.mean(spectrum**k) for k in (2, 3, 5)] for spectrum in spectra])


def test_meets_the_reference_exactly():
    reference = reference_array("recurrence.csv")
    _, found = network_moments(reference_array("recurrence_states.csv"), reference[:, 0])
    assert found.tolist() == reference[:, 1:].tolist()


@given(st.integers(2, 70), st.integers(1, 5), st.booleans(), st.lists(st.integers(0, 24), min_size=1, max_size=12))
def test_equals_the_moments_of_the_eigenvalues_with_and_without_ties(count, dimension, quantised, quarters):
    states = np.random.default_rng(count).normal(size=(count, dimension))
    states = np.round(states) if quantised else states
    thresholds = np.sort(quarters) / 4
    np.testing.assert_allclose(network_moments(states, thresholds)[1], by_eigenvalues(states, thresholds), atol=1e-7)


@pytest.mark.parametrize("products_per_step", [0, 60, 10**9])
def test_link_by_link_and_matrix_products_agree(monkeypatch, products_per_step):
    monkeypatch.setattr(moments, "_PRODUCTS_PER_STEP", products_per_step)
    monkeypatch.setattr(moments, "_PRODUCTS_PER_CALL", 10**6)
    states, thresholds = np.random.default_rng(0).normal(size=(150, 3)), np.array([0.3, 2, 2.01, 2.02, 4, 4.01, 99])
    np.testing.assert_allclose(network_moments(states, thresholds)[1], by_eigenvalues(states, thresholds), atol=1e-7)


def test_a_complete_network_does_not_overflow():
    count = 1400
    states = np.zeros((count, 1))
    states[0] = 1  # Its links come last, one by one, when B[u].B[v] is past 2^31.
    _, found = network_moments(states, np.array([0, 1, 2]))
    complete = [[((n - 1) ** k + (n - 1) * (-1) ** k) / count for k in (2, 3, 5)] for n in (count - 1, count)]
    assert found.tolist() == [[0, 0, 0], *complete]


def test_density_thresholds_link_the_shares_asked_for():
    states = np.random.default_rng(0).normal(size=(300, 4))
    thresholds, found = network_moments(states, partial(density_thresholds, densities=DENSITIES))
    links = np.rint(DENSITIES * 300 * 299 / 2)
    assert found[:, 0] == pytest.approx(2 * links / 300)
    assert thresholds == pytest.approx(np.sort(pdist(states))[links.astype(int)])


def test_distances_of_many_channels_equal_scipys():
    states = np.random.default_rng(0).normal(size=(400, 247))
    np.testing.assert_allclose(pair_distances(states), pdist(states))


@pytest.mark.parametrize(
    ("states", "thresholds"),
    [(np.zeros((5000, 1)), [1]), (np.full((9, 1), np.nan), [1]), (np.zeros((9, 1)), [2, 1]), (np.zeros((9, 1)), [])],
)
def test_refuses_what_it_cannot_count(states, thresholds):
    with pytest.raises(ValueError, match=r"finite states|rising order"):
        network_moments(states, thresholds)
