"""What `window.py` measures in an open window. Each part yields rows of: what, the figure, and the aim."""

import shutil
import sys
import threading
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from window_user import SHIFT, User

from hrvstudio import native
from hrvstudio.analysis import warming
from hrvstudio.heartbeat.filters import DisplayFilters
from hrvstudio.model import Edit, Span, SpanKind

Rows = Iterator[tuple[str, str, str]]
_BETWEEN_PAGES_S = 0.3
_FRAME, _STALL, _CANCEL = "16 ms", "50 ms", "200 ms"


def day(user: User, data: Path, scratch: Path) -> Rows:
    yield from _review(user, "A real day", _copy(data / "ltafdb/23.hea", scratch))


def demo(user: User, data: Path, scratch: Path) -> Rows:
    yield from _review(user, "The demo", None)


def spans(user: User, data: Path, scratch: Path) -> Rows:
    record = _copy(data / "ltafdb/23.hea", scratch)
    user.open(record)
    workspace = user.page.workspace
    starts_s = np.linspace(0, workspace.duration_s - 5, 10_000).tolist()
    kinds = (SpanKind.SEGMENT, SpanKind.EXCLUDED)
    many = tuple(Span(kinds[number % 2], start_s, start_s + 3, f"s{number}") for number, start_s in enumerate(starts_s))
    assert workspace.edit(lambda _: Edit("Add spans", added_spans=many))
    user.window.close_recording()
    yield from _review(user, "The day with 10,000 spans", record)


def analyses(user: User, data: Path, scratch: Path) -> Rows:
    user.open(_copy(data / "ltafdb/23.hea", scratch))
    yield from _analyse(user, "All eight analyses of the day")
    tabs, figures, stalls_ms = user.page.results_panel.tabs, user.page.results_panel.view.figures, []
    for tab in reversed(range(tabs.count())):
        began_s = time.perf_counter()
        tabs.setCurrentIndex(tab)
        stalls_ms += [(time.perf_counter() - began_s) * 1000, user.wait_until(lambda: figures.complete), user.rest(0.1)]
    yield "Drawing each of their results: longest stall", f"{max(stalls_ms):.0f} ms", _STALL
    delays_ms = {name: _cancel_ms(user, name) for name in user.page.workspace.plugins}
    slowest = max(delays_ms, key=delays_ms.__getitem__)
    yield f"Cancel, until the workers are idle: slowest ({slowest})", f"{delays_ms[slowest]:.0f} ms", _CANCEL


def first(user: User, data: Path, scratch: Path) -> Rows:
    """With an empty cache of kernels."""
    began_s, process = time.perf_counter(), warming.start()
    assert process is not None
    user.open(_copy(data / "ltafdb/23.hea", scratch))
    stall_ms = user.wait_until(lambda: not process.is_alive())
    compiled = f"{time.perf_counter() - began_s:.0f} s, {stall_ms:.0f} ms"
    yield "First launch: compiling in the background, and longest stall", compiled, _STALL
    kept = set(native.cache_folder().rglob("*.nbc"))
    list(_analyse(user, ""))
    user.open(_copy(data / "mitdb/203.hea", scratch))
    user.press("Ctrl+L")
    user.wait_until(lambda: not user.page.work_bar.busy)
    late = sorted(path.name for path in set(native.cache_folder().rglob("*.nbc")) - kept)
    yield "Kernels that were then still to be compiled", " ".join((str(len(late)), *late)), "0"


def strip(user: User, data: Path, scratch: Path) -> Rows:
    electrograms, both = _write_electrograms(scratch), DisplayFilters(True, 50)
    for name, record, filters, dense in (
        ("Two leads, filtered", _copy(data / "mitdb/203.hea", scratch), both, False),
        ("256 channels at 1 kHz", electrograms, DisplayFilters(), False),
        ("256 channels at 1 kHz, dense", electrograms, DisplayFilters(), True),
        ("256 channels at 1 kHz, filtered", electrograms, both, False),
    ):
        user.open(record)
        assert user.page.strip is not None
        user.page.strip.set_filters(filters)
        for _ in range(3 * dense):
            user.page.strip.rows.change_height(-1)
        yield _strip_frames(user, name)


def fortnight(user: User, record: Path, scratch: Path) -> Rows:
    title = "Fourteen days of three leads"
    yield f"{title}: opening", f"{user.open(_copy(record, scratch)):.2f} s", ""
    began_s = time.perf_counter()
    stall_ms = user.wait_until(lambda: not user.page.work_bar.busy)
    stall_ms = max(stall_ms, user.rest(0.3))
    found = f"{len(user.page.workspace.snapshot.beats):,}"
    took = f"{time.perf_counter() - began_s:.0f} s, {stall_ms:.0f} ms"
    yield f"{title}: detecting and labelling {found} beats, and longest stall", took, ""
    yield from _frames(user, title, {"all": user.page.workspace.duration_s, "a day": 86400, "a minute": 60})
    yield _strip_frames(user, title)
    if sys.platform != "win32":
        import resource

        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
        yield f"{title}: peak memory", f"{peak / 1e6:.0f} MB", "1,000 MB"


def _review(user: User, title: str, record: Path | None) -> Rows:
    opening_s = user.open(record)
    workspace = user.page.workspace
    yield f"{title}, {len(workspace.snapshot.beats):,} beats: opening", f"{opening_s:.2f} s", "1 s"
    yield from _frames(user, title, {"all": workspace.duration_s, "an hour": 3600, "a minute": 60})


def _frames(user: User, title: str, lengths_s: dict[str, float]) -> Rows:
    workspace, tachogram = user.page.workspace, user.page.tachogram
    middle_s = workspace.duration_s / 2
    for name, length_s in lengths_s.items():
        # A little short of the whole, which has nowhere to pan to.
        workspace.set_view(middle_s - 0.48 * length_s, middle_s + 0.48 * length_s)
        beats = workspace.snapshot.beats
        workspace.go_to_beat(float(beats.times_s[beats.nearest(middle_s)]))
        pan_ms = user.frame_ms(tachogram, lambda number: user.wheel(tachogram, (-1) ** number, SHIFT))
        zoom_ms = user.frame_ms(tachogram, lambda number: user.wheel(tachogram, (-1) ** number))
        steps = len(workspace.review.history)
        label_ms = user.frame_ms(tachogram, lambda number: user.press("VN"[number % 2]))
        move_ms = user.frame_ms(tachogram, lambda number: user.press(".,"[number % 2]))
        assert len(workspace.review.history) >= steps + 59
        figures = ", ".join(f"{each_ms:.0f}" for each_ms in (pan_ms, zoom_ms, label_ms, move_ms))
        yield f"{title}, {name} in view: pan, zoom, relabel, move a beat", f"{figures} ms", _FRAME


def _strip_frames(user: User, title: str) -> tuple[str, str, str]:
    lane = user.page.strip
    assert lane is not None
    costs_ms = {
        "a notch": user.frame_ms(lane, lambda _: user.wheel(lane, -1)),
        "a page": user.frame_ms(lane, lambda _: user.wheel(lane, -7.5), 6, _BETWEEN_PAGES_S),
    }
    if lane.rows.scroll_bar.maximum():
        costs_ms["other channels"] = user.frame_ms(lane, lambda _: user.wheel(lane, -1, x=10), 8, _BETWEEN_PAGES_S)
    figures = ", ".join(f"{cost_ms:.0f}" for cost_ms in costs_ms.values())
    return f"{title}, strip of {len(lane.rows.in_view)} rows: {', '.join(costs_ms)}", f"{figures} ms", _FRAME


def _analyse(user: User, title: str) -> Rows:
    page, began_s = user.page, time.perf_counter()
    forms = [page.analyses.form(name) for name in page.workspace.plugins]
    page.analyses.start(forms, [page.workspace.snapshot.whole()])
    stall_ms = user.wait_until(lambda: not page.results.busy and page.results_panel.view.figures.complete)
    took_s = time.perf_counter() - began_s
    assert [outcome.error for outcome in page.results.outcomes] == [""] * 8
    yield f"{title}, the first run after launch", f"{took_s:.1f} s", "15 s"
    yield f"{title}: longest stall", f"{max(stall_ms, user.rest(0.2)):.0f} ms", _STALL


def _cancel_ms(user: User, name: str) -> float:
    """The longest of three, each at another moment of the run."""
    page, delays_s = user.page, []
    for after_s in (0.1, 0.25, 0.7):
        page.results.forget()
        page.analyses.start([page.analyses.form(name)], [page.workspace.snapshot.whole()])
        user.rest(after_s)
        began_s = time.perf_counter()
        user.click(page.analyses.cancel_button)
        user.wait_until(lambda: not any(thread.name == "analysis" for thread in threading.enumerate()))
        delays_s.append(time.perf_counter() - began_s)
    return max(delays_s) * 1000


def _copy(header: Path, scratch: Path) -> Path:
    """So that the review is saved in the scratch folder. Signals are linked, since they may be gigabytes."""
    shutil.copy(header, scratch)
    for path in (header.with_suffix(".atr"), header.with_suffix(".dat")):
        if path.exists() and not (scratch / path.name).exists():
            (scratch / path.name).symlink_to(path.resolve())
    return scratch / header.name


def _write_electrograms(folder: Path, channels: int = 256, seconds: int = 120) -> Path:
    """A WFDB record at 1 kHz in which a wave of activation passes along the channels five times a second."""
    random = np.random.default_rng(0)
    lag_ms = (np.arange(1000)[:, None] - 3 * np.arange(channels)) % 200 - 100
    waves = -lag_ms / 3 * np.exp(-((lag_ms / 5) ** 2))
    with (folder / "map.dat").open("wb") as file:
        for _ in range(seconds):
            file.write(((waves + random.normal(0, 0.02, waves.shape)) * 1000).astype("<i2").tobytes())
    lines = [f"map.dat 16 1000/mV 16 0 0 0 0 EGM{number + 1}" for number in range(channels)]
    (folder / "map.hea").write_text("\n".join([f"map {channels} 1000 {seconds * 1000}", *lines, ""]))
    return folder / "map.hea"
