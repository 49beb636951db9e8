import multiprocessing
import os
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import hrvstudio
from hrvstudio.analysis.outcome import Cancelled
from hrvstudio.errors import UsageError
from hrvstudio.model import Span, SpanKind
from hrvstudio.review import edits
from hrvstudio.study.batch import Request, collect, run_batch

HRV, PROBE = Request(analyses=("hrv",)), Request(analyses=("probe",))


def test_processes_started_from_a_thread_write_the_same_file_and_use_one_blas_thread(cohort, probe):
    request = Request(analyses=("hrv", "probe"))
    fractions = []
    with ThreadPoolExecutor() as thread:
        there = thread.submit(run_batch, request, cohort, None, jobs=2, progress=fractions.append).result()
    assert os.getpid() not in probe.processes.values()
    assert fractions == sorted(fractions) and fractions[-1] == 1
    here = run_batch(request, cohort, None, jobs=1)
    assert [one.rows for one in there] == [[one.rows[0] | {"probe_threads": 1}] for one in here]


@pytest.mark.parametrize("jobs", [1, 2])
def test_progress_goes_on_within_an_input_and_can_cancel_it(cohort, probe, jobs):
    probe.set("hold-a")
    probe.set("hold-b")
    heard = []

    def progress(fraction):
        heard.extend([fraction] if fraction > 0.15 else [])
        if len(heard) == 4:
            raise Cancelled

    with pytest.raises(Cancelled):
        run_batch(PROBE, cohort, Path("features.csv"), jobs=jobs, progress=progress)
    assert "c" not in probe.processes and not multiprocessing.active_children()
    assert sorted(map(str, Path().iterdir())) == ["cohort"]


def test_by_default_processes_start_only_for_enough_work(cohort, probe, monkeypatch):
    monkeypatch.setattr(os, "sched_getaffinity", lambda process: {0, 1}, raising=False)
    run_batch(PROBE, cohort, None)
    assert set(probe.processes.values()) == {os.getpid()}
    Path("cohort/a.txt").write_text("800.0000000000000000\n" * 100_000)
    run_batch(PROBE, cohort, None)
    assert len(set(probe.processes.values()) - {os.getpid()}) == 2


def test_all_segments_are_each_recordings_own(cohort):
    for recording, names in (("a", ["rest", "tilt"]), ("b", ["sleep"])):
        review = hrvstudio.open_recording(f"cohort/{recording}.txt")
        for number, name in enumerate(names):
            review.apply(edits.add_span(review.snapshot, Span(SpanKind.SEGMENT, number * 99, number * 99 + 90, name)))
    a, b, c = run_batch(Request(analyses=("hrv",), all_segments=True), cohort, None)
    assert [row["segment"] for row in a.rows + b.rows] == ["rest", "tilt", "sleep"]
    assert c.failed and "no named segment" in c.rows[0]["warnings"]
    with pytest.raises(UsageError, match="either all segments"):
        run_batch(Request(all_segments=True, start_s=5), cohort, None)


def test_a_folder_scan_takes_only_the_recordings(cohort):
    run_batch(HRV, cohort, Path("cohort/features.csv"))
    Path("cohort/.features.csv.journal").write_text("800\n" * 50)
    Path("cohort/clinical.csv").write_text("recording,age,stroke\n" + "a,71,1\nb,64,0\nc,80,0\n")
    Path("cohort/README.md").write_text("Three nights.\n")
    Path("cohort/LICENSE").write_text("Free to use.\n")
    notes = []
    assert collect([Path("cohort")], on_note=notes.append) == cohort
    assert notes == ["passed over in cohort, as holding no intervals: clinical.csv"]


@pytest.mark.parametrize(("folder", "count"), [("chf_vs_normal", 83), ("gudb", 50), ("afpdb_last2min", 100)])
def test_real_cohorts_are_found_whole(data, folder, count):
    assert len(collect([data / folder])) == count
