import shutil
from contextlib import suppress

import bioread
import edfio
import numpy as np
import pytest
import wfdb

from hrvstudio.errors import InputError
from hrvstudio.formats import find_recordings, read_recording

TO_MV = {"uV": 1e-3, "V": 1e3, "Volts": 1e3}


def whole(channel):
    return channel.read_samples(0, channel.sample_count)


def same(channel, expected, unit="mV"):
    expected = expected * TO_MV.get(unit, 1)
    np.testing.assert_allclose(whole(channel), expected, rtol=1e-9, atol=1e-9)
    np.testing.assert_allclose(channel.read_samples(7, 101), expected[7:101], rtol=1e-9, atol=1e-9)


@pytest.mark.parametrize("name", ["cortrium_c3.edf", "eeg_with_ecg.edf", "short_psg.bdf"])
def test_edf_values_are_those_of_edfio(data, name):
    path = data / "formats/edf" / name
    signals = (edfio.read_bdf if name.endswith("bdf") else edfio.read_edf)(path).signals
    for channel, signal in zip(read_recording(path).channels, signals, strict=True):
        assert channel.rate_hz == pytest.approx(signal.sampling_frequency)
        same(channel, signal.data, signal.physical_dimension)


def test_edf_with_a_gap_a_micro_sign_and_a_cut_opens_and_says_so(tmp_path):
    path, values = tmp_path / "a.edf", np.arange(400.0)
    edfio.Edf([edfio.EdfSignal(values, 100, label="ECG", physical_dimension="uV")], annotations=[]).write(path)
    content = path.read_bytes().replace(b"EDF+C", b"EDF+D").replace(b"uV", b"\xb5V")
    path.write_bytes(content.replace(b"+2\x14\x14", b"+7\x14\x14").replace(b"+3\x14\x14", b"+8\x14\x14")[:-9])
    recording = read_recording(path)
    assert [(span.kind, span.start_s, span.end_s) for span in recording.spans] == [("gap", 2, 7)]
    expected = np.r_[values[:200], np.full(500, np.nan), values[200:300]] / 1000
    np.testing.assert_allclose(whole(recording.channels[0]), expected, atol=1e-5)
    assert "cut short" in recording.warnings[0]


def test_exported_edf_annotations_read_back(data, tmp_path):
    from types import SimpleNamespace

    from hrvstudio.export.annotations.edf import write_edf

    source = read_recording(data / "mitdb/207.hea")
    write_edf(SimpleNamespace(recording=source, beats=source.beats, spans=source.spans), tmp_path / "a.edf")
    read = read_recording(tmp_path / "a.edf")
    assert read.beats.labels.tolist() == source.beats.labels.tolist()
    np.testing.assert_allclose(read.beats.times_s, source.beats.times_s, atol=1e-6)
    for one, other in zip(read.spans, source.spans, strict=True):
        assert (one.kind, one.label) == (other.kind, other.label)
        assert (one.start_s, one.end_s) == pytest.approx((other.start_s, other.end_s), abs=1e-6)


@pytest.mark.parametrize("extension", ["ecg", "ann"])
def test_ishne_opens_from_either_file(data, extension):
    folder = data / "formats/ishne"
    recording = read_recording(folder / f"1-300m.{extension}")
    stored = np.fromfile(folder / "1-300m.ecg", "<i2", offset=522).reshape(-1, 3)
    for channel, column in zip(recording.channels, stored.T, strict=True):
        same(channel, column * 0.004878)
    assert (len(recording.beats), recording.beats.times_s[-1]) == (1227, 299956 / 200)
    assert "cut short" in recording.warnings[0]
    assert find_recordings(folder) == [folder / "1-300m.ecg"]


def test_biopac_values_are_those_of_bioread_and_a_cut_file_opens(data, tmp_path):
    path = data / "formats/biopac/physio-5.0.1-c.acq"
    for channel, expected in zip(read_recording(path).channels, bioread.read(str(path)).channels, strict=True):
        same(channel, expected.data, expected.units)
    (tmp_path / "a.acq").write_bytes(path.read_bytes()[:300_000])
    assert "cut short" in read_recording(tmp_path / "a.acq").warnings[0]


@pytest.mark.parametrize(
    "name", ["03700181", "100-no-len", "310derive", "a103l", "flacformats", "mixedsignals", "s0010_re", "v102s"]
)
def test_wfdb_samples_are_those_of_the_library(data, name):
    path = data / "formats/wfdb" / name
    record = wfdb.rdrecord(str(path), smooth_frames=False)
    for channel, values, unit in zip(read_recording(path).channels, record.e_p_signal, record.units, strict=True):
        same(channel, values, unit)


@pytest.mark.parametrize("storage", [8, 16, 24, 32, 61, 80, 160, 212, 310, 311])
def test_wfdb_formats_with_a_byte_offset_are_those_of_the_library(tmp_path, storage):
    content = np.random.default_rng(storage).integers(0, 256, 2412, dtype=np.uint8)
    content[3::4] &= 63 if storage == 311 else 255
    content.tofile(tmp_path / "a.dat")
    (tmp_path / "a.hea").write_text("a 2 250 300\r\n" + f"a.dat {storage}+12 100(3)/mV 12 0 5 0 0 II\r\n" * 2)
    expected = wfdb.rdrecord(str(tmp_path / "a")).p_signal
    if storage != 8:
        (tmp_path / "a.dat").rename(tmp_path / "a.DAT")
        (tmp_path / "a.hea").rename(tmp_path / "a.HEA")
    (path,) = find_recordings(tmp_path)
    for channel, values in zip(read_recording(path).channels, expected.T, strict=True):
        same(channel, values)


@pytest.mark.parametrize(
    "pattern", ["edf/short_psg.bdf", "edf/eeg*", "ishne/*", "biopac/*", "wfdb/310derive.*", "wfdb/flacformats.*"]
)
def test_cut_and_corrupted_files_give_a_result_or_our_error(data, tmp_path, pattern):
    random, sources, opened = np.random.default_rng(5), sorted((data / "formats").glob(pattern)), 0
    for trial in range(40):
        for source in sources:
            shutil.copyfile(source, tmp_path / source.name)
        path = tmp_path / sources[trial // 2 % len(sources)].name
        content = np.fromfile(path, np.uint8)
        if trial % 2:
            content = content[: int(len(content) ** random.random())]
        else:
            content[(len(content) ** random.random(4)).astype(int) - 1] = random.integers(0, 256, 4)
        content.tofile(path)
        with suppress(InputError):
            for channel in read_recording(path).channels:
                assert len(channel.read_samples(0, 5000)) == min(channel.sample_count, 5000)
            opened += 1
    assert opened


def test_wfdb_skew_and_variable_layout_are_those_of_the_library(tmp_path):
    np.arange(400, dtype="<i2").tofile(tmp_path / "s.dat")
    line = "{} 100/mV 16 0 0 0 0 {}\n".format
    headers = {
        "skew": "skew 2 250 200\n" + line("s.dat 16", "I") + line("s.dat 16:3", "II"),
        "all": "all/4 2 250 450\nlayout 0\none 200\n~ 50\ntwo 200\n",
        "layout": "layout 2 250 0\n" + line("~ 0", "I") + line("~ 0", "II"),
        "one": "one 1 250 200\n" + line("s.dat 16", "I"),
        "two": "two 2 250 200\n" + line("s.dat 16", "II") + line("s.dat 16", "I"),
    }
    for name, content in headers.items():
        (tmp_path / f"{name}.hea").write_text(content)
    for name in ("skew", "all"):
        expected = wfdb.rdrecord(str(tmp_path / name)).p_signal.T
        for channel, values in zip(read_recording(tmp_path / name).channels, expected, strict=True):
            same(channel, values)


def test_a_flac_file_cut_short_opens_as_far_as_it_goes(data, tmp_path):
    folder = data / "formats/wfdb"
    shutil.copyfile(folder / "mixedsignals.hea", tmp_path / "mixedsignals.hea")
    (tmp_path / "mixedsignals_e.dat").write_bytes((folder / "mixedsignals_e.dat").read_bytes()[:40_000])
    cut = read_recording(tmp_path / "mixedsignals")
    assert "cut short" in cut.warnings[0]
    same(cut.channels[0], whole(read_recording(folder / "mixedsignals").channels[0])[: cut.channels[0].sample_count])


@pytest.mark.parametrize("kept_bytes", [None, 400_000])
def test_an_uncompressed_biopac_file_gives_the_samples_interleaved_in_it(data, tmp_path, kept_bytes):
    path = data / "formats/biopac/physio-5.0.1-c.acq"
    reader, content = bioread.reader.Reader.read(str(path)), bytearray(path.read_bytes())
    flag = type(reader.graph_header._struct).bCompressed.offset
    content[flag : flag + 4] = bytes(4)
    channels, order = reader.datafile.channels, reader.byte_order_char
    stored = [one.raw_data.astype(one.dtype.newbyteorder(order)) for one in channels]
    samples = b"".join(
        values[tick // one.frequency_divider :][:1].tobytes()
        for tick in range(channels[0].point_count)
        for one, values in zip(channels, stored, strict=True)
        if not tick % one.frequency_divider
    )
    start = reader.data_start_offset
    (tmp_path / "a.acq").write_bytes((content[:start] + samples + content[start:])[:kept_bytes])
    recording = read_recording(tmp_path / "a.acq")
    assert any("cut short" in warning for warning in recording.warnings) == bool(kept_bytes)
    np.testing.assert_allclose(recording.channels[1].read_samples(0, 10_000), channels[1].data[:10_000])
