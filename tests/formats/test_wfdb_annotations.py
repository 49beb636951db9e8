import struct

import numpy as np
import pytest
import wfdb
from hypothesis import given
from hypothesis import strategies as st

from hrvstudio.errors import InputError
from hrvstudio.formats import ReadOptions, find_recordings, read_recording
from hrvstudio.formats.wfdb.annotations import parse_annotations
from hrvstudio.model import Snapshot, SpanKind

CODES = {"N": 1, "V": 5, "~": 14, "|": 16, '"': 22, "+": 28, "!": 31, "[": 32, "]": 33}


def encode(marks):
    """An annotation file from (tick, symbol) pairs; a third item is a note, or a subtype if it is a number."""
    content, now = b"", 0
    for tick, symbol, *extras in marks:
        step, now = tick - now, tick
        if not 0 <= step < 1024:
            content += struct.pack("<HhH", 59 << 10, step >> 16, step & 0xFFFF)
            step = 0
        content += struct.pack("<H", CODES[symbol] << 10 | step)
        for extra in extras:
            if isinstance(extra, int):
                content += struct.pack("<H", 61 << 10 | extra & 1023)
            else:
                content += struct.pack("<H", 63 << 10 | len(extra)) + extra + bytes(len(extra) % 2)
    return content + b"\0\0"


@pytest.fixture
def record(tmp_path):
    def write(marks, signal_count=2):
        (tmp_path / "r.hea").write_text(f"r {signal_count} 100\n" + "r.dat 16\n" * signal_count)
        (tmp_path / "r.atr").write_bytes(encode(marks))
        return tmp_path / "r.atr"

    return write


def spans(recording, kind):
    return [(span.start_s, span.end_s, span.label) for span in recording.spans.of_kind(kind)]


@pytest.mark.parametrize(
    "name",
    [
        "mitdb/207.atr",
        "mitdb/105.atr",
        "mitdb/231.atr",
        "afdb/04015.atr",
        "afdb/05091.qrsc",
        "ltafdb/00.atr",
        "formats/wfdb/12726.anI",
        "formats/wfdb/12726.wqrs",
        "formats/wfdb/03700181.gqrsh",
    ],
)
def test_annotations_equal_those_of_the_wfdb_library(data, name):
    path = data / name
    ours, theirs = parse_annotations(path.read_bytes()), wfdb.rdann(str(path.with_suffix("")), path.suffix[1:])
    # The library hides the comments at time 0 that describe the file.
    shown = np.flatnonzero((ours.ticks > 0) | (ours.symbols != '"'))
    assert ours.intact
    assert ours.ticks[shown].tolist() == theirs.sample.tolist()
    assert ours.symbols[shown].tolist() == theirs.symbol
    assert ours.subtypes[shown].tolist() == theirs.subtype.tolist()
    assert [ours.notes.get(position, "") for position in shown] == [note.split("\0")[0] for note in theirs.aux_note]
    assert ours.tick_rate_hz in (None, theirs.fs)


@given(st.lists(st.tuples(st.integers(0, 2**31 - 1), st.sampled_from("NV+"), st.binary(max_size=9)), max_size=30))
def test_payload_is_never_taken_for_annotations(marks):
    parsed = parse_annotations(encode(marks))
    assert parsed.intact
    assert list(zip(parsed.ticks.tolist(), parsed.symbols.tolist(), strict=True)) == [mark[:2] for mark in marks]


def test_payload_that_looks_like_skip_aux_or_the_end_is_stepped_over():
    parsed = parse_annotations(encode([(0xEC00, "N", b"\x04\xfc\0\0\0\xec"), (0xEC00 + 0xFC08, "V")]))
    assert parsed.ticks.tolist() == [0xEC00, 0xEC00 + 0xFC08]


def test_mitdb_has_its_published_number_of_beats(data):
    assert sum(len(read_recording(path).beats) for path in find_recordings(data / "mitdb")) == 109_494


def test_time_resolution_note_overrides_the_header_rate(record):
    path = record([(0, '"', b"## time resolution: 1000"), (0, '"', b"## hello"), (500, "N"), (1300, "N")])
    assert read_recording(path).beats.times_s.tolist() == [0.5, 1.3]


def test_rhythms_run_to_the_next_change_and_the_last_to_the_end(record):
    marks = [(0, "+", b"(N\0"), (100, "N"), (150, "+", b"(N"), (200, "+", b"(AFIB\0"), (250, "|"), (900, "N")]
    recording = read_recording(record(marks))
    assert spans(recording, SpanKind.RHYTHM) == [(0, 2, "N"), (2, 9, "AFIB")]
    assert recording.beats.times_s.tolist() == [1, 9]


def test_only_stretches_unreadable_in_every_signal_are_excluded(record):
    marks = [(0, "N"), (100, "~", 3), (200, "~", 0x11), (300, "~", 0x33), (400, "~", 0), (500, "~", -1), (600, "N")]
    assert spans(read_recording(record(marks)), SpanKind.EXCLUDED) == [(3, 4, "Unreadable"), (5, 6, "Unreadable")]


@pytest.mark.parametrize(
    "flutter",
    [[(150, "["), (350, "]")], [(150, "!"), (170, "!")], [(150, "+", b"(VFL"), (350, "+", b"(N")]],
)
def test_no_interval_crosses_ventricular_flutter(record, flutter):
    recording = read_recording(record([(20, "N"), (100, "N"), *flutter, (400, "N"), (490, "N")]))
    assert Snapshot.from_recording(recording).whole().intervals().values_s.tolist() == [0.8, 0.9]


def test_no_interval_crosses_the_flutter_of_record_207(data):
    intervals = Snapshot.from_recording(read_recording(data / "mitdb/207")).whole().intervals(normal_only=False)
    theirs = wfdb.rdann(str(data / "mitdb/207"), "atr")
    waves_s = theirs.sample[np.array(theirs.symbol) == "!"] / 360
    assert len(waves_s) == 472
    assert not (
        (intervals.times_s - intervals.values_s < waves_s[:, None]) & (waves_s[:, None] < intervals.times_s)
    ).any()


def test_duplicate_and_out_of_order_beats_are_reported(record):
    recording = read_recording(record([(100, "N"), (100, "V"), (300, "N"), (200, "V")]))
    assert recording.beats.labels.tolist() == ["N", "V", "N"]
    assert "1 beat out of order" in recording.warnings[0]
    assert "1 beat left out for having the same time" in recording.warnings[1]


def test_a_cut_annotation_file_opens_as_far_as_it_goes_and_says_so(record):
    path = record([(100, "N"), (200, "N"), (5000, "N")])
    path.write_bytes(path.read_bytes()[:7])
    recording = read_recording(path)
    assert recording.beats.times_s.tolist() == [1, 2]
    assert "r.atr is cut short" in recording.warnings[0]


def test_annotations_without_a_header_need_a_rate(record):
    path = record([(100, "N"), (200, "N")])
    path.with_suffix(".hea").unlink()
    with pytest.raises(InputError, match=r"r\.atr: .*r\.hea.*--rate"):
        read_recording(path)
    assert read_recording(path, ReadOptions(rate_hz=200)).beats.times_s.tolist() == [0.5, 1]


def test_corrupted_annotations_give_a_recording_or_our_own_error(record):
    path = record([(0, "+", b"(N"), (90, "N"), (95, "~", -1), (2000, "["), (2100, "!"), (2200, "]"), (2300, "V")] * 2)
    clean, generator, opened = np.frombuffer(path.read_bytes(), np.uint8), np.random.default_rng(0), 0
    for _ in range(200):
        damaged = clean[: generator.integers(1, len(clean) + 1)].copy()
        damaged[generator.integers(len(damaged), size=2)] = generator.integers(256, size=2)
        path.write_bytes(damaged.tobytes())
        try:
            recording = read_recording(path)
        except InputError:
            continue
        opened += 1
        assert recording.beats.times_s.max(initial=0) <= recording.duration_s
    assert opened > 50


def test_a_comment_long_after_the_last_beat_does_not_stretch_the_rhythm(record):
    recording = read_recording(record([(0, "+", b"(AFIB"), (100, "N"), (200, "N"), (900_000, '"', b"Aux")]))
    assert (recording.duration_s, spans(recording, SpanKind.RHYTHM)) == (2, [(0, 2, "AFIB")])
