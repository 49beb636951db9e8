import csv
import io
from pathlib import Path

import pytest

import hrvstudio
from hrvstudio.analysis.presets import save_preset

LAB = ("analyze", "night.txt", "-a", "lab")


def test_a_sliding_window_gives_the_numbers_of_its_range_as_python_does(cli):
    run = cli("analyze", "night.txt", "-a", "hrv", "--end", 400, "--window", 200, "--step", 90)
    assert [(row["start_s"], row["end_s"]) for row in run.rows] == [("0", "200"), ("90", "290"), ("180", "380")]
    (alone,) = hrvstudio.analyze("night.txt", "hrv", start_s=90, end_s=290)
    assert float(run.rows[1]["hrv_sdnn_ms"]) == alone.features["hrv_sdnn_ms"]
    assert "not analysed: 20 s after the last whole window" in run.err
    assert ["20 s after the last whole window" in row["warnings"] for row in run.rows] == [False, False, True]
    assert [run.rows[0][name] for name in ("rhythm", "rhythm_share", "rhythm_pure")] == ["", "", ""]
    written = io.StringIO()
    hrvstudio.write_features(hrvstudio.analyze("night.txt", "hrv", end_s=400, window_s=200, step_s=90), written)
    assert written.getvalue() == run.out


def test_segments_may_be_several_and_one_shorter_than_a_window_is_named(cli, add_plugin):
    add_plugin()
    run = cli("analyze", "--demo", "-a", "lab", "--segment", "Morning rest", "--segment", "AF episode", "--window", 900)
    assert [list(row.items())[3:7] for row in run.rows] == [
        [("end_s", "25380"), ("rhythm", "AFIB"), ("rhythm_share", "1"), ("rhythm_pure", "1")]
    ]
    assert "shorter than one window, so with no row: Morning rest at 1800 s" in run.err
    with pytest.warns(UserWarning, match="Morning rest at 1800 s is shorter"):
        assert (
            len(hrvstudio.analyze(hrvstudio.open_demo(), "lab", segment=["Morning rest", "Sleep"], window_s=900)) == 2
        )


def test_alike_warnings_are_counted(cli, add_plugin):
    add_plugin("if segment.start_s >= 100: raise CannotAnalyze(f'it starts at {segment.start_s:g} s')")
    run = cli(*LAB, "--end", 400, "--window", 1)
    assert (run.status, len(run.rows)) == (0, 400)
    assert run.err.endswith("night: lab: in 300 of 400 windows, for example: it starts at 100 s\n")
    assert len(run.err.splitlines()) <= 4


def test_tables_tell_windows_apart(cli, add_plugin):
    add_plugin()
    run = cli(*LAB, "--window", 10, "--tables", "tables")
    rows = list(csv.DictReader(Path("tables/night/lab_times.csv").read_text().splitlines()))
    assert len(rows) == sum(int(row["lab_beats"]) for row in run.rows)
    assert all(0 <= float(row["time_s"]) - float(row["window_start_s"]) <= 10 for row in rows)


@pytest.mark.parametrize(
    ("words", "status", "reason"),
    [
        (("--window", 0), 2, "0.001 or more"),
        (("--window", "nan"), 2, "0.001 or more"),
        (("--window", 60, "--step", -1), 2, "the step must be"),
        (("--step", 5), 2, "a step needs a window"),
        (("--window", 600), 1, "no window of 600 s fits"),
        (("--window", 60, "--step", 0.001), 1, "the most is 50,000"),
        (("--preset", "lab"), 2, "NAME.PRESET"),
        (("--preset", "lab.none"), 2, "has no preset 'none'"),
        (("--preset", "lab.a", "--preset", "lab.b"), 2, "two presets"),
        (("--preset", "hrv.Defaults"), 2, "not among the analyses"),
    ],
)
def test_windows_and_presets_that_cannot_be_are_refused(cli, add_plugin, words, status, reason):
    add_plugin()
    assert cli(*LAB, *words).refused(status, reason)


def test_a_saved_preset_is_listed_and_used_and_set_wins_over_it(cli, add_plugin):
    add_plugin()
    save_preset(hrvstudio.analyses()["lab"], "Thrice v1.0", {"gain": 3})
    assert '--preset "lab.Thrice v1.0"\n        gain=3' in cli("plugins", "lab").out
    beats = int(cli(*LAB).rows[0]["lab_beats"])
    assert int(cli(*LAB, "--preset", "lab.thrice V1.0").rows[0]["lab_beats"]) == 3 * beats
    assert int(cli(*LAB, "--set", "lab.gain=2", "--preset", "lab.Thrice v1.0").rows[0]["lab_beats"]) == 2 * beats
    assert hrvstudio.analyze("night.txt", "lab", presets={"lab": "Thrice v1.0"})[0].parameters == {"gain": 3}
