import numpy as np
import pytest
from sklearn import metrics

from hrvstudio.study.classifiers.folds import split
from hrvstudio.study.classifiers.scoring import mean_roc, score
from hrvstudio.study.classifiers.selection import discretized, rank_by_mrmr, search_forward
from tests.study.classifiers.planted import planted


@pytest.mark.parametrize("seed", range(3))
def test_mrmr_agrees_with_a_slow_twin(seed):
    cohort = planted(90, 10, classes=3, effect=1.5, seed=seed)
    codes, ranked = discretized(cohort.values).T, []

    def merit(column):
        shared = [metrics.mutual_info_score(codes[column], codes[other]) for other in ranked]
        return metrics.mutual_info_score(codes[column], cohort.outcome) - np.mean(shared or [0])

    for _ in range(6):
        ranked.append(max((column for column in range(10) if column not in ranked), key=merit))
    assert rank_by_mrmr(cohort.values, cohort.outcome, 6) == ranked


def test_bins_are_equally_full_and_a_rare_flag_keeps_its_levels():
    codes = discretized(np.column_stack([np.arange(64.0), np.arange(64) < 3, np.arange(64) > 2]))
    assert np.bincount(codes[:, 0]).tolist() == [16] * 4
    assert (codes[0, 1:] != codes[-1, 1:]).all()


def test_the_search_adds_what_helps_most():
    path, _ = search_forward([0, 1, 2, 3, 4], 3, lambda columns: (len({2, 4} & set(columns)), 0))
    assert path == [2, 4, 0]


@pytest.mark.parametrize("seed", range(10))
def test_folds_keep_subjects_whole_and_hold_out_each_row_once(seed):
    random = np.random.default_rng(seed)
    subjects = random.integers(0, 25, 80)
    outcome = np.where(subjects < 6, 2, random.integers(0, 2, 80))
    splits = split(outcome, subjects, 4, random)
    assert sorted(np.concatenate([test for _, test in splits])) == list(range(80))
    for train, test in splits:
        assert not set(subjects[train]) & set(subjects[test])
        assert set(outcome[train]) == set(outcome[test]) == {0, 1, 2}


def test_scores_agree_with_scikit_learn():
    random = np.random.default_rng(0)
    outcome = (random.random(200) < 0.3).astype(int)
    positive = np.clip(random.normal(0.4 + 0.2 * outcome, 0.2), 0, 1).round(1)
    scores, folds = np.stack([1 - positive, positive], axis=1)[None], np.zeros((1, 200), dtype=int)
    called = scores[0].argmax(axis=1)
    found = {name: each.value for name, each in score(scores, folds, outcome, np.arange(200), 0).headline.items()}
    assert found == pytest.approx(
        {
            "accuracy": metrics.accuracy_score(outcome, called),
            "balanced_accuracy": metrics.balanced_accuracy_score(outcome, called),
            "auc": metrics.roc_auc_score(outcome, positive),
            "sensitivity": metrics.recall_score(outcome, called),
            "specificity": metrics.recall_score(outcome, called, pos_label=0),
            "ppv": metrics.precision_score(outcome, called),
            "npv": metrics.precision_score(outcome, called, pos_label=0),
            "f1": metrics.f1_score(outcome, called),
            "prevalence": outcome.mean(),
        }
    )
    assert metrics.auc(*mean_roc(scores[..., 1], folds, outcome == 1)) == pytest.approx(found["auc"], abs=0.003)


def test_repeating_a_subjects_rows_does_not_narrow_the_interval():
    positive, outcome = np.random.default_rng(0).random(30), np.arange(30) % 2

    def auc(rows):
        scores = np.stack([1 - positive, positive], axis=1)[None, rows]
        return score(scores, (rows % 3)[None], outcome[rows], rows, 0).overall["auc"]

    assert auc(np.repeat(np.arange(30), 10)) == auc(np.arange(30))
