import csv
import shutil
from pathlib import Path

import numpy as np
import pytest
from pypdf import PdfReader

import hrvstudio
from hrvstudio.model import Span, SpanKind
from hrvstudio.review import edits


def test_by_default_every_analysis_runs_on_the_whole_recording(cli):
    run = cli("analyze", "night.txt")
    (row,) = run.rows
    intervals_ms = np.loadtxt("night.txt")
    assert run.status == 0
    assert list(row)[:4] == ["recording", "segment", "start_s", "end_s"] and list(row)[-1] == "warnings"
    assert (row["recording"], row["segment"]) == ("night", "whole")
    assert float(row["hrv_sdnn_ms"]) == pytest.approx(intervals_ms.std(ddof=1), rel=1e-9)
    for name in hrvstudio.analyses():
        assert any(value for column, value in row.items() if column.startswith(f"{name}_"))


def test_the_command_and_python_write_the_same_features(cli):
    hrvstudio.write_features(hrvstudio.analyze("night.txt", "hrv", start_s=60, end_s=400), "python.csv")
    assert cli("analyze", "night.txt", "-a", "hrv", "--start", 60, "--end", 400, "-o", "command.csv").out == ""
    assert Path("command.csv").read_bytes() == Path("python.csv").read_bytes()


def test_set_reaches_the_plugin(cli, add_plugin):
    add_plugin()
    assert cli("analyze", "night.txt", "-a", "lab", "--set", "lab.gain=2").rows[0]["lab_beats"] == "1202"


def test_a_range_beyond_the_end_is_cut_and_says_so(cli):
    run = cli("analyze", "night.txt", "-a", "hrv", "--end", 9999)
    assert float(run.rows[0]["end_s"]) == pytest.approx(np.loadtxt("night.txt").sum() / 1000)
    assert "it ends at" in run.err
    assert cli("analyze", "night.txt", "--start", 9999).refused(1, "nothing starts at 9999 s")


def test_named_segments_are_a_row_each_and_saved_edits_apply(cli):
    review = hrvstudio.open_recording("night.txt")
    for start_s, name in ((0, "rest"), (100, "tilt"), (200, "rest")):
        review.apply(edits.add_span(review.snapshot, Span(SpanKind.SEGMENT, start_s, start_s + 100, name)))
    review.apply(edits.relabel_beats(review.snapshot, review.beats.times_s[[5]], "V"))
    run = cli("analyze", "night.txt", "-a", "hrv", "--segment", "rest")
    assert [(row["segment"], row["start_s"]) for row in run.rows] == [("rest", "0"), ("rest", "200")]
    assert "2 intervals left out" in run.rows[0]["warnings"]
    assert "with 4 edits" in run.err
    assert cli("analyze", "night.txt", "--segment", "sleep").refused(1, "choose from rest, tilt")


@pytest.mark.parametrize("content", [b"", b"Dear colleague,\nsee you soon\n", bytes(range(256)) * 4])
def test_an_unreadable_input_is_one_sentence(cli, content):
    Path("bad.txt").write_bytes(content)
    for command in ("analyze", "info", "beats"):
        assert cli(command, "bad.txt").refused(1, "bad.txt")


@pytest.mark.parametrize("body", ["raise CannotAnalyze('needs a week')", "raise ValueError('needs\\na week')"])
def test_an_analysis_that_cannot_run_is_one_sentence_and_fails_the_input_only_if_alone(cli, add_plugin, body):
    add_plugin(body)
    run = cli("analyze", "night.txt", "-a", "lab,hrv")
    assert (run.status, run.err.count("needs a week"), run.rows[0]["lab_beats"]) == (0, 1, "")
    assert "needs a week" in run.rows[0]["warnings"] and run.rows[0]["hrv_sdnn_ms"]
    assert cli("analyze", "night.txt", "-a", "lab").status == 1


def test_a_short_input_gives_what_it_can_and_one_sentence_for_each_analysis(cli):
    Path("-short.txt").write_text("800\n810\n790\n")
    run = cli("analyze", "-a", "hrv,multifractal", "--", "-short.txt")
    assert (run.status, run.err.count("hrv: "), run.err.count("multifractal: ")) == (0, 1, 1)
    assert float(run.rows[0]["hrv_sdnn_ms"]) == pytest.approx(10)


def test_a_bad_input_among_several_is_a_row_with_its_reason(cli):
    Path("empty.txt").touch()
    Path("nothing").mkdir()
    run = cli("analyze", "empty.txt", "absent.txt", "nothing", "-a", "hrv", "night.txt")
    assert run.status == 1
    assert [row["recording"] for row in run.rows] == ["empty", "absent", "nothing", "night"]
    for row, reason in zip(run.rows[:3], ("is empty", "no such file", "holds no recording"), strict=True):
        assert reason in row["warnings"] and reason in run.err
    assert run.rows[3]["hrv_sdnn_ms"]


def test_a_folder_can_hold_its_own_features_and_be_analysed_again(cli):
    shutil.copy("night.txt", "day.txt")
    for _ in range(2):
        assert cli("analyze", ".", "night.txt", "-a", "hrv", "-o", "features.csv").status == 0
    with Path("features.csv").open(encoding="utf-8") as file:
        assert [row["recording"] for row in csv.DictReader(file)] == ["day", "night"]


def test_the_names_of_one_wfdb_record_are_one_input(cli, data):
    run = cli("analyze", *(data / "mitdb" / name for name in ("100", "100.hea", "100.dat")), "-a", "hrv")
    assert [row["recording"] for row in run.rows] == ["100"]


def test_inputs_of_one_name_keep_their_own_reports_and_tables(cli, add_plugin):
    add_plugin()
    Path("other").mkdir()
    Path("other/Night.txt").write_text("800\n" * 20)
    Path("other/night_2.txt").write_text("800\n" * 30)
    run = cli("analyze", "night.txt", "other", "-a", "lab", "--tables", "out", "--report", "out")
    assert [row["recording"] for row in run.rows] == ["night", "Night", "night_2"]
    assert "Night_3" in run.rows[1]["warnings"]
    for name, beats in (("night", 601), ("Night_3", 21), ("night_2", 31)):
        assert len(np.loadtxt(f"out/{name}/lab_times.csv", skiprows=1)) == beats
        assert str(beats) in "".join(page.extract_text() for page in PdfReader(f"out/{name}.pdf").pages)


def test_processes_give_the_same_rows_and_survive_one_that_dies(cli, add_plugin):
    Path("day.txt").write_text("800\n" * 20)
    Path("fatal.txt").write_text("800\n" * 30)
    add_plugin()
    here = cli("analyze", ".", "-a", "lab").rows
    add_plugin("if len(segment.beats) == 31: os._exit(1)")
    run = cli("analyze", ".", "-a", "lab", "--jobs", 2)
    assert (run.status, run.rows[0], run.rows[2]) == (1, here[0], here[2])
    assert "process died" in run.rows[1]["warnings"]


@pytest.mark.parametrize(
    ("words", "reason"),
    [
        ("-a hvr", "no analysis 'hvr'"),
        ("-a ,", "no analysis was named"),
        ("--set gain=2", "NAME.PARAMETER=VALUE"),
        ("--set lab.gain=much", "a whole number"),
        ("--set lab.colour=1", "it has: gain"),
        ("-a hrv --set lab.gain=2", "not among the analyses"),
        ("--start 9 --end 3", "after the start"),
        ("--start nan", "0 s or later"),
        ("--start 1 --segment rest", "not both"),
        ("--all-segments --segment rest", "either all segments"),
        ("--scheduler=", "HOST:PORT"),
        ("--jobs 0", "1 or more"),
        ("--rate 0", "above 0"),
        ("--colour", "--help"),
        ("-o night.txt", "never overwritten"),
        ("-o .", "is a folder"),
        ("-o absent/features.csv", "no folder absent"),
        ("-o same.pdf --report same.pdf", "two outputs"),
        ("--report absent/report.pdf", "no folder absent"),
        ("--report report.pdf --paper A5", "choose A4 or Letter"),
        ("--report report.pdf --sections hourly,nothing", "no section 'nothing'"),
        ("--sections hourly", "give --report too"),
        ("--demo --report report.pdf", "give --report a folder"),
        ("--tables night.txt/tables", "is a file"),
        ("out/night/lab_times.csv --tables out", "could overwrite the input"),
    ],
)
def test_wrong_usage_is_refused_before_the_work(cli, add_plugin, words, reason):
    add_plugin("open('worked', 'w').close()")
    before = Path("night.txt").read_bytes()
    assert cli("analyze", "night.txt", *words.split()).refused(2, reason)
    assert [path.name for path in Path().iterdir()] == ["night.txt"]
    assert Path("night.txt").read_bytes() == before


def test_no_file_of_a_wfdb_record_is_overwritten(cli):
    for name in ("100.hea", "100.dat", "100.qrs"):
        Path(name).write_text("precious")
    for name in ("100.hea", "100.dat", "100.qrs"):
        assert cli("analyze", "100", "-o", name).refused(2, "never overwritten")
