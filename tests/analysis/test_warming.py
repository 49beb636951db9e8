import os
import subprocess
import sys

import pytest

from hrvstudio.analysis import warming


@pytest.fixture(autouse=True)
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "kernels"))
    return tmp_path / "kernels"


def test_a_later_launch_starts_nothing_until_the_version_changes(cache, monkeypatch):
    cache.mkdir()
    warming._stamp().touch()
    assert warming.start() is None
    monkeypatch.setattr(warming, "__version__", "99")
    assert not warming._stamp().exists()


def test_nothing_is_started_where_nothing_could_be_kept(cache):
    cache.touch()
    assert warming.start() is None


@pytest.mark.parametrize("ending", ["pass", "os._exit(0)"])
def test_the_process_ends_with_the_window_and_leaves_no_stamp(cache, ending):
    code = f"import os; from hrvstudio.analysis import warming; print(warming.start().is_alive(), flush=True); {ending}"
    # The child shares the pipes, so they close only when it has ended too.
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, env=os.environ, timeout=120)
    assert (done.stdout.strip(), done.stderr) == ("True", "")
    assert not list(cache.glob("compiled-*"))
