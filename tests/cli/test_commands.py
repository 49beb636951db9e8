import json
import sys
from pathlib import Path

import numpy as np
import pytest

import hrvstudio
from hrvstudio.cli import display
from hrvstudio.cli.main import main
from hrvstudio.review import edits

on_linux = pytest.mark.skipif(sys.platform != "linux", reason="other systems always have a display and Qt's libraries")


def test_version(capsys):
    with pytest.raises(SystemExit, match="0"):
        main(["--version"])
    assert hrvstudio.__version__ in capsys.readouterr().out


def test_info_describes_a_record(cli, data):
    described = json.loads(cli("info", data / "mitdb" / "100", "--json", "--channel", "V5").out)
    assert (described["beats"], described["warnings"]) == (2273, [])
    assert described["duration_s"] == pytest.approx(650_000 / 360)
    assert described["channels"] == [{"name": "V5", "rate_hz": 360, "unit": "mV"}]
    in_words = cli("info", data / "mitdb" / "100").out
    assert all(words in in_words for words in ("2,273", "MLII, 360 Hz, mV", "Sinus rhythm", described["format"]))


def test_the_demo_is_an_input(cli):
    described = json.loads(cli("info", "--demo", "--json").out)
    assert (described["duration_s"], len(described["channels"])) == (86400, 2)
    assert len(cli("beats", "--demo").rows) == described["beats"]
    assert "simulated" in cli("analyze", "--demo", "-a", "hrv", "--end", 600).rows[0]["warnings"]


def test_beats_are_the_reviewed_ones_and_what_was_inferred_is_said_apart(cli):
    review = hrvstudio.open_recording("night.txt")
    review.apply(edits.relabel_beats(review.snapshot, review.beats.times_s[[2]], "V"))
    run = cli("beats", "night.txt")
    assert [row["label"] for row in run.rows[:4]] == list("NNVN")
    assert [float(row["time_s"]) for row in run.rows[1:]] == pytest.approx(np.loadtxt("night.txt").cumsum() / 1000)
    assert review.recording.notes and all(note in run.err for note in review.recording.notes)
    assert cli("beats", "night.txt", "-o", "beats.csv").out == ""
    assert Path("beats.csv").read_text() == run.out
    assert cli("beats", "night.txt", "-o", "./night.txt").refused(2, "never overwritten")


def test_plugins_lists_parameters_and_reports_a_broken_plugin(cli, add_plugin, user_folder):
    add_plugin()
    (user_folder / "plugins" / "broken.py").write_text("print('loading'); import absent_library")
    run = cli("plugins")
    assert run.status == 0 and "lab.gain=1" in run.out and "loading" not in run.out
    assert "broken.py" in run.err and "absent_library" in run.err
    assert "broken.py" in cli("analyze", "night.txt", "-a", "lab").err


@pytest.mark.parametrize(
    ("words", "reason"),
    [
        ("info", "FILE or --demo"),
        ("beats night.txt --demo", "FILE or --demo"),
        ("night.txt --demo", "FILE or --demo"),
        ("analyze", "give a recording"),
        ("analyse night.txt", "did you mean `hrvstudio analyze`"),
    ],
)
def test_wrong_usage_is_one_sentence(cli, words, reason):
    assert cli(*words.split()).refused(2, reason)


@on_linux
@pytest.mark.parametrize("name", ["", "malformed"])
def test_with_no_display_the_window_says_so(cli, monkeypatch, name):
    if name and display.missing_libraries(x11=True):
        pytest.skip("needs libxcb")
    monkeypatch.delenv("QT_QPA_PLATFORM")
    monkeypatch.delenv("WAYLAND_DISPLAY", raising=False)
    monkeypatch.setenv("DISPLAY", name)
    assert cli("--demo").refused(1, "no display")


@on_linux
def test_missing_libraries_are_named_by_their_packages(cli, monkeypatch):
    monkeypatch.setenv("QT_QPA_PLATFORM", "xcb")
    monkeypatch.setattr(display, "has_display", lambda: True)
    monkeypatch.setattr(display, "_loads", lambda library: library != "libxcb-cursor.so.0")
    run = cli("--demo")
    assert run.status == 1
    assert "apt install libxcb-cursor0\n" in run.err and "dnf install xcb-util-cursor\n" in run.err
