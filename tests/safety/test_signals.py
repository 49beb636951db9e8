"""Signals are read as they are needed, from files that may since have gone or changed."""

import os

import edfio
import numpy as np
import pytest
import wfdb

from hrvstudio.errors import InputError
from hrvstudio.formats import ReadOptions, read_recording, simulate_holter
from hrvstudio.review import edits, open_review
from tests.safety import children


@pytest.fixture(scope="module")
def ecg():
    return simulate_holter().channels[0].read(0, 600)[1]


def write(form, folder, ecg):
    """The file that holds the samples."""
    if form == "npy":
        np.save(folder / "ecg.npy", ecg)
    elif form == "edf":
        edfio.Edf([edfio.EdfSignal(ecg, 250, label="ECG", physical_dimension="mV")]).write(folder / "ecg.edf")
    else:
        wfdb.wrsamp("ecg", 250, ["mV"], ["II"], p_signal=ecg[:, None], fmt=["16"], write_dir=str(folder))
    return folder / f"ecg.{form}"


@pytest.mark.parametrize("form", ["dat", "edf", "npy"])
@pytest.mark.parametrize(("event", "words"), [("deleted", "moved or deleted"), ("cut", "changed"), ("new", "changed")])
def test_a_signal_is_never_read_from_a_file_that_is_not_the_one_opened(tmp_path, ecg, form, event, words):
    path = write(form, tmp_path, ecg)
    os.utime(path, (1e9, 1e9))
    (channel,) = open_review(path, ReadOptions(rate_hz=250)).recording.channels
    assert channel.read(500, 510)[1] == pytest.approx(ecg[125_000:127_500], abs=1e-3)
    if event == "deleted":
        path.unlink()
    elif event == "cut":
        os.truncate(path, 1001)
    else:
        write(form, tmp_path, ecg[::-1].copy())
    with pytest.raises(InputError, match=rf"ecg\.\w+ .*{words}"):
        channel.read(500, 510)


def test_a_numpy_file_that_is_cut_short_does_not_end_the_process(tmp_path, ecg):
    code = """
        import os, pathlib, sys
        from hrvstudio.formats import ReadOptions, read_recording
        (channel,) = read_recording(pathlib.Path(sys.argv[1]), ReadOptions(rate_hz=250)).channels
        os.truncate(sys.argv[1], 200)
        channel.read(500, 510)
    """
    status, _, err = children.run(code, write("npy", tmp_path, ecg))
    assert status == 1 and "InputError: ecg.npy: the file was cut short while open" in err


@pytest.mark.parametrize("layout", ["rows", "columns", "fortran", "fields", "padded"])
def test_a_large_numpy_file_reads_as_numpy_reads_it(tmp_path, ecg, layout):
    both = np.tile(np.column_stack([ecg, -2 * ecg]), (2, 1)).astype(">f8")
    fields = np.zeros(len(both), [("flag", "u1"), ("ecg", "f8", 2)])
    fields["ecg"] = both
    layouts = {"rows": both, "columns": both.T.copy(), "fortran": both.T, "fields": fields, "padded": both[None]}
    np.save(tmp_path / "a.npy", layouts[layout])
    channels = read_recording(tmp_path / "a.npy", ReadOptions(rate_hz=250)).channels
    assert np.array_equal(np.column_stack([each.read_samples(7, len(both)) for each in channels]), both[7:])


def test_another_signal_under_the_same_beats_is_pointed_out(tmp_path, ecg):
    path = write("dat", tmp_path, ecg)
    wfdb.wrann("ecg", "atr", np.arange(1, 50) * 200, ["N"] * 49, write_dir=str(tmp_path))
    review = open_review(path)
    review.apply(edits.delete_beats(review.snapshot, [0.8]))
    assert not open_review(path).notices
    write("dat", tmp_path, ecg[::-1].copy())
    assert "have changed since they were reviewed" in open_review(path).notices[0]
