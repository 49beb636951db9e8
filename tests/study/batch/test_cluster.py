"""Against a cluster that each test starts for itself, on loopback."""

import os
import socket
import sys
import time
from contextlib import contextmanager
from pathlib import Path

import dask
import pytest
from distributed import LocalCluster

import hrvstudio
from hrvstudio.analysis.outcome import Cancelled
from hrvstudio.errors import HrvStudioError, UsageError
from hrvstudio.review import edits, opening
from hrvstudio.study.batch import Request, cluster, collect, run_batch

HRV, PROBE = Request(analyses=("hrv",)), Request(analyses=("probe",))


@contextmanager
def local_cluster(workers=1, processes=False):
    with (
        dask.config.set({"distributed.scheduler.allowed-failures": 0}),
        LocalCluster(
            n_workers=workers,
            threads_per_worker=1,
            processes=processes,
            host="127.0.0.1",
            protocol="tcp",
            dashboard_address=None,
            scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
        ) as started,
    ):
        yield started


@pytest.fixture
def closed_address():
    with socket.socket() as listener:
        listener.bind(("127.0.0.1", 0))
        return f"tcp://127.0.0.1:{listener.getsockname()[1]}"


def test_a_cluster_gives_the_same_file_and_survives_a_dead_worker_and_an_unseen_file(cohort, probe, monkeypatch):
    run_batch(HRV, cohort, Path("here.csv"))
    probe.set("die-b")
    with local_cluster(processes=True) as started:
        # The workers have another current folder, so only absolute paths reach them.
        monkeypatch.chdir("cohort")
        inputs = collect([Path()])
        run_batch(HRV, inputs, Path("../there.csv"), scheduler=started.scheduler_address)
        inputs += collect([Path("absent.txt")])
        a, b, c, absent = run_batch(PROBE, inputs, None, scheduler=started.scheduler_address)
    assert Path("../there.csv").read_bytes() == Path("../here.csv").read_bytes()
    assert (a.rows[0]["probe_beats"], c.rows[0]["probe_beats"]) == (401, 403)
    assert "process died" in b.rows[0]["warnings"] and "sees no such file" in absent.rows[0]["warnings"]
    assert os.getpid() not in probe.processes.values()


def test_cancelling_stops_the_work_on_the_cluster(cohort, probe):
    def progress(fraction):
        if probe.processes:
            raise Cancelled

    probe.set("hold-a")
    with local_cluster() as started:
        with pytest.raises(Cancelled):
            run_batch(PROBE, cohort[:1], None, scheduler=started.scheduler_address, progress=progress)
        deadline = time.monotonic() + 30
        while not probe.has("left-a") and time.monotonic() < deadline:
            time.sleep(0.02)
        assert probe.has("left-a")


def test_a_review_that_only_this_computer_has_is_analysed_here(cohort, monkeypatch):
    monkeypatch.setattr(opening, "is_writable", lambda path: False)
    review = hrvstudio.open_recording("cohort/a.txt")
    review.apply(edits.relabel_beats(review.snapshot, review.beats.times_s[[5]], "V"))
    notes = []
    with local_cluster(workers=0) as started:
        (answer,) = run_batch(HRV, cohort[:1], None, scheduler=started.scheduler_address, on_note=notes.append)
    assert "2 intervals left out" in answer.rows[0]["warnings"] and "on this computer" in notes[0]


def test_a_scheduler_with_no_workers_is_said_and_one_that_goes_ends_the_run(cohort, monkeypatch):
    monkeypatch.setattr(cluster, "_CONNECTING_S", 1)
    notes = []
    with local_cluster(workers=0) as started, pytest.raises(HrvStudioError, match="was lost"):
        address = started.scheduler_address
        run_batch(HRV, cohort, None, scheduler=address, on_note=lambda note: (notes.append(note), started.close()))
    assert notes == [f"the scheduler at {address} has no workers; waiting for one"]


def test_a_scheduler_that_does_not_answer_is_one_sentence(cohort, closed_address, monkeypatch):
    monkeypatch.setattr(cluster, "_CONNECTING_S", 0.3)
    with pytest.raises(HrvStudioError, match=f"no Dask scheduler answers at {closed_address}"):
        run_batch(HRV, cohort, Path("features.csv"), scheduler=closed_address)
    assert sorted(map(str, Path().iterdir())) == ["cohort"]


def test_a_missing_dask_and_a_blank_address_are_wrong_usage(cohort, closed_address, monkeypatch):
    with pytest.raises(UsageError, match="HOST:PORT"):
        run_batch(HRV, cohort, None, scheduler="")
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(UsageError, match="extra `cluster`"):
        run_batch(HRV, cohort, None, scheduler=closed_address)
