import gzip
from contextlib import suppress

import numpy as np
import pytest

from hrvstudio.errors import InputError
from hrvstudio.formats import ReadOptions, read_recording
from hrvstudio.model import Snapshot

INTERVALS_S = [0.8, 0.85, 0.79, 1.02, 0.9]


@pytest.fixture
def read(tmp_path):
    def read_text(content, name="night.txt", **options):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return read_recording(tmp_path / name, ReadOptions(**options))

    return read_text


def intervals(recording):
    return Snapshot.from_recording(recording).whole().intervals()


def lines(values):
    return "".join(f"{value}\n" for value in values)


@pytest.mark.parametrize(
    "content",
    [
        "800\n850\n790\n1020\n900",
        "0.8\r\n0.85\r\n\r\n0.79\r\n1.02\r\n0.9\r\n",
        "0,8\r0,85\r0,79\r1,02\r0,9\r",
        "# a comment\nRR interval (ms)\n800\n850\n790\n1020\n900\n",
        "RR\n800\n850\n790\n1020\n900\n".encode("utf-16"),
        "\ufeff800\n850\n790\n1020\n900\n",
        "Müller\n800\n850\n790\n1020\n900\n".encode("latin-1"),
        "0.8 800\n1.65 850\n2.44 790\n3.46 1020\n4.36 900\n",
        "0,800\n800,850\n1650,790\n2440,1020\n3460,900\n",
        "1,800\n2,850\n3,790\n4,1020\n5,900\n",
        "Zeit;RR\n0,8;0,8\n1,65;0,85\n2,44;0,79\n3,46;1,02\n4,36;0,9\n",
        "time (s) rr (s)\n0.8 0.8\n1.65 0.85\n2.44 0.79\n3.46 1.02\n4.36 0.9\n",
        '"hr","rr_ms"\n"75","800"\n"71","850"\n"76","790"\n"59","1020"\n"67","900"\n',
        "rr,event\n800\n850,stands up\n790\n1020\n900\n",
        gzip.compress(b"800\n850\n790\n1020\n900\n"),
    ],
)
def test_every_form_of_a_list_gives_the_same_beats(read, content):
    recording = read(content)
    np.testing.assert_allclose(recording.beats.times_s, np.cumsum([0, *INTERVALS_S]), atol=1e-12)
    assert (recording.name, recording.warnings, len(recording.spans)) == ("night", (), 0)


@pytest.mark.parametrize(
    ("name", "column", "per_second"),
    [
        ("chf_vs_normal/chf201_rr_secs.txt.gz", 0, 1),
        ("formats/rr_text/elite_hrv.txt", 0, 1000),
        ("formats/rr_text/example.ibi", 0, 1),
        ("formats/rr_text/000.txt", 0, 1000),
        ("formats/rr_text/rest_rri.txt", 0, 1000),
        ("formats/rr_text/103.ibi", 1, 1),
        ("formats/rr_text/empatica_IBI.csv", 1, 1),
        ("formats/rr_text/hrv_logger.csv", 1, 1000),
    ],
)
def test_real_files_give_the_intervals_in_their_text(data, name, column, per_second):
    expected = np.loadtxt(data / name, delimiter=",", usecols=column, skiprows=int(name.endswith("csv"))) / per_second
    recording = read_recording(data / name)
    np.testing.assert_allclose(intervals(recording).values_s, expected, atol=2e-9)
    assert recording.name == name.rpartition("/")[2].partition(".")[0]


def test_gaps_in_a_time_column_stay_gaps(data):
    path = data / "formats/rr_text/empatica_IBI.csv"
    expected_s = np.loadtxt(path, delimiter=",", usecols=0, skiprows=1)
    np.testing.assert_allclose(intervals(read_recording(path)).times_s, expected_s, atol=1e-3)


def test_one_mistyped_time_makes_no_gap(read):
    times_s = np.arange(1, 101) * 0.8
    times_s[50] = 4000
    recording = read(lines(f"{time_s:.1f},0.8" for time_s in times_s))
    assert recording.duration_s == pytest.approx(80)
    assert "fails to advance in 1 row" in recording.warnings[0]


@pytest.mark.parametrize(("value", "unit"), [(350, "ms"), (190, "ms"), (0.19, "s"), (1500, "ms")])
def test_fetal_rat_and_slow_intervals_are_read_as_they_are_and_the_unit_is_stated(read, value, unit):
    recording = read(lines([value] * 300))
    assert set(intervals(recording).values_s) == {value / 1000 if unit == "ms" else value}
    assert f"read in {unit}," in recording.notes[0]


def test_long_first_intervals_are_kept(read):
    assert intervals(read(lines([10000, 10000, 800, 810, 790]))).values_s.tolist() == [10, 10, 0.8, 0.81, 0.79]


def test_unit_and_column_override(read):
    assert intervals(read("100\n98\n101\n", unit="ms")).values_s.tolist() == [0.1, 0.098, 0.101]
    assert "check the unit" in read("800\n790\n", unit="s").warnings[0]
    for column in ("IBI", "2"):
        assert intervals(read("rr,ibi\n800,700\n790,690\n", column=column)).values_s.tolist() == [0.7, 0.69]


@pytest.mark.parametrize("bad", ["0", "-800", "NaN", "inf", "8o0", "signal lost here", "800 810"])
@pytest.mark.parametrize("before", [3, 300])
def test_an_unusable_value_is_reported_and_breaks_the_series(read, bad, before):
    recording = read(lines([800] * before + [bad] + [1000] * 3))
    assert f"on line {before + 1}" in recording.warnings[0]
    series = intervals(recording)
    assert [series.values_s[run].tolist() for run in series.runs()] == [[0.8] * before, [1.0] * 3]


def test_values_in_another_unit_are_pointed_out(read):
    assert "mixed units" in read("800\n1.01\n790\n805\n").warnings[0]


@pytest.mark.parametrize(
    ("content", "options", "cause"),
    [
        ("\n \n", {}, "no table of numbers"),
        ("Dear colleague,\nhere are the data.\n", {}, "no table of numbers"),
        ("0\n0\n0\n", {}, "no value is above zero"),
        ("72\n75\n71\n", {}, "no usual interval.*--unit"),
        ("HR (bpm)\n162\n165\n161\n", {}, "does not hold intervals"),
        ("RR (s)\n800\n790\n", {}, "no usual interval in s"),
        ("rr,ibi\n800,700\n790,690\n", {}, r"\(rr, ibi\); choose one with --column"),
        ("0.000,0.5\n0.004,0.6\n0.008,0.4\n", {}, "does not advance by"),
        ("800\n", {"column": "rr"}, "no column rr"),
        ("800\n", {"unit": "min"}, "cannot be in min"),
        (gzip.compress(b"800\n" * 99)[:11], {}, "gzip archive is damaged"),
    ],
)
def test_what_is_not_certainly_intervals_is_refused(read, content, options, cause):
    with pytest.raises(InputError, match=rf"^night\.txt: .*{cause}"):
        read(content, **options)


def test_a_bare_ecg_is_not_taken_for_intervals(data, read):
    with pytest.raises(InputError, match="--rate"):
        read_recording(data / "formats/polar/h10_ecg_130hz.txt")
    converter_counts = read_recording(data / "mitdb/100").channels[0].read(0, 30)[1] * 200 + 1024
    with pytest.raises(InputError, match="--rate"):
        read(lines(converter_counts.round()))


def test_corrupted_text_gives_a_recording_or_our_own_error(read):
    generator, opened = np.random.default_rng(0), 0
    for clean in (
        b"RR\n800\n850\n790\n1020\n900\n",
        b"t,rr\n0.8,0.8\n1.65,0.85\n2.44,0.79\n3.46,1.02\n4.36,0.9\n",
    ) * 200:
        damaged = np.frombuffer(clean, np.uint8)[: generator.integers(1, len(clean) + 1)].copy()
        damaged[generator.integers(len(damaged), size=2)] = generator.choice(list(b'09e-.,;:" \t\n#x\xff'), 2)
        with suppress(InputError):
            assert len(read(damaged.tobytes()).beats) >= 2
            opened += 1
    assert opened > 50
