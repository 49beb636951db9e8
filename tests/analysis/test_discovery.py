import pytest

from hrvstudio.analysis.discovery import discover
from hrvstudio.errors import UsageError

SOURCE = "from hrvstudio.plugin import Plugin\nplugin = Plugin(name={!r}, title='Title', run=print)\n"


@pytest.fixture
def folder(user_folder):
    (user_folder / "plugins").mkdir()
    return user_folder / "plugins"


def test_files_and_packages_in_the_users_folder_are_found(folder):
    (folder / "single.py").write_text(SOURCE.format("single"))
    (folder / "_private.py").write_text("raise ValueError")
    (folder / "package").mkdir()
    (folder / "package" / "__init__.py").write_text("from .inner import plugin")
    (folder / "package" / "inner.py").write_text(SOURCE.format("packaged"))
    catalog = discover()
    assert list(catalog.plugins)[-2:] == ["packaged", "single"]
    assert catalog.problems == ()


def test_an_installed_entry_point_is_found(tmp_path, monkeypatch):
    (tmp_path / "lab_analysis.py").write_text(SOURCE.format("lab"))
    (tmp_path / "lab-1.dist-info").mkdir()
    (tmp_path / "lab-1.dist-info" / "METADATA").write_text("Name: lab\nVersion: 1\n")
    (tmp_path / "lab-1.dist-info" / "entry_points.txt").write_text("[hrvstudio.plugins]\nlab = lab_analysis:plugin\n")
    monkeypatch.syspath_prepend(tmp_path)
    assert "lab" in discover().plugins


@pytest.mark.parametrize(
    ("source", "reason"),
    [
        ("def (", "SyntaxError"),
        ("raise SystemExit", "SystemExit"),
        ("x = 1", "has no `plugin"),
        (SOURCE.format("Bad Name"), "lower-case"),
        (SOURCE.format("good"), "is taken"),
    ],
)
def test_a_broken_plugin_is_reported_and_stops_nothing(folder, source, reason):
    (folder / "a.py").write_text(SOURCE.format("good"))
    (folder / "b.py").write_text(source)
    (folder / "c.py").write_text(SOURCE.format("later"))
    catalog = discover()
    (problem,) = catalog.problems
    assert "b.py" in problem and reason in problem
    assert {"good", "later"} <= set(catalog.plugins)


def test_an_unknown_analysis_is_told_the_known_ones(folder):
    (folder / "a.py").write_text(SOURCE.format("good"))
    with pytest.raises(UsageError, match=r"no analysis 'god'.*good"):
        discover().select(["god"])
