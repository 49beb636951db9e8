import json
from dataclasses import replace

import numpy as np
import pytest
from scipy.stats import norm

from hrvstudio.analysis.outcome import Cancelled
from hrvstudio.errors import UsageError
from hrvstudio.study.classifiers import classify
from hrvstudio.study.sections import RowPoints
from hrvstudio.study.settings import StudySettings
from tests.study.classifiers.planted import cohort_of, planted, run, summary


def sheet(section, name):
    found = next(each for each in section.sheets if each.name == f"classifier_{name}")
    return [dict(zip(found.columns, row, strict=True)) for row in found.rows]


@pytest.mark.parametrize("kind", ["svm", "tree", "bagged-trees", "nearest-neighbours", "discriminant"])
def test_a_planted_effect_is_found(kind):
    assert summary(planted(effect=4), classifier=kind, folds=2)["cv_auc"] > 0.85


def test_the_auc_is_that_of_the_closed_form():
    found = summary(planted(2000, 1, effect=1.0), classifier="discriminant")
    low, high = found["cv_auc_interval"]
    assert low < norm.cdf(1 / np.sqrt(2)) < high < low + 0.07


def test_shuffled_outcomes_score_at_chance():
    cohort, random = planted(40), np.random.default_rng(1)
    found = [summary(replace(cohort, outcome=random.permutation(cohort.outcome))) for _ in range(10)]
    assert np.mean([each["cv_auc"] for each in found]) == pytest.approx(0.5, abs=0.09)
    assert np.mean([each["cv_balanced_accuracy"] for each in found]) == pytest.approx(0.5, abs=0.07)


def test_selecting_from_noise_scores_at_chance_unless_done_as_in_the_paper():
    cohorts = [planted(40, 500, effect=0, seed=seed) for seed in range(3)]
    honest, paper = (
        np.mean([summary(each, select=3, folds=3, validation=how)["cv_auc"] for each in cohorts])
        for how in ("subject", "paper")
    )
    assert 0.35 < honest < 0.62 < 0.7 < paper


def test_features_that_only_identify_the_subject_score_at_chance_unless_split_by_row():
    random, subjects = np.random.default_rng(0), np.repeat(np.arange(60), 6)
    cohort = cohort_of(
        random.normal(size=(60, 12))[subjects] + random.normal(0, 0.05, (360, 12)), subjects % 2, subjects
    )
    honest = summary(cohort)
    assert honest["cv_auc_interval"][0] < 0.5 < honest["cv_auc_interval"][1]
    assert not honest["optimistic"]
    section, model = run(cohort, validation="rows")
    assert section.summary["cv_auc"] > 0.95
    labels = [section.title, model.training.protocol, *(each.title for each in (*section.sheets, *section.figures))]
    assert all("optimistic" in label for label in [*labels, *(each.rows[0][-1] for each in section.sheets)])


def test_planted_features_are_selected_for_three_classes():
    section, model = run(planted(60, 40, classes=3, effect=4), select=3, folds=3)
    found = section.summary
    assert set(found["selected_features"][:2]) == {"lab_0", "lab_1"}
    assert found["selected_features"] == list(model.features)
    assert found["selection_shares"]["lab_0"] == 1
    assert found["cv_accuracy"] == pytest.approx(np.trace(found["confusion_matrix"]) / 60)
    assert found["cv_accuracy"] > 0.85
    assert "cv_auc" not in found
    assert json.loads(json.dumps(found, allow_nan=False)) == found


def test_best_passes_over_a_model_that_cannot_draw_the_boundary():
    values = np.random.default_rng(0).normal(size=(120, 2))
    section, _ = run(cohort_of(values, (values.prod(axis=1) > 0).astype(int)), classifier="best", folds=2)
    linear = next(row for row in sheet(section, "models") if row["model"] == "linear discriminant")
    assert linear["chosen_share"] == 0
    assert linear["balanced_accuracy"] < 0.65 < 0.8 < section.summary["cv_balanced_accuracy"]


@pytest.mark.parametrize("kind", ["svm", "tree", "nearest-neighbours", "discriminant"])
def test_a_rare_class_is_not_ignored(kind):
    outcome = (np.arange(1600) < 100).astype(int)
    values = np.random.default_rng(0).normal(size=(1600, 1)) + 1.5 * outcome[:, None]
    assert summary(cohort_of(values, outcome), classifier=kind)["cv_sensitivity"] > 0.55


def test_gadhoumis_sets_are_compared():
    names = ["hrv_variance_ms2", "hrv_skewness", "hrv_kurtosis"]
    names += [f"multifractal_{name}" for name in ("width", "c1", "c2", "c3")]
    section, _ = run(planted(columns=7, features=names))
    auc = next(row for row in sheet(section, "feature_sets") if row["measure"] == "AUC")
    assert auc["multifractal"] < 0.7 < 0.9 < min(auc["moments"], auc["both"])


def test_each_row_has_a_prediction_and_a_point():
    section, _ = run(planted())
    assert len({row["recording"] for row in sheet(section, "predictions")}) == 60
    layers = [layer for figure in section.figures for layer in figure.layers if isinstance(layer, RowPoints)]
    assert [list(layer.rows) for layer in layers] == [list(range(0, 60, 2)), list(range(1, 60, 2))]


def test_few_subjects_get_fewer_folds_or_a_reason():
    section, _ = run(planted(6), classifier="best", select=2)
    assert "only 3 folds, not 5" in section.warnings[0]
    section, model = run(planted(5))
    assert model is None
    assert "mild has only 2 subjects" in section.warnings[0]
    assert "use more folds" in run(planted(6), select=1, folds=2)[0].warnings[0]


@pytest.mark.parametrize("select", [None, 2])
def test_missing_constant_and_infinite_values_stop_nothing(select):
    cohort = planted(30)
    cohort.values[1:, 1], cohort.values[:, 2], cohort.values[0, 3] = np.nan, 0.1, np.inf
    section, _ = run(cohort, select=select, folds=2)
    assert section.summary["cv_auc"] > 0.85
    assert "29 missing values" in section.warnings[-1]


def test_nothing_but_constants_is_chance():
    assert (
        summary(cohort_of(np.ones((12, 2)), np.arange(12) % 2), classifier="best", select=2, folds=2)["cv_auc"] == 0.5
    )


@pytest.mark.parametrize(
    "wrong", [{"classifier": "net"}, {"validation": "x"}, {"folds": 1}, {"select": 0}, {"seed": -1}]
)
def test_wrong_settings_are_refused(wrong):
    with pytest.raises(UsageError):
        run(planted(), **wrong)


def test_progress_rises_and_can_cancel():
    fractions = []
    classify(planted(20), StudySettings(select=2, folds=2), None, fractions.append)
    assert fractions[-1] == 1
    assert np.diff(fractions).min() > -1e-9

    def cancel(fraction):
        raise Cancelled

    with pytest.raises(Cancelled):
        classify(planted(), StudySettings(), None, cancel)
