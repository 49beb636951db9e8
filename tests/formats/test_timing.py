import json

import numpy as np
import pytest

from hrvstudio.formats import ReadOptions, read_recording


def gaps(recording):
    return [(pytest.approx(span.start_s), pytest.approx(span.end_s)) for span in recording.spans]


def timed_signal(folder, form, times_s):
    values, path = np.arange(len(times_s)) % 7 - 3.0, folder / f"a.{form}"
    if form == "csv":
        np.savetxt(path, np.c_[times_s, values], "%.9g", ",", header="time,ECG", comments="")
    elif form == "npy":
        np.save(path, np.c_[times_s, values])
    else:
        np.savez(path, t=times_s, ecg=values)
    return read_recording(path)


@pytest.mark.parametrize("form", ["csv", "npy", "npz"])
@pytest.mark.parametrize("rate_hz", [128, 257, 360, 512])
def test_rounded_times_give_the_whole_rate_and_say_so(tmp_path, form, rate_hz):
    recording = timed_signal(tmp_path, form, np.round(np.arange(2000) / rate_hz, 3))
    assert (recording.channels[0].rate_hz, gaps(recording)) == (rate_hz, [])
    assert any("rounded times" in note for note in recording.notes)


@pytest.mark.parametrize("form", ["csv", "npy"])
def test_a_rate_that_rounding_cannot_explain_is_kept(tmp_path, form):
    recording = timed_signal(tmp_path, form, np.round(np.arange(9000) / 129.94, 3))
    assert recording.channels[0].rate_hz == pytest.approx(129.94, abs=0.002)


@pytest.mark.parametrize("form", ["csv", "npy", "npz"])
@pytest.mark.parametrize("row", [500, 1500])
def test_a_jump_in_time_is_a_gap(tmp_path, form, row):
    recording = timed_signal(tmp_path, form, np.r_[0:row, row + 250 : 3000] / 250)
    assert (gaps(recording), recording.duration_s) == ([(row / 250, row / 250 + 1)], 12)
    (channel,) = recording.channels
    np.testing.assert_array_equal(channel.read_samples(row + 249, row + 251), [np.nan, row % 7 - 3])


def test_times_in_an_unknown_unit_still_show_their_gaps(tmp_path):
    np.savez(tmp_path / "a.npz", t=np.r_[0:500, 750:1000] * 4, ecg=np.sin(np.arange(750)))
    assert gaps(read_recording(tmp_path / "a.npz", ReadOptions(rate_hz=250))) == [(2, 3)]


def test_times_beside_an_array_of_intervals_show_their_gaps(tmp_path):
    intervals_s = np.random.default_rng(0).uniform(0.7, 0.9, 100)
    ends_s = np.cumsum(intervals_s) + 60 * (np.arange(100) >= 50)
    np.savez(tmp_path / "a.npz", rr=np.c_[ends_s, intervals_s])
    assert gaps(read_recording(tmp_path / "a.npz")) == [(ends_s[49], ends_s[49] + 60)]


@pytest.mark.parametrize(("count", "expected"), [(40, [(20, 80)]), (100, [])])
@pytest.mark.parametrize("layout", ["running clock", "stopped clock", "json"])
def test_a_suunto_pause_is_a_gap_unless_the_intervals_cover_it(tmp_path, layout, count, expected):
    resumed_s = 20 if layout == "stopped clock" else 80
    events = [(0, False, 2), (20, True, 20), (resumed_s, False, 60), (resumed_s + 20, True, 20)]
    if layout == "json":
        samples = [
            {"TimeISO8601": f"2020-01-01T10:{at // 60:02}:{at % 60:02}+01:00", "Events": [{"Pause": {"State": state}}]}
            for at, state, _ in events
        ]
        content = json.dumps({"DeviceLog": {"Samples": samples, "R-R": {"Data": [1000] * count}}})
    else:
        sample = "<Sample><Time>{0}</Time><Pause><Duration>{2}</Duration><State>{1}</State></Pause></Sample>"
        content = "<sml>" + "".join(sample.format(*event) for event in events)
        content += f"<R-R><Data>{'1000 ' * count}</Data></R-R></sml>"
    (tmp_path / "a").write_text(content)
    recording = read_recording(tmp_path / "a")
    assert (gaps(recording), recording.duration_s) == (expected, 100)
    assert "paused" in recording.notes[0]


@pytest.mark.parametrize(
    ("written", "date", "doubtful"),
    [
        ("7/26/2024 1:02:58 PM", "2024-07-26", False),
        ("26/7/2024 1:02:58 PM", "2024-07-26", False),
        ("7/6/2024 1:02:58 PM", "2024-07-06", True),
        ("07/06/2024 13:02:58", "2024-06-07", True),
    ],
)
def test_a_prucka_date_that_reads_two_ways_says_so(tmp_path, written, date, doubtful):
    (tmp_path / "a.inf").write_text(f"Data Sampling Rate = 977 points/second\nStart Time = {written}\n1  II\n")
    (tmp_path / "a.txt").write_text("0.1\n" * 9)
    recording = read_recording(tmp_path / "a.txt")
    assert (str(recording.start_date), bool(recording.notes)) == (date, doubtful)
