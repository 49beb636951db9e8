import subprocess
import sys

import pytest

from hrvstudio.errors import InputError
from hrvstudio.formats import find_recordings, read_recording


@pytest.mark.parametrize(
    ("folder", "count"),
    [
        ("mitdb", 48),
        ("afdb", 25),
        ("chf_vs_normal", 83),
        ("afpdb_last2min", 100),
        ("formats/rr_text", 7),
        ("formats/wfdb", 10),
        ("formats/wfdb/multi_segment", 1),
    ],
)
def test_a_folder_lists_each_recording_once(data, folder, count):
    paths = find_recordings(data / folder)
    assert len(paths) == count
    assert paths == sorted(paths)


def test_side_files_are_passed_over_but_damaged_recordings_are_listed(tmp_path):
    for name in ("b.txt", "b.txt.hrvreview", "b.hrvreview-wal", ".hidden.txt", "RECORDS", "LICENSE.txt", "SHA256SUMS"):
        (tmp_path / name).write_text("800\n810\n")
    (tmp_path / "empty.txt").touch()
    (tmp_path / "broken.hea").write_text("?")
    (tmp_path / "notes.txt").write_text("Recorded at home.\nThe strap was loose.\n")
    (tmp_path / "features.csv").write_text("recording,hrv_mean_nn_ms\nb,805\n")
    (tmp_path / "results").mkdir()
    assert [path.name for path in find_recordings(tmp_path)] == ["b.txt", "broken.hea", "empty.txt"]


@pytest.mark.parametrize(
    ("content", "cause"), [(None, "no such file"), (b"", "is empty"), (bytes(range(256)), "in no format")]
)
def test_an_unreadable_file_gets_one_sentence(tmp_path, content, cause):
    if content is not None:
        (tmp_path / "x.txt").write_bytes(content)
    with pytest.raises(InputError, match=rf"x\.txt: [^\n]*{cause}[^\n]*; [^\n]+$"):
        read_recording(tmp_path / "x.txt")


def test_a_folder_is_no_file_and_a_missing_folder_is_reported(tmp_path):
    with pytest.raises(InputError, match="is a folder"):
        read_recording(tmp_path)
    with pytest.raises(InputError, match="folder cannot be read"):
        find_recordings(tmp_path / "gone")


def test_reading_common_formats_imports_nothing_heavy(data):
    script = (
        "import sys, pathlib, hrvstudio.formats as formats\n"
        "formats.read_recording(pathlib.Path(sys.argv[1])).channels[0].read(0, 10)\n"
        "formats.simulate_holter(duration_s=60)\n"
        "print(sorted({'wfdb', 'scipy', 'numba', 'pandas'} & set(sys.modules)))"
    )
    assert subprocess.check_output([sys.executable, "-c", script, data / "mitdb/100"], text=True).strip() == "[]"
