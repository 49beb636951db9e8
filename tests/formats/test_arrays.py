import h5py
import numpy as np
import pytest
import scipy.io

from hrvstudio.errors import AmbiguousInput, InputError
from hrvstudio.formats import ReadOptions, find_recordings, read_recording
from hrvstudio.model import ChannelKind

VALUES = np.random.default_rng(0).normal(size=(200, 3))
FORMS = ["4", "5", "packed", "7.3", "npz", "npy"]


def save(path, form, values=VALUES):
    with path.open("wb") as file:
        if form == "npy":
            np.save(file, values)
        elif form == "npz":
            np.savez_compressed(file, x=values, fs=250)
        elif form == "4":
            scipy.io.savemat(file, {"fs": 250.0, "x": values}, format="4")
        elif form != "7.3":
            scipy.io.savemat(file, {"s": {"fs": 250, "x": values}}, do_compression=form == "packed")
    if form == "7.3":
        with h5py.File(path, "w", userblock_size=512) as file:
            file["s/x"], file["s/fs"] = values.T, [[250.0]]
        path.write_bytes(b"MATLAB 7.3" + path.read_bytes()[10:])
    return path


def samples(recording):
    return np.column_stack([channel.read_samples(0, 10**5) for channel in recording.channels])


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("values", [VALUES, VALUES.T])
def test_a_matrix_is_read_either_way_round(tmp_path, form, values):
    recording = read_recording(save(tmp_path / "a", form, values), ReadOptions(rate_hz=250 if form == "npy" else None))
    assert recording.duration_s == 0.8
    assert np.array_equal(samples(recording), VALUES)


def test_a_large_hdf5_matrix_is_read_from_disk_and_links_are_not_followed(tmp_path, monkeypatch):
    monkeypatch.setattr("hrvstudio.formats.arrays.hdf5._MOST_EAGER_BYTES", 100)
    with h5py.File(save(tmp_path / "a", "7.3"), "r+") as file:
        file["ecg"] = h5py.ExternalLink(str(save(tmp_path / "b", "7.3")), "s/x")
    recording = read_recording(tmp_path / "a")
    assert np.array_equal(samples(recording), VALUES)
    assert "not followed" in recording.warnings[0]


@pytest.mark.parametrize("name", ["Run0066-cs.mat", "Run0137.mat"])
def test_mapping_arrays_match_scipy(data, name):
    path = data / "formats/epicardial" / name
    recording = read_recording(path, ReadOptions(rate_hz=1000))
    assert np.array_equal(samples(recording).T, scipy.io.loadmat(path, simplify_cells=True)["ts"]["potvals"])
    assert {channel.kind for channel in recording.channels} == {ChannelKind.ELECTROGRAM}


def test_stored_names_and_rate_are_used(data):
    path = data / "formats/mat/TestAFdata.mat"
    recording = read_recording(path)
    assert [(channel.name, channel.rate_hz) for channel in recording.channels] == [("ECG 1", 128), ("ECG 2", 128)]
    assert np.array_equal(samples(recording), scipy.io.loadmat(path)["signal"])


def test_doubts_name_the_option_that_settles_them(tmp_path):
    np.savez(path := tmp_path / "a.npz", before=VALUES, after=VALUES)
    with pytest.raises(AmbiguousInput, match="--column"):
        read_recording(path)
    with pytest.raises(AmbiguousInput, match="--rate"):
        read_recording(path, ReadOptions(column="after"))


def test_intervals_and_beat_times_become_beats(tmp_path):
    intervals_s = 0.8 + 0.05 * VALUES[:, 0]
    for variables in ({"RR": intervals_s * 1000}, {"x": intervals_s}, {"x": np.cumsum([1, *intervals_s])}):
        scipy.io.savemat(tmp_path / "a.mat", variables)
        assert np.diff(read_recording(tmp_path / "a.mat").beats.times_s) == pytest.approx(intervals_s)


def test_pickles_are_refused(tmp_path):
    with pytest.raises(InputError, match="pickled"):
        read_recording(save(tmp_path / "a", "npy", np.array([{}])))


@pytest.mark.parametrize("form", FORMS)
def test_damage_gives_a_result_or_our_error(tmp_path, form):
    whole, random, refused = save(tmp_path / "a", form).read_bytes(), np.random.default_rng(1), 0
    for trial in range(120):
        content = bytearray(whole[: random.integers(1, len(whole))] if trial % 4 == 0 else whole)
        for place in random.integers(0, min(len(content), 400 if trial % 2 else 10**6), 3):
            content[place] = random.integers(256)
        (path := tmp_path / str(trial)).write_bytes(content)
        try:
            for channel in read_recording(path, ReadOptions(rate_hz=250)).channels:
                assert len(channel.read_samples(0, 10**5)) == channel.sample_count
        except InputError:
            refused += 1
    assert refused


def test_an_unnamed_ecg_is_told_from_other_signals(data, tmp_path):
    ecg = read_recording(data / "mitdb/100").channels[0].read_samples(0, 21600)
    noise = np.random.default_rng(0).normal(size=len(ecg))
    path = save(tmp_path / "a", "npy", np.c_[noise, ecg, 0 * ecg, np.sin(np.arange(len(ecg)) / 50)])
    assert [c.kind for c in read_recording(path, ReadOptions(rate_hz=360)).channels] == [
        "other",
        "ecg",
        "other",
        "other",
    ]
    assert read_recording(path, ReadOptions(rate_hz=360, channel=("1",))).channels[0].kind == "ecg"


def test_signals_with_no_ecg_say_so(tmp_path):
    assert "no ECG" in read_recording(save(tmp_path / "a", "5")).warnings[0]


def test_a_recording_in_a_foreign_format_is_listed(tmp_path):
    (tmp_path / "a.scp").write_bytes(bytes(range(256)))
    assert find_recordings(tmp_path) == [tmp_path / "a.scp"]


@pytest.mark.parametrize(
    ("name", "picked"),
    [("edf/eeg_with_ecg.edf", ["ECG ECG"]), ("edf/short_psg.bdf", []), ("labchart/no_ecg_excerpt.txt", [])],
)
def test_only_the_ecg_of_a_real_recording_is_picked(data, name, picked):
    recording = read_recording(data / "formats" / name)
    assert [channel.name for channel in recording.channels if channel.kind is not ChannelKind.OTHER] == picked
    assert any("no ECG" in warning for warning in recording.warnings) == (not picked)
