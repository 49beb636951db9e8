import datetime
from dataclasses import replace

import edfio
import numpy as np
import pytest
import wfdb

from hrvstudio.errors import ExportError
from hrvstudio.export.annotations import wfdb as wfdb_writer
from hrvstudio.export.annotations import write_annotations
from hrvstudio.formats import read_recording
from hrvstudio.model import BEAT_NAMES, Snapshot, Span, SpanKind
from tests.helpers import make_recording

RHYTHM, EXCLUDED, GAP, SEGMENT = SpanKind.RHYTHM, SpanKind.EXCLUDED, SpanKind.GAP, SpanKind.SEGMENT


def reviewed(reason="Noise", **changes):
    """Every label, a gap of 100 s, overlapping exclusions, and rhythms with a hole between them."""
    times_s = np.round(np.cumsum(np.random.default_rng(0).uniform(0.4, 1.4, 200)), 3)
    times_s[100:] += 100
    spans = [
        Span(RHYTHM, 0, 20, "N"),
        Span(RHYTHM, 20, 50, "AFIB"),
        Span(RHYTHM, 60, 70, "AFL"),
        Span(EXCLUDED, 10, 15, reason),
        Span(EXCLUDED, 12, 13, "Cough"),
        Span(GAP, times_s[99], times_s[100]),
        Span(SEGMENT, 0, 30, "Rest"),
    ]
    recording = make_recording(times_s=times_s, labels=np.resize(list(BEAT_NAMES), 200), spans=spans)
    return Snapshot.from_recording(replace(recording, **changes))


def intervals_s(snapshot):
    return snapshot.whole().intervals(normal_only=False).values_s


def opened(path):
    return Snapshot.from_recording(read_recording(path))


@pytest.mark.parametrize("name", ["out.atr", "my night.v2.rev", "夜.ann"])
def test_wfdb_reads_the_same_in_rdann_and_in_our_reader(tmp_path, name):
    snapshot, path = reviewed(start_time=datetime.time(9, 30)), tmp_path / name
    notes = write_annotations(snapshot, path)
    theirs, ours = wfdb.rdann(str(path.with_suffix("")), path.suffix[1:]), opened(path)
    is_beat = np.isin(theirs.symbol, list(BEAT_NAMES))
    for times_s, labels in (
        (theirs.sample[is_beat] / theirs.fs, np.array(theirs.symbol)[is_beat]),
        (ours.beats.times_s, ours.beats.labels),
    ):
        assert times_s == pytest.approx(snapshot.beats.times_s, abs=1e-9)
        assert labels.tolist() == snapshot.beats.labels.tolist()
    assert [note for note in theirs.aux_note if note] == ["(N", "Noise", "Cough", "(AFIB", "(", "(AFL", "(", "Gap"]
    assert ours.spans.of_kind(RHYTHM) == snapshot.spans.of_kind(RHYTHM)
    assert intervals_s(ours) == pytest.approx(intervals_s(snapshot))
    assert wfdb.rdheader(str(path.with_suffix(""))).base_time == ours.recording.start_time == datetime.time(9, 30)
    assert "1 named segment" in notes[-1] and not any("moved" in note for note in notes)


@pytest.mark.parametrize(("reason", "held"), [("x" * 300, "x" * 255), ("шум µV", "??? µV"), ("Ã©\0", "???")])
def test_wfdb_says_which_notes_it_could_not_hold(tmp_path, reason, held):
    notes = write_annotations(reviewed(reason), tmp_path / "out.atr")
    assert held in wfdb.rdann(str(tmp_path / "out"), "atr").aux_note
    assert any(note.startswith("1 note changed") for note in notes)


def test_wfdb_reports_rounding_keeps_close_beats_apart_and_leaves_a_header_alone(tmp_path):
    (tmp_path / "out.hea").write_text("out 0 128\n")
    snapshot = Snapshot.from_recording(make_recording(times_s=[0, 1.00002, 1.0002, 300_000]))
    assert write_annotations(snapshot, tmp_path / "out.atr") == [
        "1 beat moved by up to 0.02 ms, to the nearest sample at 10000 Hz"
    ]
    assert opened(tmp_path / "out.atr").beats.times_s.tolist() == [0, 1, 1.0002, 300_000]
    assert (tmp_path / "out.hea").read_text() == "out 0 128\n"


def test_edf_holds_beats_spans_and_the_start(tmp_path):
    start = {"start_time": datetime.time(9, 30, 1, 250_000), "start_date": datetime.date(2020, 2, 3)}
    snapshot = reviewed("шум\x14x", **start)
    assert write_annotations(snapshot, tmp_path / "out.EDF") == ["control characters became spaces in 1 label"]
    edf = edfio.read_edf((tmp_path / "out.EDF").read_bytes())
    beats = [each for each in edf.annotations if each.duration is None]
    assert [each.onset for each in beats] == pytest.approx(snapshot.beats.times_s, abs=1e-6)
    assert [each.text for each in beats] == snapshot.beats.labels.tolist()
    assert {(20, 30, "(AFIB"), (10, 5, "Excluded: шум x"), (0, 30, "Segment: Rest")} < set(edf.annotations)
    assert (edf.starttime, edf.startdate) == tuple(start.values())


def test_rr_text_shows_a_gap_as_a_gap_and_says_so(tmp_path):
    snapshot = reviewed()
    notes = write_annotations(snapshot, tmp_path / "out.txt")
    read = opened(tmp_path / "out.txt")
    assert intervals_s(read) == pytest.approx(intervals_s(snapshot)) and intervals_s(read).max() < 2
    assert len(read.spans.of_kind(GAP)) == 2
    assert notes[0] == "1 interval left out: across a gap" and "2 breaks" in notes[2] and "no labels" in notes[3]


def test_an_unbroken_series_is_bare_milliseconds(tmp_path):
    assert write_annotations(Snapshot.from_recording(make_recording([0.8, 1, 0.8125])), tmp_path / "out.txt") == []
    assert (tmp_path / "out.txt").read_text() == "800\n1000\n812.5\n"


def test_a_file_that_reads_back_otherwise_is_not_written(tmp_path, monkeypatch):
    (tmp_path / "out.atr").write_text("earlier")
    encode = wfdb_writer._encode
    monkeypatch.setattr(wfdb_writer, "_encode", lambda marks: encode(marks[:-1]))
    with pytest.raises(ExportError, match="did not read back"):
        write_annotations(reviewed(), tmp_path / "out.atr")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["earlier"]


@pytest.mark.parametrize(
    "name", ["own.txt", "own.hea", "own.dat", "own.xlsx", "own.TSV", "own.txt.hrvreview", "missing/out.atr"]
)
def test_the_recordings_own_files_and_unusable_names_are_refused(tmp_path, name):
    (tmp_path / "own.txt").write_text("800\n810\n790\n")
    with pytest.raises(ExportError):
        write_annotations(opened(tmp_path / "own.txt"), tmp_path / name)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["800\n810\n790\n"]


def test_a_real_record_with_flutter_survives_every_format(tmp_path, data):
    snapshot = opened(data / "mitdb" / "207.hea")
    for extension in ("atr", "txt", "edf", "csv"):
        write_annotations(snapshot, tmp_path / f"out.{extension}")
    assert opened(tmp_path / "out.atr").beats == snapshot.beats
    assert opened(tmp_path / "out.atr").spans.of_kind(RHYTHM) == snapshot.spans.of_kind(RHYTHM)
    for name in ("out.atr", "out.txt"):
        assert intervals_s(opened(tmp_path / name)) == pytest.approx(intervals_s(snapshot))
