"""launch.py with its commands recorded and not run."""

import re
import sys
import tomllib

import pytest

import launch
from hrvstudio.cli import display

CHECKOUT = launch.ROOT


@pytest.fixture
def commands(tmp_path, monkeypatch):
    recorded = []
    (tmp_path / ".venv").mkdir()
    for name in ("pyproject.toml", "constraints.txt"):
        (tmp_path / name).write_text("first")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(launch, "ROOT", tmp_path)
    monkeypatch.setattr(launch, "VENV", tmp_path / ".venv")
    monkeypatch.setattr(launch, "works", lambda code: True)
    monkeypatch.setattr(launch, "run", lambda arguments: recorded.append(" ".join(arguments)) or 0)
    monkeypatch.setattr(launch.subprocess, "call", lambda words, **_: recorded.append(f"install {words[-1]}") or 0)
    monkeypatch.setenv("QT_QPA_PLATFORM", "offscreen")
    monkeypatch.setattr(display, "_loads", lambda library: True)
    return recorded


@pytest.mark.parametrize("changed", ["pyproject.toml", "constraints.txt"])
def test_it_installs_again_only_when_the_requirements_change(commands, tmp_path, changed):
    for arguments in ([], ["info", "night.txt"], ["test", "-x"], ["test"], []):
        launch.main(arguments)
    (tmp_path / changed).write_text("second")
    launch.main([])
    demo = "-m hrvstudio --demo"
    assert commands[:3] == ["install .", demo, "-m hrvstudio info night.txt"]
    assert commands[3:] == ["install .[test]", "-m pytest -x", "-m pytest", demo, "install .", demo]


def test_a_failed_installation_is_tried_again(commands, monkeypatch):
    monkeypatch.setattr(launch.subprocess, "call", lambda words, **_: 1)
    for _ in range(2):
        with pytest.raises(SystemExit, match="installation failed"):
            launch.main([])


def test_with_no_display_the_demo_becomes_a_report_and_features(commands, monkeypatch):
    monkeypatch.setattr(display, "has_display", lambda: False)
    launch.main([])
    assert commands[-1] == "-m hrvstudio analyze --demo --report demo-report.pdf -o demo-features.csv"


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux can lack Qt's libraries")
def test_without_qts_libraries_the_windows_tests_are_skipped_with_the_reason(commands, monkeypatch, capsys):
    monkeypatch.setattr(display, "_loads", lambda library: library != "libEGL.so.1")
    launch.main(["test"])
    assert "-p no:pytest-qt --ignore=tests/gui" in commands[-1]
    assert re.search("skipped.*apt install libegl1", capsys.readouterr().err, re.DOTALL)


def test_an_old_python_is_told_so(commands, monkeypatch):
    monkeypatch.setattr(launch, "OLDEST_PYTHON", (99, 0))
    with pytest.raises(SystemExit, match="or newer"):
        launch.main([])
    assert commands == []


def test_a_python_without_venv_is_told_the_package(commands, monkeypatch):
    monkeypatch.setattr(launch, "works", lambda code: False)
    monkeypatch.setattr(launch.importlib.util, "find_spec", lambda name: None)
    with pytest.raises(SystemExit, match=r"apt install python3\.\d+-venv"):
        launch.main([])


def test_every_requirement_is_pinned_by_version_alone():
    def name(requirement):
        return re.match(r"[\w.-]+", requirement)[0].lower().replace("_", "-")

    pins = [line for line in (CHECKOUT / "constraints.txt").read_text().splitlines() if not line.startswith("#")]
    assert all(re.fullmatch(r"[\w.-]+==[\w.]+", pin) for pin in pins)
    project = tomllib.loads((CHECKOUT / "pyproject.toml").read_text())["project"]
    extras = project["optional-dependencies"]
    assert set(map(name, project["dependencies"] + extras["test"] + extras["lint"])) <= set(map(name, pins))
