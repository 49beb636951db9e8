import datetime
import shutil
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
import wfdb

from hrvstudio.errors import InputError
from hrvstudio.formats import ReadOptions, read_recording
from hrvstudio.model import ChannelKind, SpanKind


def write_record(folder, header, samples=range(20)):
    (folder / "r.hea").write_text(header)
    (folder / "r.dat").write_bytes(np.array(samples, "<i2").tobytes())
    return folder / "r"


@pytest.mark.parametrize(
    "name",
    ["mitdb/203", "iafdb/iaf1_afw", "afpdb_last2min/n01"]
    + [f"formats/wfdb/{name}" for name in ("03700181", "100-no-len", "310derive", "a103l", "flacformats")]
    + [f"formats/wfdb/{name}" for name in ("mixedsignals", "s0010_re", "v102s", "multi_segment/041s")],
)
def test_any_range_of_samples_equals_that_of_the_wfdb_library(data, name):
    recording, theirs = read_recording(data / name), wfdb.rdrecord(str(data / name), smooth_frames=False)
    generator = np.random.default_rng(0)
    assert [channel.unit for channel in recording.channels] == theirs.units
    for channel, expected, per_frame in zip(recording.channels, theirs.e_p_signal, theirs.samps_per_frame, strict=True):
        assert (channel.sample_count, channel.rate_hz) == (len(expected), theirs.fs * per_frame)
        for first, stop in [(0, len(expected)), *np.sort(generator.integers(len(expected), size=(4, 2))).tolist()]:
            np.testing.assert_array_equal(channel.read_samples(first, stop), expected[first:stop])


def test_difference_format_is_right_away_from_the_start(tmp_path):
    (tmp_path / "r.hea").write_text("r 1 100 6\nr.dat 8 1/mV 8 0 10 0 0 II\n")
    (tmp_path / "r.dat").write_bytes(bytes([0, 1, 2, 3, 4, 5]))
    assert read_recording(tmp_path / "r").channels[0].read_samples(3, 6).tolist() == [16, 20, 25]


def test_threads_read_the_same_samples(data):
    channel = read_recording(data / "mitdb/100").channels[1]
    with ThreadPoolExecutor(4) as pool:
        pieces = list(pool.map(lambda first: channel.read_samples(first, first + 999), range(0, 99_900, 999)))
    np.testing.assert_array_equal(np.concatenate(pieces), channel.read_samples(0, 99_900))


@pytest.mark.parametrize("name", ["203", "203.hea", "203.dat", "203.atr"])
def test_any_file_of_a_record_opens_the_same_files(data, name):
    recording = read_recording(data / "mitdb" / name)
    assert [path.name for path in recording.files] == ["203.hea", "203.dat", "203.atr"]
    assert (recording.name, len(recording.beats), recording.labelled) == ("203", 2980, True)
    assert recording.duration_s == 650_000 / 360


def test_a_signal_file_of_another_name_leads_to_its_header(data):
    assert read_recording(data / "formats/wfdb/mixedsignals_p.dat").name == "mixedsignals"


def test_beats_and_rhythms_come_from_different_annotators(data):
    recording = read_recording(data / "afdb/05091.atr")
    assert (recording.annotator, recording.annotators, recording.labelled) == ("qrsc", ("qrsc", "qrs"), False)
    assert {span.label for span in recording.spans.of_kind(SpanKind.RHYTHM)} == {"N", "AFIB"}
    assert not recording.channels
    assert not recording.warnings
    for fact in ("05091.dat is not in the folder", "beats are from 05091.qrsc", "rhythms are from 05091.atr"):
        assert any(fact in note for note in recording.notes)


def test_the_opened_annotator_wins_and_the_option_wins_over_that(data):
    default, opened = read_recording(data / "ltafdb/00"), read_recording(data / "ltafdb/00.qrs")
    assert (default.annotator, opened.annotator) == ("atr", "qrs")
    assert default.files == opened.files
    assert read_recording(data / "ltafdb/00.qrs", ReadOptions(annotator="atr")).beats == default.beats
    assert (default.start_time, default.start_date) == (datetime.time(9, 30), datetime.date(2003, 1, 31))
    with pytest.raises(InputError, match="no annotator xyz with beats; choose from atr, qrs"):
        read_recording(data / "ltafdb/00", ReadOptions(annotator="xyz"))


def test_ecg_extension_is_told_from_ishne_by_content(data, tmp_path):
    assert len(read_recording(data / "formats/wfdb/nsr001.ecg").beats) == 106_460
    path = write_record(tmp_path, "r 1 100\nr.dat 16\n")
    shutil.copy(data / "formats/ishne/1-300m.ecg", tmp_path / "r.ecg")
    assert read_recording(path).annotators == ()


def test_electrograms_open_without_beats_and_can_be_chosen(data):
    recording = read_recording(data / "iafdb/iaf1_afw")
    assert [channel.kind for channel in recording.channels] == [ChannelKind.ECG] * 3 + [ChannelKind.ELECTROGRAM] * 5
    assert (len(recording.beats), recording.duration_s) == (0, 154.5)
    chosen = read_recording(data / "iafdb/iaf1_afw", ReadOptions(channel=("cs34", "1")))
    assert [channel.name for channel in chosen.channels] == ["CS34", "II"]
    with pytest.raises(InputError, match="no channel 9; choose from II, V1"):
        read_recording(data / "iafdb/iaf1_afw", ReadOptions(channel=("9",)))


def test_duplicate_names_are_numbered_and_invalid_samples_are_nan(tmp_path):
    path = write_record(tmp_path, "r 2 100\n" + "r.dat 16 2 0 0 0 0 0 ECG\n" * 2, [2, 4, -32768, 6])
    first, second = read_recording(path).channels
    assert (first.name, second.name) == ("ECG 1", "ECG 2")
    np.testing.assert_array_equal(first.read_samples(0, 2), [1, np.nan])


def test_a_cut_signal_file_opens_as_far_as_it_goes_and_says_so(tmp_path):
    recording = read_recording(write_record(tmp_path, "r 1 10 50\nr.dat 16\n"))
    assert recording.duration_s == 2
    assert recording.warnings[:1] == ("r.dat is cut short: it holds 2 s of the 5 s in the header",)


def test_a_null_segment_is_a_gap(tmp_path):
    write_record(tmp_path, "r 1 10 20\nr.dat 16 1\n")
    (tmp_path / "m.hea").write_text("m/3 1 10 50\nr 20\n~ 10\nr 20\n")
    recording = read_recording(tmp_path / "m")
    assert [(span.kind, span.start_s, span.end_s) for span in recording.spans] == [(SpanKind.GAP, 2, 3)]
    np.testing.assert_array_equal(recording.channels[0].read_samples(19, 32), [19, *[np.nan] * 10, 0, 1])


def test_a_signal_file_removed_after_opening_gives_our_own_error(tmp_path):
    channel = read_recording(write_record(tmp_path, "r 1 10\nr.dat 16\n")).channels[0]
    (tmp_path / "r.dat").unlink()
    with pytest.raises(InputError, match=r"r\.dat: .* no longer be read"):
        channel.read(0, 1)


@pytest.mark.parametrize(
    ("header", "cause"),
    [
        ("# nothing\n", "no record line"),
        ("some words here\n", "must be a number"),
        ("r 2 100\nr.dat 16\n", "1 of 2 signals"),
        ("r 1 0\nr.dat 16\n", "impossible"),
        ("r 1 100\nr.dat sixteen\n", "signal 1 is damaged"),
        ("r 1 100\n../r.dat 16\n", "outside its own folder"),
        ("r 1 100\nother.dat 16\n", "no readable signals and no annotations; put a whole copy of other.dat"),
    ],
)
def test_an_unusable_header_is_refused_with_its_cause(tmp_path, header, cause):
    with pytest.raises(InputError, match=rf"^r\.hea: .*{cause}"):
        read_recording(write_record(tmp_path, header))
