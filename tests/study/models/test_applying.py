from dataclasses import replace

import numpy as np
import pytest

from hrvstudio.analysis.discovery import Catalog, discover
from hrvstudio.analysis.outcome import Task
from hrvstudio.errors import InputError
from hrvstudio.study.models import apply_model, as_plugin, load_model
from tests.helpers import make_segment
from tests.study.classifiers.planted import planted, run
from tests.study.models.test_loading import SAMPLE

MODEL, CATALOG = load_model(SAMPLE), discover()


def steady(interval_s, length_s=300):
    return make_segment(np.random.default_rng(0).normal(interval_s, 0.01, round(length_s / interval_s)))


def test_a_segment_like_those_of_training_is_classified_without_warnings():
    prediction = apply_model(MODEL, steady(0.9), CATALOG)
    assert (prediction.label, prediction.scores, prediction.warnings) == ("slow", {"slow": 0.75, "fast": 0.25}, ())
    assert prediction.outcomes[0].parameters["max_interval_ms"] == 1500


@pytest.mark.parametrize(
    ("model", "segment", "warning"),
    [
        (MODEL, steady(0.9, 100), "trained on about 5 min"),
        (MODEL, steady(1.4), "far outside the range"),
        (replace(MODEL, parameters={}), steady(0.9), "settings of hrv in training are unknown"),
        (replace(MODEL, training=replace(MODEL.training, corrected=True)), steady(0.9), "corrected intervals"),
    ],
)
def test_what_differs_from_training_is_said(model, segment, warning):
    assert any(warning in each for each in apply_model(model, segment, CATALOG).warnings)


def test_a_few_missing_features_are_filled_in_and_named():
    _, model = run(planted(columns=3, features=["hrv_sdnn_ms", "hrv_rmssd_ms", "lab_x"]), classifier="discriminant")
    warnings = "\n".join(apply_model(model, steady(0.9), CATALOG).warnings)
    assert "'lab', which is not installed" in warnings
    assert "could not be measured: lab_x" in warnings


def test_without_its_features_or_settings_there_is_no_prediction():
    with pytest.raises(InputError, match=r"no prediction.*not installed"):
        apply_model(MODEL, steady(0.9), Catalog({}, ()))
    with pytest.raises(InputError, match="settings do not fit"):
        apply_model(replace(MODEL, parameters={"hrv": {"gone": 1}}), steady(0.9), CATALOG)


def test_it_runs_like_any_analysis():
    plugin = as_plugin(MODEL, CATALOG)
    outcome = Task(plugin, steady(0.7), {}).run()
    assert outcome.features == {"model_class": 2, "model_score_1": 0, "model_score_2": 1}
    assert "fast" in outcome.warnings[0]
    assert "never a diagnosis" in outcome.warnings[0]
    assert Task(plugin, make_segment(times_s=[1.0]), {}).run().error.startswith("no prediction")
