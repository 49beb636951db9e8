"""What shows only in a real process: file descriptors and signals."""

import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

pytestmark = [pytest.mark.usefixtures("cli"), pytest.mark.skipif(os.name != "posix", reason="uses POSIX signals")]


def start(*words):
    return subprocess.Popen(
        [sys.executable, "-m", "hrvstudio", *words],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        encoding="utf-8",
        start_new_session=True,
        # A test run in the background inherits an ignored SIGINT.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )


@pytest.mark.parametrize("jobs", ["1", "2"])
def test_what_a_plugin_prints_never_reaches_the_csv(add_plugin, jobs):
    add_plugin("import ctypes; print('chatter'); os.write(1, b'chatter'); ctypes.CDLL(None).puts(b'chatter')")
    Path("day.txt").write_text("800\n" * 20)
    out, err = start("analyze", ".", "-a", "lab", "--jobs", jobs).communicate(timeout=60)
    assert [line.split(",")[0] for line in out.splitlines()] == ["recording", "day", "night"]
    assert "chatter" not in out and "chatter" in err


@pytest.mark.parametrize("jobs", ["1", "2"])
def test_ctrl_c_ends_the_run_with_no_traceback_and_no_file(add_plugin, jobs):
    add_plugin("os.write(2, b'began\\n'); time.sleep(100)")
    Path("day.txt").write_text("800\n" * 20)
    with start("analyze", ".", "-a", "lab", "--jobs", jobs, "-o", "features.csv") as process:
        assert process.stderr.readline() == "began\n"
        os.killpg(process.pid, signal.SIGINT)
        _, err = process.communicate(timeout=60)
    assert (process.returncode, err.replace("began\n", "")) == (130, "hrvstudio: interrupted\n")
    assert not Path("features.csv").exists()


def test_workers_end_with_a_run_that_is_killed(add_plugin):
    add_plugin("os.write(2, b'began\\n'); time.sleep(100)")
    Path("day.txt").write_text("800\n" * 20)
    with start("analyze", ".", "-a", "lab", "--jobs", "2") as process:
        assert process.stderr.readline() == "began\n"
        process.kill()
        out, _ = process.communicate(timeout=60)  # returns only when no worker holds the pipes
    assert out == ""


@pytest.mark.parametrize("command", ["beats", "info"])
def test_a_closed_pipe_ends_the_run_quietly(command):
    with start(command, "night.txt") as process:
        process.stdout.close()
        err = process.stderr.read()
    assert process.returncode == 141
    assert "Error" not in err and "pipe" not in err
