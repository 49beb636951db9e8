import csv
import io
import textwrap
from dataclasses import dataclass

import numpy as np
import pytest

from hrvstudio.cli.main import main


@dataclass
class Run:
    status: int
    out: str
    err: str

    @property
    def rows(self):
        return list(csv.DictReader(io.StringIO(self.out)))

    def refused(self, status, words):
        """Whether the run ended with that status, no result and one sentence."""
        return (self.status, self.out, len(self.err.splitlines())) == (status, "", 1) and words in self.err


@pytest.fixture
def cli(capsys, tmp_path, monkeypatch):
    """Run the command in this process, in a folder that holds night.txt."""
    monkeypatch.chdir(tmp_path)
    np.savetxt("night.txt", np.random.default_rng(0).normal(800, 30, 600), fmt="%d")

    def run(*words):
        return Run(main([str(word) for word in words]), *capsys.readouterr())

    return run


@pytest.fixture
def add_plugin(user_folder):
    """Put a plugin `lab` in the user's folder. It runs the lines given, then counts the beats."""

    def add(body="pass"):
        (user_folder / "plugins").mkdir(exist_ok=True)
        (user_folder / "plugins" / "lab.py").write_text(
            "import os, time\n"
            "from hrvstudio.plugin import *\n"
            "def run(segment, parameters, progress):\n"
            f"{textwrap.indent(body, '    ')}\n"
            "    features = [Feature('beats', len(segment.beats) * parameters['gain'])]\n"
            "    return Result(features, tables=[Table('times', {'time_s': segment.beats.times_s})])\n"
            "plugin = Plugin(name='lab', title='Lab', run=run, columns=['beats'], parameters=[Integer('gain', 1)])\n"
        )

    return add
