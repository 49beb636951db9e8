import numpy as np
import pytest
from scipy import stats

from hrvstudio.analysis.figures import Band, Line
from hrvstudio.study.settings import StudySettings
from hrvstudio.study.statistics import sections
from hrvstudio.study.statistics.concordance import Validation
from hrvstudio.study.statistics.curves import median_interval
from hrvstudio.study.statistics.prediction import prediction
from hrvstudio.study.statistics.samples import Samples
from tests.study.statistics.cohorts import make_cohort, records, study

S2 = [f"scattering_s2_{j1}_{j2}" for j1 in range(1, 14) for j2 in range(j1 + 1, 14)]
FEATURES = [*S2, *(f"scattering_s1_{j}" for j in range(1, 14)), "scattering_sg1", "entropy_vlf2"]


def quietly(fraction):
    pass


def test_a_planted_group_is_found_and_predicts_only_in_the_subgroup_that_has_it():
    random = np.random.default_rng(1)
    outcome, treated = np.arange(160) % 2, np.arange(160) >= 100
    values = random.normal(size=(160, len(FEATURES)))
    for j2, shift in {5: -1.5, 6: -1.5, 7: -1.5, 8: 1.5}.items():
        values[:, FEATURES.index(f"scattering_s2_4_{j2}")] += shift * outcome * ~treated
    score = random.integers(0, 4, 160) + 2.0 * outcome
    subgroups = {"untreated": ~treated, "treated": treated, "few": np.arange(160) < 5, "none": np.zeros(160, bool)}
    found = study(make_cohort(values, outcome, None, FEATURES, subgroups=subgroups, scores={"cha2ds2_vasc": score}))

    assert [row["group"] for row in records(found, "scattering_groups")[:2]] == ["SG1", "S2(4, 5-7)"]
    c = {(row["subgroup"], row["measure"]): row for row in records(found, "c_statistics")}
    assert c["untreated", "best_group"]["low"] > 0.8
    assert c["treated", "best_group"]["low"] < 0.5 < c["treated", "best_group"]["high"]
    direct = stats.mannwhitneyu(score[1::2], score[::2]).statistic / 80**2
    assert c["all", "cha2ds2_vasc"]["c_statistic"] == pytest.approx(direct, abs=0.015)
    assert [warning.split(":")[0] for warning in found[2].warnings] == [
        f"No C-statistics for {x}" for x in ("few", "none")
    ]
    assert records(found, "spearman")[0]["cha2ds2_vasc"] == pytest.approx(stats.spearmanr(values[:, -2], score)[0])
    (planted,) = [figure for figure in found[1].figures if "j1 = 4" in figure.title]
    assert [label for _, label in planted.x.ticks if "**" in label] == ["16**", "32**", "64**", "128**"]


def test_groups_chosen_from_noise_score_at_chance_except_by_the_papers_protocol():
    random = np.random.default_rng(2)
    rows = {"subject": [], "paper": []}
    for _ in range(12):
        cohort = make_cohort(random.normal(size=(40, len(S2))), np.arange(40) % 2, None, S2)
        for validation, found in rows.items():
            settings = StudySettings(validation=validation)
            section = prediction(Samples.of(cohort, settings), [], settings, quietly)
            found += records([section], "c_statistics")
            assert any("Optimistic" in warning for warning in section.warnings) == (validation == "paper")
    assert np.mean([row["c_statistic"] for row in rows["subject"]]) == pytest.approx(0.5, abs=0.07)
    assert sum(row["low"] < 0.5 < row["high"] for row in rows["subject"]) >= 11
    assert np.mean([row["c_statistic"] for row in rows["paper"]]) > 0.65


def test_features_that_only_identify_the_subject_score_at_chance():
    random = np.random.default_rng(3)
    subjects = np.repeat(np.arange(30), 6)
    values = random.normal(size=(30, len(S2)))[subjects]
    (paired,) = records(study(make_cohort(values, np.arange(180) % 2, subjects, S2)), "c_statistics")
    assert paired["c_statistic"] == pytest.approx(0.5)
    cohort = make_cohort(values, subjects % 2, subjects, S2)
    (honest,), (easy,) = (records(study(cohort, validation=way), "c_statistics") for way in ("subject", "rows"))
    assert honest["low"] < 0.5 < easy["low"]


@pytest.mark.parametrize("shift", [0, 1.2])
def test_intervals_cover_the_true_c(shift):
    random = np.random.default_rng(4)
    outcome = (np.arange(40) < 12).astype(int)
    validation = Validation(Samples.of(make_cohort(outcome, outcome), StudySettings()), StudySettings())
    draws = random.normal(size=(60, 40)) - shift * outcome
    estimates = [validation.estimate(lambda training, values=values: values, quietly) for values in draws]
    assert np.mean([one.low < stats.norm.cdf(shift / 2**0.5) < one.high for one in estimates]) > 0.9


def test_scores_are_served_without_scattering_and_perfect_separation_is_not_certain():
    outcome = np.arange(10) % 2
    scores = {"perfect": 1.0 * outcome, "unknown": np.full(10, np.nan), "constant": np.ones(10)}
    found = study(make_cohort(np.arange(10), outcome, scores=scores))
    perfect, unknown, constant, best = records(found, "c_statistics")
    assert (perfect["c_statistic"], perfect["high"], constant["c_statistic"]) == (1, 1, 0.5)
    assert 0.6 < perfect["low"] < 0.8
    assert (unknown["c_statistic"], unknown["reason"]) == (None, "too few values in a class")
    assert best["measure"] == "best_feature"


def test_three_classes_get_curves_and_the_reason_for_no_c_statistic():
    values = np.random.default_rng(5).normal(size=(9, len(FEATURES)))
    _, curves, c_statistics = study(make_cohort(values, np.arange(9) % 3, None, FEATURES))
    assert [layer.label[-1] for layer in curves.figures[0].layers if isinstance(layer, Line)] == ["a", "b", "c"]
    assert c_statistics.sentences == ["A C-statistic needs two classes, and there are 3."]


def test_the_band_of_a_median_is_the_sign_tests():
    values = np.random.default_rng(6).normal(size=29)
    assert median_interval(values, 0.05) == tuple(stats.quantile_test(values).confidence_interval())
    assert np.isnan(median_interval(values[:5], 0.05)).all()


@pytest.mark.parametrize("paired", [True, False])
def test_non_gaussian_curves_star_the_planted_scale(paired):
    features = [f"nongaussian_lq{index}_{source}_{j}" for index in (1, 2) for source in ("rr", "pp") for j in (1, 2, 3)]
    outcome = np.arange(40) % 2
    values = np.random.default_rng(7).normal(size=(40, 12))
    values[:, 10] += 3 * outcome
    cohort = make_cohort(values, outcome, np.arange(40) // 2 if paired else None, features)
    _, section = study(cohort)
    assert section.sentences[0].startswith("Paired" if paired else "Unpaired")
    starred = [(figure.title, label) for figure in section.figures for _, label in figure.x.ticks if "**" in label]
    assert starred == [("LQ2 of the point-process mean", "1**")]
    band = next(layer for layer in section.figures[0].layers if isinstance(layer, Band))
    assert band.high == pytest.approx(np.median(values[::2, :3], 0) + stats.median_abs_deviation(values[::2, :3]))
    assert "4 Hz" in section.sentences[-1]
    faster = sections(cohort, StudySettings(), quietly, nongaussian_rate_hz=200)
    assert records(faster, "nongaussian_scales")[0]["scale_s"] == 0.01
