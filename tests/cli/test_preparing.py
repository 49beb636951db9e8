"""--detect and --correct."""

import numpy as np
import pytest

import hrvstudio
from hrvstudio.cli.main import main


def times(path):
    return np.loadtxt(path, delimiter=",", skiprows=1, usecols=0)


@pytest.fixture
def missed_beat(tmp_path):
    intervals_ms = np.round(800 + 30 * np.sin(np.arange(400) / 3) + np.random.default_rng(0).normal(0, 5, 400))
    intervals_ms[200] *= 2
    np.savetxt(tmp_path / "night.txt", intervals_ms, "%d")
    return tmp_path / "night.txt"


def test_correct_restores_a_missed_beat_says_so_and_saves_nothing(missed_beat, tmp_path):
    assert main(["analyze", str(missed_beat), "-a", "hrv", "--correct", "-o", str(tmp_path / "out.csv")]) == 0
    assert "1 interval correction" in (tmp_path / "out.csv").read_text("utf-8")
    (corrected,) = hrvstudio.analyze(hrvstudio.open_recording(missed_beat, correct=True), "hrv")
    (as_it_is,) = hrvstudio.analyze(missed_beat, "hrv")
    assert corrected.features["hrv_rmssd_ms"] < 15 < 50 < as_it_is.features["hrv_rmssd_ms"]
    assert not list(tmp_path.glob("*.hrvreview"))


def test_detect_needs_signals(missed_beat, capfd):
    assert main(["beats", str(missed_beat), "--detect"]) == 1
    assert "no ECG lead" in capfd.readouterr().err


def test_detect_ignores_the_stored_beats(data, tmp_path):
    record = str(data / "mitdb" / "101")
    assert main(["beats", record, "-o", str(tmp_path / "stored.csv")]) == 0
    assert main(["beats", record, "--detect", "-o", str(tmp_path / "found.csv")]) == 0
    stored_s, found_s = times(tmp_path / "stored.csv"), times(tmp_path / "found.csv")
    assert len(found_s) == pytest.approx(len(stored_s), abs=8) and np.isin(found_s, stored_s).mean() < 0.5
