import gzip
import re
import struct

import numpy as np
import pytest
from fitdecode.utils import compute_crc

from hrvstudio.errors import AmbiguousInput, InputError
from hrvstudio.formats.options import ReadOptions
from hrvstudio.formats.registry import read_recording
from hrvstudio.formats.signal_text import read_signal_table

TEXTS = ["bard/bard-avnrt.txt", "labchart/no_ecg_excerpt.txt", "polar/noisy_rri.hrm", "suunto/ambit.sml"]
FIT = "formats/fit/2017_hrv.FIT"


def matrix(recording):
    return np.column_stack([channel.read_samples(0, channel.sample_count) for channel in recording.channels])


def test_a_bare_column_needs_its_rate(data):
    path = data / "formats/polar/h10_ecg_130hz.txt"
    with pytest.raises(AmbiguousInput, match="--rate"):
        read_signal_table(path, ReadOptions())
    recording = read_signal_table(path, ReadOptions(rate_hz=130, unit="uV"))
    np.testing.assert_allclose(matrix(recording)[:, 0], np.loadtxt(path) / 1000)


@pytest.mark.parametrize(("separator", "mark"), [(",", "."), (";", ","), ("\t", ","), (" ", ".")])
@pytest.mark.parametrize("per_second", [1, 1e3, 1e9])
def test_a_time_column_gives_the_rate_and_the_gaps(tmp_path, separator, mark, per_second):
    lines = [f"{k / 250 * per_second:.3f}|{k % 7}.5" for k in [*range(500), *range(750, 1000)]]
    content = "\r\n".join(["A title", "time|II", "|uV", *lines]).replace(".", mark).replace("|", separator)
    path = tmp_path / "a.csv.gz"
    path.write_bytes(gzip.compress(content.replace("\n uV", "\n- uV").encode("utf-16")))
    recording = read_signal_table(path, ReadOptions())
    assert [(channel.name, channel.rate_hz) for channel in recording.channels] == [("II", 250)]
    assert [(gap.start_s, gap.end_s) for gap in recording.spans] == [(2, 3)]
    assert matrix(recording)[750, 0] == pytest.approx(0.0015)


def test_polar_sensor_logger_ecg_goes_by_the_sensor_clock(tmp_path):
    lines = [f"2021-03-04T10:00:{k / 130:06.3f};{6 * 10**17 + k * 7692308};{k / 0.13};{k % 9}" for k in range(900)]
    path = tmp_path / "a.txt"
    path.write_text("\n".join(["Phone timestamp;sensor timestamp [ns];timestamp [ms];ecg [uV]", *lines]))
    recording = read_signal_table(path, ReadOptions())
    assert [(channel.unit, channel.rate_hz) for channel in recording.channels] == [("mV", pytest.approx(130))]
    assert str(recording.start_time) == "10:00:00"


def test_bard_is_scaled_by_its_range(data):
    path = data / "formats" / TEXTS[0]
    counts = np.loadtxt(path.read_text().partition("[Data]")[2].split(), delimiter=",")
    np.testing.assert_allclose(matrix(read_recording(path)), counts * 5 / 32768)


@pytest.mark.parametrize("name", ["prucka.txt", "prucka.inf"])
def test_prucka_opens_by_either_file(data, name):
    recording = read_recording(data / "formats/prucka" / name)
    np.testing.assert_allclose(matrix(recording), np.loadtxt(data / "formats/prucka/prucka.txt"), atol=1e-6)
    assert (recording.channels[12].kind, str(recording.start_time)) == ("electrogram", "10:02:58")


def test_labchart_blocks_are_a_gap_apart(tmp_path):
    block = "Interval=\t0.5 s\nExcelDateTime=\t{}\nChannelTitle=\tECG\nRange=\t2 {}\n0\t1\n0.5\t2\t#* go\n"
    path = tmp_path / "a.txt"
    path.write_text(block.format(45000, "mV") + block.format(45000 + 2 / 86400, "V"))
    recording = read_recording(path)
    np.testing.assert_allclose(matrix(recording)[:, 0], [1, 2, np.nan, np.nan, 1000, 2000])
    assert recording.comments == ("0.500 s: go", "2.500 s: go")


@pytest.mark.parametrize(("name", "pattern"), [(TEXTS[2], r"\[HRData\]([\s\d]*)"), (TEXTS[3], "<Data>(.*)</Data>")])
def test_intervals_are_those_in_the_text(data, name, pattern):
    path = data / "formats" / name
    expected_ms = np.array(re.search(pattern, path.read_text())[1].split(), float)
    np.testing.assert_allclose(np.diff(read_recording(path).beats.times_s) * 1000, expected_ms)


def test_suunto_json_is_read(tmp_path):
    path = tmp_path / "a.json"
    path.write_text('{"DeviceLog": {"R-R": {"Data": [800, 900]}}}')
    np.testing.assert_allclose(read_recording(path).beats.times_s, [0, 0.8, 1.7])


def test_heart_rate_alone_is_refused(data):
    with pytest.raises(InputError, match="heart rate only"):
        read_recording(data / "formats/polar/10091901.hrm")


def test_fit_opens_whole_or_as_far_as_it_goes(data, tmp_path):
    whole = read_recording(data / FIT)
    assert (len(whole.beats.times_s), list(whole.spans)) == (8175, [])
    path = tmp_path / "cut.fit"
    path.write_bytes((data / FIT).read_bytes()[:20000])
    cut = read_recording(path)
    np.testing.assert_allclose(cut.beats.times_s, whole.beats.times_s[: len(cut.beats.times_s)])
    assert "cut short" in cut.warnings[0]


@pytest.mark.parametrize("name", TEXTS)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_encoding_line_ends_and_case_do_not_matter(data, tmp_path, name, encoding):
    source, path = data / "formats" / name, tmp_path / "A.TXT"
    path.write_text(source.read_text().upper(), encoding, newline="\r\n")
    assert read_recording(path).duration_s == read_recording(source).duration_s


@pytest.mark.parametrize("name", [*TEXTS, "fit/2017_hrv.FIT", "prucka/prucka.inf", "polar/sensor_logger_rr.txt"])
def test_damage_gives_a_recording_or_an_input_error(data, tmp_path, name):
    random = np.random.default_rng(5)
    content = (data / "formats" / name).read_bytes()
    content = content[:3000] + content[-25000:] if "sml" in name else content[:5000]
    path = tmp_path / name.partition("/")[2]
    (tmp_path / "prucka.txt").write_text(("0.1 " * 28 + "\n") * 9)
    for _ in range(40):
        damaged = bytearray(content[: random.integers(1, 2 * len(content))])
        for position in random.integers(len(damaged), size=4):
            damaged[position] = random.choice([*b"09e-,\n\t\x00\xff"])
        path.write_bytes(damaged)
        try:
            recording = (read_signal_table if "logger" in name else read_recording)(path, ReadOptions())
        except InputError as error:
            assert path.stem in str(error)
        else:
            assert recording.duration_s > 0


def fit_file(path, seconds, hrv=True):
    """A record each second, each followed by one interval of 1 s."""
    body = bytes([0x40, 0, 0, 20, 0, 1, 253, 4, 0x86, 0x41, 0, 0, 78, 0, 1, 0, 4, 0x84])
    for second in seconds:
        body += struct.pack("<BI", 0, 10**9 + second) + struct.pack("<BHH", 1, 1000, 0xFFFF) * hrv
    content = struct.pack("<BBHI4s", 12, 16, 100, len(body), b".FIT") + body
    path.write_bytes(content + struct.pack("<H", compute_crc(content)))
    return path


def test_a_pause_in_a_fit_file_is_one_gap(tmp_path):
    recording = read_recording(fit_file(tmp_path / "a.fit", [*range(30), *range(90, 120)]))
    assert [gap.duration_s for gap in recording.spans] == [60]


def test_a_fit_file_without_intervals_says_how_to_get_them(tmp_path):
    with pytest.raises(InputError, match="turn on Log HRV"):
        read_recording(fit_file(tmp_path / "a.fit", range(9), hrv=False))
