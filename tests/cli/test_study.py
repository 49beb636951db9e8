import csv
import json
from pathlib import Path

import numpy as np
import pytest
from pypdf import PdfReader
from scipy import stats

from hrvstudio.study.batch.provenance import Provenance, write_provenance

STUDY = ("study", "features.csv", "--clinical", "clinical.csv", "--outcome", "stroke", "-o", "out")


@pytest.fixture
def values(cli):
    """Twenty patients, of whom every second has a stroke and a higher `hrv_planted`."""
    values = np.random.default_rng(0).normal(size=(20, 2))
    values[1::2, 0] += 4
    rows = [f"{place:03d},{one},{other}" for place, (one, other) in enumerate(values)]
    Path("features.csv").write_text("\n".join(["recording,hrv_planted,hrv_noise", *rows, "<b>lone,1,1"]))
    rows = [f"{place:03d},{place % 2},{place % 7},{place // 10}" for place in range(21)]
    Path("clinical.csv").write_text("\n".join(["recording,stroke,cha2ds2_vasc,treated", *rows]))
    return values


def summary():
    return json.loads(Path("out/summary.json").read_text(), parse_constant=pytest.fail)


def rows_of(name):
    return list(csv.DictReader(Path("out", name).read_text().splitlines()))


def test_a_study_finds_a_planted_effect_and_lists_what_it_left_out(cli, values):
    run = cli(*STUDY, "--subgroup", "treated")
    assert run.status == 0
    assert "<b>lone" in run.err
    assert "The positive class is 1" in run.out
    best = rows_of("tests.csv")[0]
    assert best["feature"] == "hrv_planted"
    assert float(best["auc"]) == pytest.approx(stats.mannwhitneyu(values[1::2, 0], values[::2, 0]).statistic / 100)
    assert summary()["cv_auc"] > 0.9
    assert summary()["left_out"] == {"no_clinical_row": ["<b>lone"], "no_features_row": ["020"]}
    assert rows_of("cha2ds2_vasc.csv")[9] == {"recording": "009", "cha2ds2_vasc": "2", "reason": ""}
    assert sorted(summary()["files"]) == sorted(path.name for path in Path("out").iterdir())
    first_page = " ".join(PdfReader("out/report.pdf").pages[0].extract_text().split())
    assert all(words in first_page for words in (f"AUC {summary()['cv_auc']:.2f}", "<b>lone", "Not a medical device"))

    Path("out/mine.csv").write_text("kept")
    assert cli(*STUDY, "--classifier", "none", "--features", "*noise").status == 0
    assert "cv_auc" not in summary()
    assert "model.json" not in summary()["files"]
    assert sorted([*summary()["files"], "mine.csv"]) == sorted(path.name for path in Path("out").iterdir())
    assert [row["feature"] for row in rows_of("tests.csv")] == ["hrv_noise"]


@pytest.mark.parametrize(
    ("words", "status", "message"),
    [
        (["--clinical", "absent.xlsx"], 1, "no such file"),
        (["--outcome", "cha2ds2_vasc"], 1, "continuous"),
        (["--outcome", "death"], 2, "choose from stroke"),
        (["--folds", "1"], 2, "2 or more"),
        (["--select", "0"], 2, "1 or more"),
        (["-o", "features.csv"], 2, "is a file"),
    ],
)
def test_a_refusal_is_one_sentence_and_writes_nothing(cli, values, words, status, message):
    assert cli(*STUDY, *words).refused(status, message)
    assert not Path("out").exists()


def test_an_input_is_never_overwritten(cli, values):
    table = Path("clinical.csv").rename("classes.csv").read_bytes()
    run = cli(*STUDY, "--clinical", "classes.csv", "--classifier", "none", "-o", ".")
    assert (run.status, Path("classes.csv").read_bytes(), Path("report.pdf").exists()) == (1, table, False)


def test_real_recordings_are_paired_by_their_names(cli, data):
    recordings = sorted((data / "gudb").glob("*.tsv"))[:12]
    assert cli("analyze", *recordings, "--rate", 250, "-a", "hrv", "--jobs", 1, "-o", "features.csv").status == 0
    options = ("--outcome", "task", "--features", "hrv_mean_nn_ms", "--classifier", "none", "-o", "out")
    assert cli("study", "features.csv", "--from-names", "subject_{subject}_{task}", *options).status == 0
    means = [np.diff(np.loadtxt(path)).mean() for path in recordings]
    assert float(rows_of("tests.csv")[0]["p_value"]) == pytest.approx(stats.wilcoxon(means[::2], means[1::2]).pvalue)


def test_scales_follow_the_rate_in_the_settings_file(cli, values):
    features = Path("features.csv")
    features.write_text(features.read_text().replace("hrv_planted", "nongaussian_lq1_rr_3"))
    write_provenance(Provenance(parameters={"nongaussian": {"rate_hz": 16.0}}), features)
    assert cli(*STUDY, "--classifier", "none").status == 0
    assert [row["scale_s"] for row in rows_of("nongaussian_scales.csv")] == ["0.5"]
