import math
import sys

import pytest

from hrvstudio.analysis.outcome import Task
from hrvstudio.plugin import Axis, CannotAnalyze, Feature, Figure, HeatMap, Line, Plugin, Result, Span, SpanKind, Table
from tests.helpers import make_segment


def outcome_of(run, **parts):
    plugin = Plugin(name="sample", title="Sample", run=lambda *arguments: run(), columns=["mean_ms"])
    return Task(plugin, make_segment([1] * 20, **parts), {}).run()


def refuse():
    raise CannotAnalyze("needs 100 beats")


@pytest.mark.parametrize(
    ("run", "reason"),
    [(refuse, "needs 100 beats"), (lambda: 1 / 0, "ZeroDivisionError"), (sys.exit, "SystemExit"), (dict, "a Result")],
)
def test_a_failure_becomes_a_reason_and_keeps_the_fixed_columns(run, reason):
    outcome = outcome_of(run)
    assert reason in outcome.error
    assert outcome.warnings == (outcome.error,)
    assert outcome.features == {"sample_mean_ms": None}


def test_values_that_are_not_finite_are_missing_with_one_sentence_for_each_reason():
    features = [Feature("a", math.nan, reason="too short"), Feature("b", math.inf, reason="too short")]
    outcome = outcome_of(lambda: Result([*features, Feature("c", 1, reason="too short")]))
    assert outcome.features == {"sample_a": None, "sample_b": None, "sample_c": 1}
    assert outcome.warnings == ("no a, b: too short",)


def test_an_outcome_states_the_exclusions_of_the_segment_and_of_the_analysis():
    outcome = outcome_of(lambda: Result(exclusions=["one more"]), spans=[Span(SpanKind.GAP, 2, 5)])
    assert outcome.exclusions == ("3 s in 1 gap", "one more")


@pytest.mark.parametrize(
    "make",
    [
        lambda: Feature("LF/HF", 1),
        lambda: Table("../up", {"a": [1]}),
        lambda: Table("ragged", {"a": [1], "b": [1, 2]}),
        lambda: Result([Feature("a", 1), Feature("a", 2)]),
        lambda: Result(warnings="not a list"),
        lambda: Line([1, 2], [1]),
        lambda: HeatMap([1, 2], (0, 1), (0, 1)),
    ],
)
def test_a_malformed_result_fails_in_the_plugin_and_not_in_what_shows_it(make):
    with pytest.raises((ValueError, TypeError)):
        make()


def test_guides_take_no_colour_and_other_layers_take_the_next():
    layers = [Line([0], [0]), Line([0], [0], guide=True), Line([0], [0], color=0), Line([0], [0])]
    assert Figure("Title", Axis("x"), Axis("y"), layers).colors() == [0, None, 0, 1]
