from pathlib import Path

import numpy as np
import pytest

from hrvstudio.study.batch import collect

PROBE = """
import os, pathlib, time
import threadpoolctl
from hrvstudio.plugin import *

def run(segment, parameters, progress):
    name, folder = segment.snapshot.recording.name, pathlib.Path({folder!r})
    with (folder / "worked").open("a") as file:
        file.write(f"{{name}} {{os.getpid()}}\\n")
    if (folder / f"die-{{name}}").exists():
        os._exit(1)
    try:
        while (folder / f"hold-{{name}}").exists():
            progress(0.5)
            time.sleep(0.02)
    finally:
        (folder / f"left-{{name}}").touch()
    threads = max(library["num_threads"] for library in threadpoolctl.threadpool_info())
    return Result([Feature("beats", len(segment.beats) * parameters["gain"]), Feature("threads", threads)])

plugin = Plugin(name="probe", title="Probe", run=run, parameters=[Integer("gain", 1)])
"""


class Probe:
    """A plugin that logs its work, and can be made to wait or to die on a recording."""

    def __init__(self, folder):
        self.folder = folder

    def set(self, flag):
        (self.folder / flag).touch()

    def clear(self, *flags):
        for flag in flags:
            (self.folder / flag).unlink()

    def has(self, flag):
        return (self.folder / flag).exists()

    @property
    def processes(self):
        """The process that last took each recording."""
        lines = (self.folder / "worked").read_text().splitlines() if self.has("worked") else []
        return {name: int(process) for name, process in map(str.split, lines)}


@pytest.fixture
def probe(user_folder):
    (user_folder / "plugins").mkdir()
    (user_folder / "plugins" / "probe.py").write_text(PROBE.format(folder=str(user_folder)))
    return Probe(user_folder)


@pytest.fixture
def cohort(tmp_path, monkeypatch):
    """The inputs a, b and c, in the folder `cohort` of the current one."""
    monkeypatch.chdir(tmp_path)
    Path("cohort").mkdir()
    for seed, name in enumerate("abc"):
        np.savetxt(f"cohort/{name}.txt", np.random.default_rng(seed).normal(800, 30, 400 + seed), fmt="%d")
    return collect([Path("cohort")])
