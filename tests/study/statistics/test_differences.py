import numpy as np
import pandas as pd
import pytest
from scipy import stats
from statsmodels.stats.anova import AnovaRM

from hrvstudio.study.sections import RowPoints
from hrvstudio.study.settings import StudySettings
from hrvstudio.study.statistics import sections
from hrvstudio.study.statistics.clustered import clustered_p
from tests.study.statistics.cohorts import by_feature, make_cohort, records, study


@pytest.fixture
def random():
    return np.random.default_rng(0)


@pytest.mark.parametrize("size", [10, 60])
def test_two_independent_classes_agree_with_scipy(random, size):
    outcome = random.permutation(size) % 2
    values = random.normal(size=(size, 6)) - outcome[:, None]
    values[:, 1] = values[:, 1].round()
    values[:2, 2] = np.nan
    found = study(make_cohort(values, outcome))
    assert list(found[0].sheets[0].columns[:4]) == ["feature", "p_value", "q_value", "auc"]
    rows = [by_feature(found)[f"f{column}"] for column in range(6)]
    for row, column in zip(rows, values.T, strict=True):
        a, b = (column[(outcome == place) & np.isfinite(column)] for place in (0, 1))
        direct = stats.mannwhitneyu(b, a, alternative="two-sided")
        assert row["p_value"] == direct.pvalue
        assert row["auc"] == pytest.approx(direct.statistic / len(a) / len(b))
        assert row["anova_p_value"] == pytest.approx(stats.f_oneway(a, b).pvalue)
        assert (row["median_a"], row["mad_b"]) == pytest.approx((np.median(a), stats.median_abs_deviation(b)))
    assert rows[2]["missing"] == 2
    assert [row["q_value"] for row in rows] == pytest.approx(
        stats.false_discovery_control([row["p_value"] for row in rows])
    )


def test_three_classes_agree_with_scipy_and_so_does_the_clustered_test_without_repeats(random):
    values, outcome = random.normal(size=30).round(1), np.arange(30) % 3
    row = by_feature(study(make_cohort(values, outcome)))["f0"]
    direct = stats.kruskal(*values.reshape(10, 3).T).pvalue
    assert (row["test"], row["p_value"], row["auc"]) == ("Kruskal-Wallis", direct, None)
    assert clustered_p(values[:, None], outcome, np.arange(30)) == pytest.approx([direct])


@pytest.mark.parametrize(("classes", "test"), [(2, stats.wilcoxon), (3, stats.friedmanchisquare)])
def test_subjects_in_every_class_are_paired_whatever_the_order_of_rows(random, classes, test):
    values = random.normal(size=(16, classes))
    values[0, 1] = np.nan
    order = random.permutation(values.size)
    subjects, outcome = np.divmod(order, classes)
    row = by_feature(study(make_cohort(values.ravel()[order], outcome, subjects)))["f0"]
    assert row["p_value"] == pytest.approx(test(*values[1:].T).pvalue)
    assert row["missing"] == classes
    table = pd.DataFrame({"y": values.ravel()[order], "subject": subjects, "group": outcome})[subjects > 0]
    anova = AnovaRM(table, "y", "subject", ["group"]).fit().anova_table
    assert row["anova_p_value"] == pytest.approx(anova["Pr > F"].iloc[0])


def test_repeated_rows_count_once_unless_asked_and_then_it_is_called_optimistic(random):
    subjects = np.repeat(np.arange(20), 15)
    values = random.normal(size=(20, 200))[subjects] + 0.01 * random.normal(size=(300, 200))
    cohort = make_cohort(values, subjects % 2, subjects)
    honest, easy = study(cohort), study(cohort, validation="rows")
    medians = np.median(values[:, 0].reshape(20, 15), axis=1)
    assert by_feature(honest)["f0"]["p_value"] == stats.mannwhitneyu(medians[::2], medians[1::2]).pvalue
    assert np.mean([row["p_value"] < 0.05 for row in records(honest, "tests")]) < 0.09
    assert (honest[0].summary["features_significant"], honest[0].warnings) == (0, [])
    assert easy[0].summary["features_significant"] > 50
    assert easy[0].warnings[0].startswith("Optimistic: 300 rows of 20 subjects")


MIXED = {
    "two of three classes": [(0, 1)] * 25 + [(2,)] * 25,
    "some in both": [(0, 1)] * 12 + [(0,)] * 6 + [(1,)] * 4,
    "one in both": [(0, 1)] + [(0,)] * 30 + [(1,)] * 10,
    "one unpaired": [(0, 1)] * 20 + [(0,)],
}


@pytest.mark.parametrize("design", MIXED)
@pytest.mark.parametrize("likeness", [0, 0.6, 0.95, 1])
def test_a_partly_paired_design_keeps_its_false_positive_rate_and_finds_an_effect(random, design, likeness):
    subjects, outcome = np.array([(one, place) for one, seen in enumerate(MIXED[design]) for place in seen]).T
    values = likeness**0.5 * random.normal(size=(subjects.max() + 1, 2000))[subjects]
    values += (1 - likeness) ** 0.5 * random.normal(size=values.shape)
    assert (clustered_p(values, outcome, subjects) < 0.05).mean() < 0.065
    assert (clustered_p(values + 1.5 * (outcome == 1)[:, None], outcome, subjects) < 0.05).mean() > 0.9
    found = study(make_cohort(values[:, 0], outcome, subjects))
    assert by_feature(found)["f0"]["test"] == "clustered rank"
    assert found[0].sentences[0].startswith("Partly paired")


def test_a_planted_effect_leads_and_shuffled_outcomes_find_nothing(random):
    outcome = np.arange(60) % 2
    values = random.normal(size=(60, 200))
    values[:, 17] += 2 * outcome
    assert [row["feature"] for row in records(study(make_cohort(values, outcome)), "tests")][:1] == ["f17"]
    shuffled = study(make_cohort(values, random.permutation(outcome)))
    assert shuffled[0].summary["features_significant"] == 0
    assert 0.01 < np.mean([row["p_value"] < 0.05 for row in records(shuffled, "tests")]) < 0.09


@pytest.mark.parametrize("paired", [False, True])
def test_what_cannot_be_tested_has_a_reason_and_raises_no_warning(random, paired):
    outcome, noise = np.arange(32) % 2, random.normal(size=32)
    columns = {
        "constant": np.ones(32),
        "one_class": np.where(outcome, np.nan, noise),
        "identity": np.arange(32) // 2,
        "step": outcome,
        "nearly_constant": 1e9 + 1e-6 * noise,
        "tiny": 1e-200 * noise,
        "infinite": np.where(np.arange(32), noise, np.inf),
    }
    subjects = np.arange(32) // 2 if paired else None
    rows = by_feature(study(make_cohort(np.column_stack(list(columns.values())), outcome, subjects, list(columns))))
    untested = {name for name, row in rows.items() if row["p_value"] is None}
    assert untested == {name for name, row in rows.items() if row["reason"]}
    assert untested == {"constant", "one_class"} | ({"identity"} if paired else set())
    assert rows["step"]["p_value"] < 0.001


def test_a_point_opens_the_row_nearest_to_its_subjects_median(random):
    subjects, outcome = np.repeat(np.arange(8), 6), np.arange(48) % 2
    values = random.normal(size=48)
    (figure,) = study(make_cohort(values, outcome, subjects))[0].figures
    for place, points in enumerate(layer for layer in figure.layers if isinstance(layer, RowPoints)):
        rows = list(points.rows)
        assert (subjects[rows].tolist(), set(outcome[rows])) == (list(range(8)), {place})
        assert values[rows] == pytest.approx(points.y)
    assert np.isnan(figure.layers[0].y).sum() == 7


def test_classes_with_like_names_get_distinct_columns(random):
    columns = study(make_cohort(random.normal(size=8), np.arange(8) % 2, classes=("AF+", "AF-")))[0].sheets[0].columns
    assert len(set(columns)) == len(columns)


def test_progress_rises_to_one(random):
    outcome, seen = np.arange(20) % 2, []
    cohort = make_cohort(random.normal(size=(20, 9)), outcome, subgroups={"x": np.arange(20) < 12})
    sections(cohort, StudySettings(), seen.append)
    assert np.diff(seen).min() > -1e-9
    assert (seen[0], seen[-1]) == (0, 1)


@pytest.mark.parametrize("decimals", [0, 1, 9])
def test_a_few_pairs_with_ties_and_zeros_agree_with_scipy(random, decimals):
    values = (random.normal(size=(8, 2, 6)) + np.array([[0], [0.7]])).round(decimals)
    rows = by_feature(study(make_cohort(values.reshape(16, 6), np.arange(16) % 2, np.arange(16) // 2)))
    direct = [stats.wilcoxon(*pairs).pvalue for pairs in values.T]
    assert [rows[f"f{column}"]["p_value"] for column in range(6)] == pytest.approx(direct)
