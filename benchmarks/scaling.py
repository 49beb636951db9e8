"""Time and memory on long recordings: python benchmarks/scaling.py DATA_FOLDER [--parts day,growth,templates,fortnight]

The folder holds PhysioNet's `nsrdb`. A day is the first 24 h of its record 16265, and ten days are that day ten times.
Each row is measured in a process of its own, after a short run that loads the compiled kernels. Not for Windows.

Memory is the process's peak resident size. A gap is the time between two reports of progress, which is how long Cancel
can take. A stall is how long another thread, such as the window's, has to wait for the interpreter.
"""

import argparse
import os
import resource
import sys
import tempfile
import threading
import time
import traceback
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from multiprocessing import get_context
from pathlib import Path

import numpy as np
from long_recording import write_long_recording
from machine import hardware

import hrvstudio
from hrvstudio.analysis.outcome import Task
from hrvstudio.api import run_plan
from hrvstudio.heartbeat.annotating import DETECTOR, ecg_leads, find_beats
from hrvstudio.model import Beats, Recording, Segment, Snapshot
from hrvstudio.review import open_review

DAY_S = 86400
PARTS = ("day", "growth", "templates", "fortnight")
HEADINGS = "Time | Peak memory | Longest gap | Longest stall"


@dataclass(frozen=True)
class Method:
    clock: Callable[[], float]
    where: bool


class Meter:
    """Measures the work inside a `with` block, which passes `progress` on."""

    def __init__(self, method: Method) -> None:
        self._method, self._clock = method, method.clock
        self._gap = self._stall = (0.0, "")
        self._done = threading.Event()
        self._watcher = threading.Thread(target=self._watch, args=(threading.get_ident(),))

    def __enter__(self) -> "Meter":
        self._started_s = self._reported_s = self._clock()
        self._watcher.start()
        return self

    def __exit__(self, *_: object) -> None:
        self.progress(1.0)
        self.seconds = self._clock() - self._started_s
        self._done.set()
        self._watcher.join()

    def progress(self, _: float) -> None:
        if (gap_s := self._clock() - self._reported_s) > self._gap[0]:
            self._gap = gap_s, self._place(threading.get_ident())
        self._reported_s = self._clock()

    def cells(self) -> str:
        peak_bytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
        waits = (f"{1000 * wait_s:.0f} ms{place}" for wait_s, place in (self._gap, self._stall))
        return " | ".join((f"{self.seconds:.2f} s", f"{peak_bytes / 1e6:.0f} MB", *waits))

    def _watch(self, worker: int) -> None:
        woken_s = self._clock()
        while not self._done.wait(0.005):
            if (stall_s := self._clock() - woken_s - 0.005) > self._stall[0]:
                self._stall = stall_s, self._place(worker)
            woken_s = self._clock()

    def _place(self, thread: int) -> str:
        if not self._method.where:
            return ""
        frames = traceback.walk_stack(sys._current_frames()[thread])
        ours = [
            (Path(frame.f_code.co_filename), line) for frame, line in frames if "hrvstudio" in frame.f_code.co_filename
        ]
        return " at " + ", ".join([f"{path.stem}:{line}" for path, line in ours if path.stem != "contract"][:3])


def real_days(data: Path, days: int) -> Segment:
    beats = hrvstudio.open_recording(data / "nsrdb" / "16265.hea").recording.beats
    day = beats[beats.times_s < DAY_S]
    times_s = (day.times_s + DAY_S * np.arange(days)[:, None]).ravel()
    recording = Recording("16265", "WFDB", days * DAY_S, Beats(times_s, np.tile(day.labels, days)), labelled=True)
    return Snapshot.from_recording(recording).whole()


def first_hour(segment: Segment) -> Segment:
    return segment.windows(3600)[0]


def all_analyses(data: Path, method: Method) -> str:
    day = real_days(data, 1)
    plan = [(plugin, plugin.resolve({})) for plugin in hrvstudio.analyses().values()]
    list(run_plan(plan, [first_hour(day)], threads=2))
    with Meter(method) as meter:
        outcomes = list(run_plan(plan, [day], threads=2))
    if errors := [outcome.error for outcome in outcomes if outcome.error]:
        raise RuntimeError(errors)
    seconds, memory, _, stall = meter.cells().split(" | ")
    return (
        f"| All {len(plan)} analyses of {len(day.beats):,} beats, on two threads | {seconds} | {memory} | | {stall} |"
    )


def one_analysis(data: Path, name: str, days: int, method: Method) -> str:
    segment, plugin = real_days(data, days), hrvstudio.analyses()[name]
    Task(plugin, first_hour(segment), plugin.resolve({})).run()
    with Meter(method) as meter:
        outcome = Task(plugin, segment, plugin.resolve({})).run(meter.progress)
    return f"| {name}, {days} d{outcome.error and f' ({outcome.error})'} | {meter.cells()} |"


def demo_templates(method: Method) -> str:
    from hrvstudio.review.grouping import Grouping  # it loads numba, which other rows should not pay for

    demo = hrvstudio.open_demo().recording
    Grouping.from_signal(demo.channels, demo.beats.times_s[:1000], lambda _: None)
    with Meter(method) as meter:
        Grouping.from_signal(demo.channels, demo.beats.times_s, meter.progress)
    return f"| Templates of the demo's {len(demo.beats):,} beats, with simulating its leads | {meter.cells()} |"


def open_and_detect(header: Path, method: Method) -> str:
    with Meter(method) as opening:
        review = open_review(header).in_memory()
    opened = opening.cells()
    snapshot, leads = review.snapshot, ecg_leads(review.recording)
    find_beats(snapshot, leads, 0, 600, lambda _: None)
    with Meter(method) as detecting:
        found = find_beats(snapshot, leads, 0, review.recording.duration_s, detecting.progress)
    review.apply(found.edit(snapshot), DETECTOR)
    return (
        f"| Opening {review.recording.duration_s / DAY_S:g} d of {len(leads)} generated leads | {opened} |\n"
        f"| Detecting and labelling its {len(review.beats):,} beats | {detecting.cells()} |"
    )


def print_apart(measure: Callable[..., str], *arguments: object) -> None:
    with ProcessPoolExecutor(1, get_context("spawn")) as process:
        print(process.submit(measure, *arguments).result(), flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--parts", default=",".join(PARTS), help="default: %(default)s")
    parser.add_argument("--analyses", help="for growth: names with commas between, by default all")
    parser.add_argument("--days", type=int, nargs="+", default=(1, 10), help="for growth")
    parser.add_argument(
        "--record", type=Path, help="one that long_recording.py wrote; else 1.8 GB go to a temporary folder"
    )
    parser.add_argument("--busy", action="store_true", help="count processor time, for a machine that has other work")
    parser.add_argument("--where", action="store_true", help="name the lines at which the gap and the stall ended")
    arguments = parser.parse_args()
    if unknown := set(parts := arguments.parts.split(",")) - set(PARTS):
        parser.error(f"no part is named {', '.join(unknown)}; choose from {', '.join(PARTS)}")
    method = Method(time.process_time if arguments.busy else time.perf_counter, arguments.where)
    print(f"{hardware()}\n\n| Work | {HEADINGS} |\n|---|---|---|---|---|", flush=True)
    with tempfile.TemporaryDirectory() as folder:
        os.environ["HRVSTUDIO_DATA"] = folder
        if "day" in parts:
            print_apart(all_analyses, arguments.data, method)
        if "growth" in parts:
            for name in arguments.analyses.split(",") if arguments.analyses else hrvstudio.analyses():
                for days in arguments.days:
                    print_apart(one_analysis, arguments.data, name, days, method)
        if "templates" in parts:
            print_apart(demo_templates, method)
        if "fortnight" in parts:
            print_apart(open_and_detect, arguments.record or write_long_recording(Path(folder) / "long.hea"), method)


if __name__ == "__main__":
    main()
