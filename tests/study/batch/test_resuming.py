import subprocess
import sys
import time
from dataclasses import replace
from pathlib import Path

import pytest

import hrvstudio
from hrvstudio.analysis.outcome import Cancelled
from hrvstudio.review import edits, opening
from hrvstudio.study.batch import Request, collect, journal, run_batch

REQUEST = Request(analyses=("hrv", "probe"))
FEATURES, JOURNAL = Path("features.csv"), Path(".features.csv.journal")


def interrupt(request, inputs, probe, after=2):
    ended = []

    def progress(fraction):
        if len(ended) == after:
            raise Cancelled

    with pytest.raises(Cancelled):
        run_batch(request, inputs, FEATURES, progress=progress, on_answer=lambda item, answer: ended.append(item))
    probe.clear("worked")


def resume(request, inputs, probe):
    """The recordings that were worked on, and the notes."""
    notes = []
    run_batch(request, inputs, FEATURES, on_note=notes.append)
    return "".join(probe.processes), " ".join(notes)


def relabel(path):
    review = hrvstudio.open_recording(path)
    review.apply(edits.relabel_beats(review.snapshot, review.beats.times_s[[5 + review.edit_count]], "V"))


def test_a_killed_run_resumes_and_writes_what_an_unbroken_one_does(cohort, probe):
    command = [sys.executable, "-m", "hrvstudio", "analyze", "cohort", "-a", "hrv,probe", "--jobs", "2", "-o"]
    probe.set("hold-b")
    with subprocess.Popen([*command, FEATURES], stderr=subprocess.PIPE, encoding="utf-8") as process:
        assert any(line.startswith("[2/3]") for line in process.stderr)
        while "b" not in probe.processes:
            time.sleep(0.02)
        process.kill()
        process.communicate(timeout=60)
    assert not FEATURES.exists()
    probe.clear("hold-b", "worked")
    resumed = subprocess.run([*command, FEATURES], capture_output=True, encoding="utf-8", check=True)
    assert "resuming an interrupted run: 2 of 3" in resumed.stderr and list(probe.processes) == ["b"]
    assert sorted(map(str, Path().iterdir())) == [
        "cohort",
        "features.csv",
        "features.dictionary.csv",
        "features.settings.json",
    ]
    run_batch(REQUEST, cohort, Path("unbroken.csv"))
    tables = [[line.split(",") for line in Path(name).read_text().splitlines()] for name in (FEATURES, "unbroken.csv")]
    threads = tables[0][0].index("probe_threads")
    assert all(one[:threads] == other[:threads] for one, other in zip(*tables, strict=True))


def test_resumed_windows_are_written_byte_for_byte_as_fresh_ones(cohort, probe):
    request = replace(REQUEST, window_s=100)
    interrupt(request, cohort, probe)
    assert resume(request, cohort, probe)[0] == "c"
    run_batch(request, cohort, Path("unbroken.csv"))
    assert FEATURES.read_bytes() == Path("unbroken.csv").read_bytes()


def test_a_torn_line_costs_only_its_input_even_when_more_follow(cohort, probe):
    interrupt(REQUEST, cohort, probe)
    JOURNAL.write_bytes(b"\xff[]\n7\n{}\n" + JOURNAL.read_bytes()[:-40])
    interrupt(REQUEST, cohort, probe)
    assert resume(REQUEST, cohort, probe)[0] == "c"


@pytest.mark.parametrize("change", ["source", "new review", "review", "private review"])
def test_a_changed_recording_is_analysed_again(cohort, probe, monkeypatch, change):
    if change == "review":
        relabel("cohort/a.txt")
    if change == "private review":
        monkeypatch.setattr(opening, "is_writable", lambda path: False)
    interrupt(REQUEST, cohort, probe)
    if change == "source":
        Path("cohort/a.txt").write_text("800\n" * 50)
    else:
        relabel("cohort/a.txt")
    assert resume(REQUEST, cohort, probe)[0] == "ac"


def test_a_name_with_dots_does_not_depend_on_its_neighbours(cohort, probe):
    for item in cohort:
        item.path.rename(f"cohort/site.1.{item.name}x.txt")
    inputs = collect([Path("cohort")])
    interrupt(REQUEST, inputs, probe)
    relabel(inputs[0].path)
    assert "1 of 3" in resume(REQUEST, inputs, probe)[1]


@pytest.mark.parametrize("change", ["parameter", "version", "plugin"])
def test_other_work_starts_anew_and_says_so(cohort, probe, monkeypatch, change):
    interrupt(REQUEST, cohort, probe)
    request = replace(REQUEST, settings={"probe": {"gain": 2}}) if change == "parameter" else REQUEST
    if change == "version":
        monkeypatch.setattr(journal, "__version__", "99")
    if change == "plugin":
        with (probe.folder / "plugins" / "probe.py").open("a") as file:
            file.write("# mended\n")
    worked, notes = resume(request, cohort, probe)
    assert worked == "abc" and "starting anew" in notes


def test_a_lost_table_is_written_again(cohort, probe):
    request = replace(REQUEST, analyses=("entropy", "probe"), tables=Path("tables"))
    interrupt(request, cohort, probe)
    Path("tables/b/entropy_scales.csv").unlink()
    assert resume(request, cohort, probe)[0] == "bc"
