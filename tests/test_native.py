"""The cache of kernels. Each launch is a process of its own."""

import os
import subprocess
import sys

import pytest

MODULE = """
from hrvstudio.native import kernel

@kernel
def double(value):
    return 2 * value
"""
REPORT = "import doubling; print(doubling.double(21), sum(doubling.double.stats.cache_hits.values()))"


@pytest.fixture
def launch(tmp_path):
    """Gives the kernel's answer, and whether it came from the cache."""
    (tmp_path / "doubling.py").write_text(MODULE)

    def run(before="", **settings):
        environment = {name: value for name, value in os.environ.items() if name != "NUMBA_CACHE_DIR"}
        environment |= {"XDG_CACHE_HOME": str(tmp_path / "cache"), **settings}
        command = [sys.executable, "-B", "-c", f"{before}\n{REPORT}"]
        return subprocess.check_output(command, cwd=tmp_path, env=environment, text=True).strip()

    return run


def test_a_damaged_cache_is_compiled_anew_and_mended(launch, tmp_path):
    assert launch() == "42 0"
    (index,) = tmp_path.rglob("*.nbi")
    index.write_bytes(b"damaged")
    assert [launch(), launch()] == ["42 0", "42 1"]


@pytest.mark.skipif(sys.platform != "linux", reason="moves the user's cache by XDG_CACHE_HOME")
class TestWhereNothingCanBeWrittenBesideTheSource:
    @pytest.fixture(autouse=True)
    def block(self, tmp_path):
        """A file in a folder's place stops an administrator too."""
        (tmp_path / "__pycache__").touch()

    def test_the_users_cache_serves(self, launch):
        assert [launch(), launch()] == ["42 0", "42 1"]

    def test_a_bundle_has_a_folder_of_its_own(self, launch, tmp_path):
        assert launch("import sys; sys.frozen = True") == "42 0"
        assert list((tmp_path / "cache" / "hrvstudio").rglob("*.nbc"))

    def test_with_no_home_either_the_kernel_still_runs(self, launch, tmp_path):
        (tmp_path / "cache").touch()
        assert launch("import sys; sys.frozen = True") == "42 0"


@pytest.mark.skipif(sys.platform == "win32", reason="limits the size of files")
def test_a_full_disk_does_not_stop_the_kernel(launch, tmp_path):
    assert launch("import numba, resource; resource.setrlimit(resource.RLIMIT_FSIZE, (64, 64))") == "42 0"
    assert not list(tmp_path.rglob("*.nbc"))
