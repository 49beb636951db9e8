import os
import subprocess
import sys
from pathlib import Path

FAULTY = """
from hrvstudio.plugin import Plugin
plugin = Plugin(name="faulty", title="Faulty", run=lambda segment, parameters, progress: 1 / 0)
"""


def test_the_self_test_fails_in_just_the_step_that_is_broken_and_keeps_no_settings(user_folder, tmp_path):
    (user_folder / "plugins").mkdir()
    (user_folder / "plugins" / "faulty.py").write_text(FAULTY)
    command = [sys.executable, "-m", "hrvstudio", "--self-test"]
    run = subprocess.run(command, env=os.environ | {"TMPDIR": str(tmp_path)}, capture_output=True, text=True)
    *lines, verdict = run.stdout.splitlines()
    (failed,) = (line for line in lines if not line.startswith("ok"))
    assert failed.startswith("FAILED  Analysis faulty") and "ZeroDivisionError" in failed
    assert (run.returncode, verdict) == (1, "The self-test failed in 1 of its steps.")
    assert sum(line.startswith("ok      Analysis") for line in lines) == 8
    (report,) = (Path(line.partition(": ")[2]) for line in lines if "Report:" in line)
    assert report.read_bytes().startswith(b"%PDF")
    assert [path.name for path in user_folder.iterdir()] == ["plugins"]
