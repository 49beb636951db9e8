import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial import KDTree

from hrvstudio.analysis.outcome import Cancelled
from hrvstudio_plugins.hrv.sample_entropy import count_matches, sample_entropy
from tests.helpers import reference_array


def tree_counts(values, dimension, tolerance, adjacent):
    starts = [i for i in range(len(values) - dimension) if all(adjacent[i : i + dimension])]
    patterns = np.array([values[i : i + dimension + 1] for i in starts], dtype=float).reshape(-1, dimension + 1)
    trees = KDTree(patterns[:, :-1]), KDTree(patterns)
    return tuple((tree.count_neighbors(tree, tolerance, p=np.inf) - len(starts)) // 2 for tree in trees)


@pytest.mark.parametrize(("factor", "expected"), reference_array("entropy.csv"))
def test_block_means_meet_the_reference(factor, expected):
    series, factor = reference_array("series.csv"), int(factor)
    means = series[: len(series) // factor * factor].reshape(-1, factor).mean(axis=1)
    assert sample_entropy(means, 2, 0.15 * series.std()) == pytest.approx(expected, abs=1e-8)


@given(st.lists(st.tuples(st.integers(0, 5), st.integers(0, 9)), max_size=60), st.integers(1, 4), st.integers(0, 3))
def test_counts_are_exact_with_ties_breaks_and_distances_equal_to_the_tolerance(rows, dimension, tolerance):
    values, adjacent = [value for value, _ in rows], np.array([link > 0 for _, link in rows[1:]], dtype=bool)
    counts = count_matches(values, dimension, tolerance, adjacent=adjacent)
    assert counts == tree_counts(values, dimension, tolerance, adjacent)


def test_counts_do_not_depend_on_how_the_work_is_cut_up(monkeypatch):
    monkeypatch.setattr("hrvstudio_plugins.hrv.sample_entropy._BOXES_PER_CALL", 333)
    values = np.random.default_rng(0).normal(size=4000)
    assert count_matches(values, 2, 0.2) == tree_counts(values, 2, 0.2, np.ones(3999, dtype=bool))


@pytest.mark.parametrize("size", [4095, 4096, 4097, 7001])
@pytest.mark.parametrize("kind", ["noise", "ties", "walk", "constant", "ramp"])
def test_long_series_are_counted_exactly(kind, size):
    random = np.random.default_rng(size)
    noise = random.normal(size=size)
    values = {
        "noise": 5 * noise,
        "ties": np.round(3 * noise),
        "walk": noise.cumsum(),
        "constant": 0 * noise,
        "ramp": np.arange(size) / 4,
    }[kind]
    adjacent = random.random(size - 1) > 0.05 * (size % 2)
    assert count_matches(values, 2, 1.0, adjacent=adjacent) == tree_counts(values, 2, 1.0, adjacent)


def test_counts_do_not_overflow():
    pairs = math.comb(99_998, 2)
    assert count_matches(np.zeros(100_000), 2, 0.0) == (pairs, pairs)


def test_no_match_is_nan():
    assert math.isnan(sample_entropy(np.arange(20), 2, 0.5))
    assert math.isnan(sample_entropy([], 2, 0.5))


def test_a_series_with_nan_is_refused():
    with pytest.raises(ValueError, match="finite"):
        sample_entropy([1.0, math.nan, 2.0, 3.0], 2, 0.5)


@pytest.mark.parametrize("dimension", [2, 3])
def test_progress_can_cancel_midway(dimension):
    def progress(fraction):
        if 0.3 < fraction < 0.8:
            raise Cancelled

    with pytest.raises(Cancelled):
        sample_entropy(np.random.default_rng(0).normal(size=20_000), dimension, 0.2, progress)
