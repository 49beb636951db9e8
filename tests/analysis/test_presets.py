import json
import re
import shutil
from dataclasses import replace
from pathlib import Path

import pytest

from hrvstudio.analysis.discovery import discover
from hrvstudio.analysis.presets import delete_preset, preset_values, presets_of, save_preset
from hrvstudio.errors import ExportError, UsageError
from hrvstudio.plugin import Channels, Flag, Integer, Number, Plugin

SAMPLE = Path(__file__).parent / "samples" / "presets-1.json"
PLUGIN = Plugin(
    name="sample",
    title="Sample",
    run=print,
    parameters=[Integer("order", 9), Number("gain", 1, words=("auto",)), Flag("smooth", False), Channels("leads", ())],
    presets={"Paper 2005": {"order": 2}},
)
NIGHT = {"order": 4, "gain": "auto", "smooth": True, "leads": ("II", "V1")}


@pytest.fixture
def file(user_folder):
    return user_folder / "presets.json"


def test_saved_presets_follow_the_plugins_own_and_come_back_exactly():
    assert save_preset(PLUGIN, "  Nuit  d'été ", NIGHT) == "Nuit d'été"
    assert list(presets_of(PLUGIN)) == ["Paper 2005", "Nuit d'été"]
    assert PLUGIN.resolve(preset_values(PLUGIN, "NUIT D'ÉTÉ")) == NIGHT
    assert preset_values(PLUGIN, "paper 2005") == {"order": 2}
    assert preset_values(PLUGIN, "defaults") == {}


def test_an_unknown_name_is_told_the_known_ones():
    save_preset(PLUGIN, "Night", NIGHT)
    with pytest.raises(UsageError, match="no preset 'day'; choose from Defaults, Paper 2005, Night"):
        preset_values(PLUGIN, "day")


def test_version_1_is_read_and_other_analyses_presets_survive_a_change(file):
    shutil.copy(SAMPLE, file)
    assert PLUGIN.resolve(preset_values(PLUGIN, "Night")) == NIGHT
    save_preset(PLUGIN, "Night", NIGHT)
    assert json.loads(file.read_text()) == json.loads(SAMPLE.read_text())
    save_preset(PLUGIN, "NIGHT", {"order": 5})
    assert list(presets_of(PLUGIN)) == ["Paper 2005", "NIGHT"]
    delete_preset(PLUGIN, "night")
    assert list(presets_of(PLUGIN)) == ["Paper 2005"]
    assert json.loads(file.read_text())["presets"]["uninstalled"] == {"Kept": {"level": 0.5}}


@pytest.mark.parametrize("name", ["paper 2005", "Defaults", "custom", " "])
def test_built_in_names_can_be_neither_taken_nor_deleted(name, file):
    with pytest.raises(UsageError):
        save_preset(PLUGIN, name, {})
    with pytest.raises(UsageError):
        delete_preset(PLUGIN, name)
    assert not file.exists()


def test_a_preset_outlives_changes_to_its_plugin():
    save_preset(PLUGIN, "Night", {})
    newer = replace(PLUGIN, parameters=[Integer("order", 3), *PLUGIN.parameters[1:]], presets={"Night": {}})
    assert preset_values(newer, "Night (saved)")["order"] == 9
    with pytest.raises(UsageError, match="'Night' no longer fits: sample has no parameter 'gain'"):
        preset_values(replace(PLUGIN, parameters=PLUGIN.parameters[:1]), "Night")
    delete_preset(newer, "Night (saved)")
    assert list(presets_of(newer)) == ["Night"]


@pytest.mark.parametrize(
    ("content", "reason"),
    [
        *((content, "damaged") for content in (b"", b"[]", b"\xff\x00\xfe", SAMPLE.read_bytes()[:60])),
        (b'{"version": 1, "presets": {"sample": {"Night": 4}}}', "damaged"),
        (b'{"version": 2}', "newer"),
    ],
)
def test_a_damaged_or_newer_file_is_reported_and_never_overwritten(file, content, reason):
    file.write_bytes(content)
    for use in (presets_of, lambda plugin: save_preset(plugin, "A", {}), lambda plugin: delete_preset(plugin, "A")):
        with pytest.raises(UsageError, match=rf"presets\.json.*{reason}"):
            use(PLUGIN)
    assert preset_values(PLUGIN, "Paper 2005") == {"order": 2}
    assert file.read_bytes() == content


def test_a_failed_write_leaves_the_old_file_whole(file, monkeypatch):
    def full(descriptor):
        raise OSError(28, "No space left on device")

    shutil.copy(SAMPLE, file)
    monkeypatch.setattr("os.fsync", full)
    with pytest.raises(ExportError, match="No space"):
        save_preset(PLUGIN, "Day", {})
    assert list(file.parent.iterdir()) == [file] and file.read_bytes() == SAMPLE.read_bytes()


@pytest.mark.parametrize("name", ["hrv", "pointprocess", "recurrence"])
def test_a_papers_settings_go_by_its_first_author_and_year(name):
    assert re.fullmatch(r"[A-Z][A-Za-z ]+ \d{4}", next(iter(discover().plugins[name].presets)))
