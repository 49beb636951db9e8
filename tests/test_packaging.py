"""What the standalone application is told to hold. `.ci/installations` builds and runs it."""

import configparser
import runpy
import sys
from pathlib import Path
from xml.etree import ElementTree

import pytest

from hrvstudio.errors import UsageError
from hrvstudio.study.batch.cluster import check_scheduler

PACKAGING = Path(__file__).parents[1] / "packaging"
contents = runpy.run_path(str(PACKAGING / "contents.py"))


def test_the_folder_does_not_shadow_the_library_of_its_name():
    import packaging

    assert Path(packaging.__file__).parent != PACKAGING


def test_every_model_and_page_is_bundled():
    bundled = {f"{Path(folder).as_posix()}/{Path(file).name}" for file, folder in contents["own_data"]()}
    assert bundled >= {
        "hrvstudio/heartbeat/classes/network.json",
        "hrvstudio_plugins/af/detector/weights.npz",
        "hrvstudio/resources/manual/analyses/hrv.md",
        "hrvstudio/resources/manual/images/window.png",
    }
    assert all(map(contents["is_wanted"], bundled))


@pytest.mark.parametrize("name", ["reportlab/fonts/DarkGardenMK.pfb", r"PySide6\plugins\platforms\qminimal.dll"])
def test_files_are_left_out_with_either_kind_of_slash(name):
    assert not contents["is_wanted"](name)


def test_the_menu_entry_claims_the_types_that_are_declared_and_no_others():
    entry = configparser.ConfigParser(interpolation=None)
    entry.read(PACKAGING / "linux" / "hrvstudio.desktop")
    declared = [kind.get("type") for kind in ElementTree.parse(PACKAGING / "linux" / "hrvstudio.xml").getroot()]
    assert entry["Desktop Entry"]["MimeType"].split(";") == [*declared, ""]


def test_the_standalone_application_says_that_it_has_no_dask(monkeypatch):
    monkeypatch.setattr(sys, "frozen", True, raising=False)
    with pytest.raises(UsageError, match="standalone application leaves out; use --jobs"):
        check_scheduler("unused")
