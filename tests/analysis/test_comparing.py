import numpy as np
import pytest

from hrvstudio.analysis.comparing import MIXED, UNMARKED, by_name, by_rhythm, compare, feature_values
from hrvstudio.analysis.figures import Axis, Figure, HeatMap, Line, Points
from hrvstudio.analysis.outcome import Outcome
from hrvstudio.model import Span, SpanKind
from hrvstudio.plugin import Feature, Plugin, Result
from tests.helpers import make_segment

PLUGIN = Plugin(name="made", title="Made up", run=None)
SEGMENT = make_segment([1.0] * 10)


def outcome(*figures, segment=SEGMENT, **values):
    return Outcome(PLUGIN, segment, {}, Result([Feature(*pair) for pair in values.items()], figures=figures))


def curve(y, x=None, kind=Line, log=False, time=False):
    layers = [Line([0, 1], [0, 1], guide=True), kind(range(len(y)) if x is None else x, y)]
    return outcome(Figure("Curve", Axis("x", time=time), Axis("y", log=log), layers))


def test_windows_are_grouped_by_pure_rhythm_with_the_mixed_and_unmarked_last():
    spans = [Span(SpanKind.RHYTHM, 30, 45, "N"), Span(SpanKind.RHYTHM, 45, 70, "AFIB")]
    outcomes = [outcome(segment=window) for window in make_segment([1.0] * 70, spans=spans).windows(10)]
    sizes = [(name, len(group)) for name, group in by_rhythm(outcomes).items()]
    assert sizes == [("Atrial fibrillation", 2), ("Sinus rhythm", 1), (UNMARKED, 3), (MIXED, 1)]
    assert by_name(outcomes) == {"test": outcomes}


def test_values_are_medians_of_those_that_are_there():
    comparison = compare({"a": [outcome(x=1), outcome(x=2), outcome(x=9), outcome(x=None)], "b": [outcome(y=5)]})
    assert [feature.name for feature in comparison.features] == ["x", "y"]
    assert comparison.values == [[2, None], [None, 5]]


def test_no_features_and_no_outcomes_keep_the_shape():
    assert feature_values([outcome()] * 3, []).shape == (3, 0)
    assert feature_values([], ["x"]).shape == (0, 1)
    assert compare({}).values == []


@pytest.mark.parametrize(("log", "expected"), [(False, [50.5, 4]), (True, [10, 4])])
def test_a_mean_curve_skips_missing_points_and_is_geometric_on_a_logarithmic_axis(log, expected):
    (figure,) = compare({"a": [curve([1, np.nan], [0, 2], log=log), curve([100, 4], [2, 4], log=log)]}).figures
    (line,) = figure.layers
    assert (line.label, line.x.tolist(), line.y) == ("a (2)", [1, 3], pytest.approx(expected))


def test_points_in_order_are_a_curve_but_a_cloud_is_only_overlaid():
    assert compare({"a": [curve([1, 2], kind=Points), curve([3, 4], kind=Points)]}).figures[0].layers[0].y[0] == 2
    cloud = curve([1, 2, 3], [5, 3, 4], Points)
    assert compare({"a": [cloud, cloud]}).figures == []
    assert [type(layer) for layer in compare({"a": [cloud], "b": [cloud]}).figures[0].layers] == [Points, Points]


def test_a_small_group_of_unlike_curves_costs_the_others_nothing_and_moves_no_colour():
    unlike, alike = [curve([1, 2]), curve([1, 2, 3])], [curve([1, 2]), curve([1, 2]), curve([7])]
    (figure,) = compare({"a": unlike, "b": alike}).figures
    assert [(layer.label, layer.color) for layer in figure.layers] == [("b (2)", 1)]
    assert compare({"a": unlike, "b": alike[:1]}).figures == []


def test_heat_maps_and_figures_along_time_are_not_overlaid():
    heat = outcome(Figure("Map", Axis("x"), Axis("y"), [HeatMap([[1.0]], (0, 1), (0, 1))]))
    assert compare({"a": [heat], "b": [curve([1, 2], time=True)]}).figures == []
