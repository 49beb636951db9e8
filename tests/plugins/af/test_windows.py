import numpy as np
import pytest
from scipy import stats

from hrvstudio.plugin import CannotAnalyze
from hrvstudio_plugins import multifractal
from hrvstudio_plugins.af import plugin
from hrvstudio_plugins.af.windows import TREES_PATH, tree_probability, window_features
from tests.helpers import make_segment, run_plugin, values


def irregular(count, seed=0):
    return 0.3 + np.random.default_rng(seed).gamma(4, 0.08, count)


def test_the_features_are_the_multifractal_analysis_and_the_moments():
    values_s = irregular(400)
    spectrum = values(run_plugin(multifractal.plugin, make_segment(values_s)))
    moments = [values_s.var(), stats.skew(values_s), stats.kurtosis(values_s, fisher=False)]
    expected = [*(spectrum[name] for name in ("width", "c1", "c2", "c3")), *moments]
    assert window_features(values_s) == pytest.approx(expected, abs=1e-6)


def test_the_array_predictor_agrees_with_a_walk_down_each_tree():
    with np.load(TREES_PATH, allow_pickle=False) as arrays:
        trees = dict(arrays)
    splits = trees["left"] != np.arange(len(trees["left"]))
    random = np.random.default_rng(0)
    columns = [random.choice(trees["threshold"][splits & (trees["feature"] == each)], 50) for each in range(7)]
    features = np.column_stack(columns)

    def walk(node, row):
        while splits[node]:
            goes_left = float(np.float32(row[trees["feature"][node]])) <= trees["threshold"][node]
            node = trees["left" if goes_left else "right"][node]
        return float(trees["probability"][node])

    expected = [np.mean([walk(root, row) for root in trees["roots"]]) for row in features]
    assert np.ptp(expected) > 0.5
    assert tree_probability(trees, features) == pytest.approx(expected)


def test_a_window_needs_248_varying_intervals():
    assert window_features(irregular(248)) is not None
    assert window_features(irregular(247)) is None
    with pytest.raises(CannotAnalyze, match="248 varying intervals"):
        run_plugin(plugin, make_segment(np.full(1000, 0.8)), method="multifractal")


def test_a_slow_window_is_not_judged_and_that_is_stated():
    first_s = irregular(480)
    result = run_plugin(plugin, make_segment([*first_s * 299.9 / first_s.sum(), *[1.5] * 400]), method="multifractal")
    assert values(result)["judged_s"] == pytest.approx(299.9)
    assert values(result)["burden_pct"] == pytest.approx(100)
    assert result.exclusions[0].startswith("400 intervals left out: not judged, which takes at least 248")
