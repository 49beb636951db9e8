import csv
import os
import pickle
from dataclasses import replace
from pathlib import Path

import pytest

import hrvstudio
from hrvstudio.analysis.outcome import Outcome
from hrvstudio.errors import ExportError
from hrvstudio.export.anonymous import scrubbed
from hrvstudio.export.features import feature_rows, write_rows, write_tables
from hrvstudio.model import Segment, Snapshot
from hrvstudio.plugin import Feature, Plugin, Result, Table
from tests.helpers import make_recording

LAB = Plugin(name="lab", title="Our method", run=None, meanings={"band_*": "Power in a band."})


def recording(name="test", **changes):
    return replace(make_recording([1.0] * 10), name=name, **changes)


def outcome(*features, error=""):
    return Outcome(LAB, Snapshot.from_recording(recording()).whole(), {}, Result(features), error)


def read(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.reader(file))


def test_a_labs_own_columns_are_described_after_a_journey_between_processes(tmp_path):
    failed = outcome(Feature("band_1", None), Feature("only_ms", None), error="too short")
    worked = outcome(Feature("band_1", 2, "ms²", "First, low"), Feature("bare", 1))
    rows = [row for each in (failed, worked) for row in pickle.loads(pickle.dumps(feature_rows([each])))]
    write_rows(rows, tmp_path / "f.csv")
    header, *entries = read(tmp_path / "f.dictionary.csv")
    assert header == ["name", "unit", "meaning"]
    assert [name for name, _, _ in entries] == read(tmp_path / "f.csv")[0]
    assert ["lab_band_1", "ms²", "Our method: First, low. Power in a band."] in entries
    assert ["lab_only_ms", "ms", "Our method: only_ms."] in entries
    assert ["lab_bare", "", "Our method: bare."] in entries


def test_every_built_in_feature_has_a_definition_and_the_unit_that_its_name_ends_in(tmp_path):
    outcomes = hrvstudio.analyze(hrvstudio.open_demo(), end_s=400)
    assert len(outcomes) == 8 and not any(each.error for each in outcomes)
    hrvstudio.write_features(outcomes, tmp_path / "f.csv")
    entries = {name: (unit, meaning) for name, unit, meaning in read(tmp_path / "f.dictionary.csv")[1:]}
    assert list(entries) == read(tmp_path / "f.csv")[0] and all(meaning for _, meaning in entries.values())
    units = {"ms": "ms", "ms2": "ms²", "s": "s", "bpm": "bpm", "pct": "%", "nu": "n.u."}
    for name, (unit, _) in entries.items():
        assert unit == units.get(name.rpartition("_")[2], unit), name
    for each in outcomes:
        for feature in each.result.features:
            assert entries[f"{each.plugin.name}_{feature.name}"][1].partition(f"{feature.title}. ")[2], feature.name
    assert "very low" in entries["hrv_lomb_vlf_ms2"][1] and "very low" not in entries["hrv_lf_ms2"][1]


def test_a_dictionary_that_cannot_be_written_leaves_the_old_table(tmp_path):
    (tmp_path / "f.csv").write_text("old")
    (tmp_path / "f.dictionary.csv").mkdir()
    with pytest.raises(ExportError, match=r"f\.dictionary\.csv"):
        write_rows(feature_rows([outcome()]), tmp_path / "f.csv")
    assert (tmp_path / "f.csv").read_text() == "old"


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="needs named pipes")
def test_a_pipe_gets_no_dictionary(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    reader = os.open(tmp_path / "pipe", os.O_RDONLY | os.O_NONBLOCK)
    write_rows(feature_rows([outcome()]), tmp_path / "pipe")
    assert os.read(reader, 9) == b"recording"
    os.close(reader)
    assert [path.name for path in tmp_path.iterdir()] == ["pipe"]


def test_anonymous_rows_and_tables_hold_no_name_path_or_date(tmp_path):
    source = recording("Doe_J", files=(Path("/ward 7/Doe_J.edf"),), warnings=("the header 'Jane Roe' is short",))
    snapshot = Snapshot.from_recording(source)
    result = Result(tables=[Table("t", {"x": [1]})], warnings=["/ward 7/Doe_J.edf: odd", "begun 2024-03-05"])
    segments = [snapshot.whole(), Segment("doe_j on 5.3.2024", 1.0, 5.0, snapshot)]
    outcomes = [*(Outcome(LAB, segment, {}, result) for segment in segments), outcome()]
    rows = feature_rows(outcomes, anonymous=True)
    assert [row["recording"] for row in rows] == ["recording_001", "recording_001", "recording_002"]
    assert "1 warning about the file" in rows[0]["warnings"] and "odd" in rows[0]["warnings"]
    (table,) = write_tables(outcomes, tmp_path, anonymous=True)
    assert table.parent.name == "recording_001"
    everything = f"{rows} {table.read_text()}".lower()
    assert not [word for word in ("doe", "roe", "ward", "2024") if word in everything]


@pytest.mark.parametrize("date", ["2024-03-05", "05/03/2024", "5.3.24", "5 March 2024", "Mar 5, 2024", "05-MAR-2024"])
def test_dates_in_the_usual_forms_are_left_out(date):
    assert scrubbed(f"on {date}.", recording()) == "on [left out]."


@pytest.mark.parametrize("words", ["100 beats left out", "LF/HF at 0.04-0.15 Hz, 1/f", "1,100.5 s in 2 of 3/4"])
def test_counts_and_ratios_stay(words):
    assert scrubbed(f"100: {words}", recording("100")) == f"[left out]: {words}"
