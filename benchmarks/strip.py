"""How long the strip takes to draw, and how near to the reference marks a click snaps.

python benchmarks/strip.py [MITDB_FOLDER]
"""

import os
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
from PySide6.QtCore import QObject
from PySide6.QtWidgets import QApplication

from hrvstudio.analysis.discovery import discover
from hrvstudio.gui.application import prepare
from hrvstudio.gui.timeline.strip import Strip
from hrvstudio.gui.workspace import Workspace
from hrvstudio.heartbeat import peaks
from hrvstudio.heartbeat.filters import DisplayFilters
from hrvstudio.review import open_review


def write_electrograms(folder: Path, channels: int = 256, seconds: int = 60) -> Path:
    """A WFDB record at 1 kHz in which a wave of activation passes along the channels five times a second."""
    random = np.random.default_rng(0)
    with (folder / "map.dat").open("wb") as file:
        for _ in range(seconds):
            lag_ms = (np.arange(1000)[:, None] - 3 * np.arange(channels)) % 200 - 100
            values = -lag_ms / 3 * np.exp(-((lag_ms / 5) ** 2)) + random.normal(0, 0.02, lag_ms.shape)
            file.write((values * 1000).astype("<i2").tobytes())
    lines = [f"map.dat 16 1000/mV 16 0 0 0 0 EGM{number + 1}" for number in range(channels)]
    (folder / "map.hea").write_text("\n".join([f"map {channels} 1000 {seconds * 1000}", *lines, ""]))
    return folder / "map.hea"


def report(title: str, step: Callable[[], object], times: int) -> None:
    costs_ms = []
    for _ in range(times):
        began = time.process_time()
        step()
        costs_ms.append((time.process_time() - began) * 1000)
    print(f"{title}: median {np.median(costs_ms):.1f} ms, most {max(costs_ms):.1f} ms")


def time_frames(record: Path, filters: DisplayFilters, dense: bool) -> None:
    owner = QObject()
    strip = Strip(Workspace(open_review(record), discover(), owner))
    strip.resize(914, 300)
    strip.set_filters(filters)
    for _ in range(3 * dense):
        strip.rows.change_height(-1)
    strip.grab()
    title, bar = f"{record.stem}, {len(strip.rows.in_view)} rows, {filters}", strip.rows.scroll_bar
    report(f"{title}, a notch in time", lambda: (strip.pan_by(0.12), strip.grab()), 40)
    report(f"{title}, a page in time", lambda: (strip.pan_by(0.9), strip.grab()), 6)
    if bar.maximum():
        report(f"{title}, a notch of channels", lambda: (bar.setValue(bar.value() + 3), strip.grab()), 20)


def score_snapping(folder: Path) -> None:
    """Each of 25 beats a record is taken away and put back by a click up to 80 ms off."""
    random, errors_ms = np.random.default_rng(0), []
    for header in sorted(folder.glob("*.hea")):
        review = open_review(header)
        times_s = review.beats.times_s
        for position in random.integers(len(times_s), size=25):
            click_s = times_s[position] + random.uniform(-0.08, 0.08)
            snapped_s = peaks.snap(review.recording.channels[0], click_s, np.delete(times_s, position))
            errors_ms.append(abs(snapped_s - times_s[position]) * 1000)
    within = np.mean(np.array(errors_ms) <= 10)
    print(f"{len(errors_ms)} clicks: median error {np.median(errors_ms):.1f} ms, {within:.1%} within 10 ms")


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        os.environ["HRVSTUDIO_DATA"] = folder
        prepare(QApplication([]))
        record, both = write_electrograms(Path(folder)), DisplayFilters(True, 50)
        for filters, dense in ((DisplayFilters(), False), (DisplayFilters(), True), (both, False)):
            time_frames(record, filters, dense)
        for mitdb in map(Path, sys.argv[1:]):
            for filters in (DisplayFilters(), both):
                time_frames(mitdb / "203.hea", filters, dense=False)
            score_snapping(mitdb)


if __name__ == "__main__":
    main()
