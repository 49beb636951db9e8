import subprocess
import sys

import numpy as np
import pytest
from scipy.special import expit, softmax
from sklearn.neighbors import KNeighborsClassifier

from hrvstudio.study.classifiers.fitting import TITLES, fit, train_estimator
from tests.study.classifiers.planted import planted


@pytest.mark.parametrize("classes", [2, 3, 4])
@pytest.mark.parametrize("kind", TITLES)
def test_a_rule_scores_as_scikit_learn_does(kind, classes):
    cohort = planted(91, classes=classes, effect=1.0)
    rule, new = fit(kind, cohort.values, cohort.outcome, 0), planted(200, seed=1).values
    if kind == "nearest-neighbours":
        votes = KNeighborsClassifier(rule.count).fit(cohort.values, cohort.outcome).predict_proba(new)
        expected = votes / np.bincount(cohort.outcome)
        expected /= expected.sum(axis=1, keepdims=True)
    elif kind == "svm":
        machine = train_estimator(kind, cohort.values, cohort.outcome, 0)
        margins = machine.decision_function(new)
        expected = softmax(margins, axis=1) if classes > 2 else expit(np.outer(margins, [-2, 2]))
        assert (rule.scores(new).argmax(axis=1) == machine.predict(new)).all()
    else:
        expected = train_estimator(kind, cohort.values, cohort.outcome, 0).predict_proba(new)
    np.testing.assert_allclose(rule.scores(new), expected, atol=1e-9)


def test_using_a_model_needs_no_scikit_learn():
    code = "import sys, hrvstudio.study.models; sys.exit('sklearn' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
