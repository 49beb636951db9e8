"""What shows only in the real application: how it ends, what it does with an error, and that it stays offline."""

import pytest

from hrvstudio import faults
from tests.gui.scenes import SECRET
from tests.safety import children

PLAY = "from tests.gui.scenes import play; play()"
pytestmark = children.posix_only


@pytest.mark.parametrize("scene", ["analysing", "detecting", "exporting", "studying"])
def test_closing_during_work_ends_the_process_cleanly(tmp_path, scene):
    status, _, err = children.run(PLAY, scene, tmp_path, "--demo")
    assert (status, err) == (0, "")
    assert not list(tmp_path.rglob("*.part")) and not faults.log_path().exists()


def test_closing_does_not_wait_for_an_analysis_that_never_ends(rr_file, tmp_path, user_folder):
    (user_folder / "plugins").mkdir()
    (user_folder / "plugins" / "stuck.py").write_text(
        "import threading\n"
        "from hrvstudio.plugin import Plugin\n"
        "plugin = Plugin(name='stuck', title='Stuck', run=lambda *_: threading.Event().wait())\n"
    )
    assert children.run(PLAY, "stuck", tmp_path, rr_file) == (0, "", "")


def test_each_unexpected_error_is_told_and_logged_once_and_the_work_goes_on(rr_file, tmp_path):
    status, _, err = children.run(PLAY, "failing", tmp_path, rr_file)
    log = faults.log_path().read_text()
    assert status == 0 and log.count("\nKeyError\n") == 4 and "in paintEvent" in log, err
    assert not [word for word in (SECRET, rr_file.stem, "/", "\\") if word in log + err]


def test_the_window_opens_no_connection(ecg_file, tmp_path):
    status, _, err = children.run(f"import tests.safety.offline; {PLAY}", "working", tmp_path, ecg_file)
    assert status == 0 and "socket" not in err, err
    assert (tmp_path / "window.pdf").exists()
