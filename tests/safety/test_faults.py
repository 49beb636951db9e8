import getpass

import pytest

from hrvstudio import faults
from hrvstudio.cli.main import main
from hrvstudio.version import __version__


def fail(path, *_):
    try:
        path.with_name("Jane Roe").read_text()
    except OSError as error:
        raise ValueError(f"{path}: 812.5") from error


@pytest.mark.parametrize("command", ["info", "analyze"])
def test_a_command_gives_one_sentence_and_a_log_with_no_details(rr_file, monkeypatch, capsys, command):
    monkeypatch.setattr("hrvstudio.review.opening.read_recording", fail)
    assert main([command, str(rr_file)]) == 1
    (sentence,) = capsys.readouterr().err.splitlines()
    log = faults.log_path().read_text()
    assert "ValueError" in sentence and "errors.log" in sentence
    assert all(words in log for words in ("ValueError", "caused by FileNotFoundError", "in open_review", __version__))
    assert not [word for word in ("Jane", "night", "812.5", "/", "\\", getpass.getuser()) if word in log]


def test_a_users_plugin_that_fails_is_logged_without_its_name(rr_file, user_folder):
    (user_folder / "plugins").mkdir()
    (user_folder / "plugins" / "roe.py").write_text(
        "from hrvstudio.plugin import Plugin\n"
        "def for_roe(*_): return {}['Roe']\n"
        "plugin = Plugin(name='roe', title='Roe', run=for_roe)\n"
    )
    assert main(["analyze", str(rr_file), "-a", "roe"]) == 1
    log = faults.log_path().read_text()
    assert "KeyError" in log and "(other code)" in log and "roe" not in log.lower()


def test_the_log_keeps_the_latest_entries_within_its_size(user_folder):
    for number in range(300):
        faults.log(f"Error{number}\n" + "x" * 3000)
    sizes = [path.stat().st_size for path in user_folder.iterdir()]
    assert len(sizes) == 2 and max(sizes) <= faults.MOST_BYTES and "Error299" in faults.log_path().read_text()


def test_a_log_that_cannot_be_written_is_no_second_error():
    faults.log_path().mkdir()
    assert "errors.log could not be written" in faults.report(ValueError())
