import binascii
import shutil
import struct
import tracemalloc

import edfio
import h5py
import numpy as np
import pytest
import scipy.io

from hrvstudio.errors import AmbiguousInput, InputError
from hrvstudio.formats import find_recordings, read_recording
from hrvstudio.formats.biopac import BIOPAC

VALUES = np.sin(np.arange(400.0))


def patch(path, place, content):
    with path.open("r+b") as file:
        file.seek(place)
        file.write(content)
    return path


def edf_file(folder):
    edfio.Edf([edfio.EdfSignal(VALUES, 100, label="ECG", physical_dimension="mV")]).write(folder / "a.edf")
    return folder / "a.edf"


def ishne_file(data, folder):
    (folder / "a.ecg").write_bytes((data / "formats/ishne/1-300m.ecg").read_bytes()[:6522])
    return folder / "a.ecg"


def refused_without_allocating(path, cause):
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match=f"^{path.name}: .*{cause}"):
            read_recording(path)
        return tracemalloc.get_traced_memory()[1] < 2**23
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize(
    ("count", "warning"), [(-1, "no record count"), (0, "count of 0"), (2, "count of 2"), (99_999_999, "cut short")]
)
def test_edf_with_a_wrong_record_count_gives_all_its_records(tmp_path, count, warning):
    recording = read_recording(patch(edf_file(tmp_path), 236, b"%-8d" % count))
    np.testing.assert_allclose(recording.channels[0].read_samples(0, 10**4), VALUES, atol=1e-4)
    assert warning in recording.warnings[0]


def test_bdf_annotations_become_beats_and_rhythms(tmp_path):
    marks = [(0.5, None, "N"), (1.25, None, "V"), (2.5, None, "N"), (1, 2, "(AFIB"), (3, None, "Gerät geprüft")]
    annotations = [edfio.EdfAnnotation(*mark) for mark in marks]
    edfio.Bdf([edfio.BdfSignal(VALUES, 100, label="ECG")], annotations=annotations).write(tmp_path / "a.bdf")
    recording = read_recording(tmp_path / "a.bdf")
    assert (recording.format, len(recording.channels)) == ("BDF+C", 1)
    assert (recording.beats.times_s.tolist(), "".join(recording.beats.labels)) == ([0.5, 1.25, 2.5], "NVN")
    assert [(span.label, span.start_s, span.end_s) for span in recording.spans] == [("AFIB", 1, 3)]
    assert "Gerät geprüft" in recording.notes[-1]


@pytest.mark.parametrize("order", "<>")
def test_an_ishne_checksum_shows_an_edited_header(data, tmp_path, order):
    path = ishne_file(data, tmp_path)
    patch(path, 8, struct.pack(f"{order}H", binascii.crc_hqx(path.read_bytes()[10:522], 0xFFFF)))
    recording = read_recording(path)
    assert "checksum" not in str(recording.notes + recording.warnings)
    assert "checksum of a.ecg does not match" in str(read_recording(patch(path, 30, b"#")).warnings)


@pytest.mark.parametrize(
    ("header", "cause"),
    [
        ("r 1 100 99999999999999\nr.dat 16\n", "days"),
        ("r 1 50000000\nr.dat 16\n", "sampling rate"),
        ("r 1 100\nr.dat 16x999999\n", "sampling rate"),
        ("r 2000000000 100\nr.dat 16\n", "1 of 2000000000"),
        ("r 5000 100\n" + "r.dat 16\n" * 5000, "5,000 channels"),
        ("r/1 1 100\ns 99999999999999\n", "days"),
    ],
    ids=range(6),
)
def test_an_absurd_wfdb_header_is_refused_at_once(tmp_path, header, cause):
    (tmp_path / "r.dat").write_bytes(bytes(40))
    (tmp_path / "r.hea").write_text(header)
    assert refused_without_allocating(tmp_path / "r.hea", cause)


@pytest.mark.parametrize(
    ("place", "content", "cause"),
    [
        (252, b"9999", "9,999 channels"),
        (252, b"-1  ", "channels"),
        (244, b"1e-9    ", "sampling rate"),
        (244, b"9999999 ", "days"),
        (472, b"99999999", "no whole data record"),
    ],
)
def test_an_absurd_edf_header_is_refused_at_once(tmp_path, place, content, cause):
    assert refused_without_allocating(patch(edf_file(tmp_path), place, content), cause)


@pytest.mark.parametrize(
    ("place", "content", "cause"),
    [(156, b"\xff\x7f", "damaged"), (22, b"\xff" * 4, "damaged"), (272, bytes(2), "rate")],
)
def test_an_absurd_ishne_header_is_refused_at_once(data, tmp_path, place, content, cause):
    assert refused_without_allocating(patch(ishne_file(data, tmp_path), place, content), cause)


@pytest.mark.parametrize("header", ["r 1 100\n{}.dat 16\n", "r/1 1 100 20\n{} 20\n"])
@pytest.mark.parametrize("name", ["../s", "..\\s", "{}/s", "C:s"])
def test_a_header_cannot_name_a_file_outside_its_folder(tmp_path, header, name):
    (tmp_path / "s.dat").write_bytes(bytes(40))
    (tmp_path / "s.hea").write_text("s 1 100 20\ns.dat 16\n")
    (tmp_path / "inner").mkdir()
    (tmp_path / "inner/r.hea").write_text(header.format(name.format(tmp_path)))
    with pytest.raises(InputError, match="outside its own folder"):
        read_recording(tmp_path / "inner/r.hea")


def test_a_linked_folder_gives_the_recordings_of_its_target(data, tmp_path):
    try:
        (tmp_path / "link").symlink_to(data / "formats/wfdb/multi_segment", target_is_directory=True)
    except OSError:
        pytest.skip("needs the right to make symbolic links")
    assert find_recordings(tmp_path / "link") == [tmp_path / "link/041s.hea"]
    linked, direct = read_recording(tmp_path / "link/041s"), read_recording(data / "formats/wfdb/multi_segment/041s")
    assert (linked.duration_s, len(linked.files)) == (16, 5)
    np.testing.assert_array_equal(linked.channels[0].read(7, 9), direct.channels[0].read(7, 9))


def test_annotations_with_no_header_ask_for_the_rate(data, tmp_path):
    with pytest.raises(AmbiguousInput) as raised:
        read_recording(shutil.copyfile(data / "mitdb/100.atr", tmp_path / "100.atr"))
    assert raised.value.option == "rate_hz"


def test_biopac_is_told_by_content_and_leaves_version_4_mat_files(data, tmp_path):
    assert BIOPAC.claims(shutil.copyfile(data / "formats/biopac/physio-5.0.1-c.acq", tmp_path / "a"))
    for shape in [(1, 1), (1, 200), (200, 1), (1, 5000)]:
        scipy.io.savemat(tmp_path / "a.mat", {"x": np.ones(shape)}, format="4")
        assert not BIOPAC.claims(tmp_path / "a.mat")


@pytest.mark.parametrize("in_cells", [True, False])
def test_names_and_units_of_a_version_7_3_file_are_used(tmp_path, in_cells):
    def add(name, values, matlab_class):
        file[name] = values
        file[name].attrs["MATLAB_class"] = np.bytes_(matlab_class)
        return file[name].ref

    def characters(*rows):
        return np.array([[*map(ord, row)] for row in rows], np.uint16).T

    with h5py.File(tmp_path / "a.mat", "w", userblock_size=512) as file:
        add("signal", [VALUES, -VALUES], "double")
        add("fs", [[100.0]], "double")
        add("units", characters("µV"), "char")
        if in_cells:
            cells = [[add(f"#refs#/{name}", characters(name), "char")] for name in ("II", "CS12")]
            add("labels", np.array(cells, h5py.ref_dtype), "cell")
        else:
            add("labels", characters("II  ", "CS12"), "char")
    channels = read_recording(patch(tmp_path / "a.mat", 0, b"MATLAB 7.3")).channels
    assert [(channel.name, channel.kind) for channel in channels] == [("II", "ecg"), ("CS12", "electrogram")]
    np.testing.assert_allclose(channels[1].read_samples(0, 400), -VALUES / 1000)
