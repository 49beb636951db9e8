import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import hrvstudio
from hrvstudio.errors import InputError
from hrvstudio.formats import ReadOptions
from hrvstudio.study.batch import Request, collect, run_batch
from hrvstudio.study.batch.provenance import Provenance, read_provenance

FEATURES, SETTINGS = Path("features.csv"), Path("features.settings.json")
SAMPLE = Path(__file__).parent / "samples" / "format-1.settings.json"


@pytest.fixture
def sample(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copy(SAMPLE, SETTINGS)
    FEATURES.write_text("recording,segment,start_s,end_s,lab_beats,warnings\n")


def test_the_settings_are_resolved_and_the_paths_move_with_the_folder(cohort, tmp_path, tmp_path_factory):
    options = ReadOptions(unit="ms")
    settings = {"hrv": {"max_interval_ms": "1900"}}
    run_batch(
        Request(analyses=("hrv",), settings=settings, window_s=99, correct=True, options=options), cohort, FEATURES
    )
    moved = shutil.copytree(tmp_path, tmp_path_factory.mktemp("elsewhere").resolve() / "study")
    assert read_provenance(moved / FEATURES) == Provenance(
        parameters={"hrv": hrvstudio.analyses()["hrv"].resolve({"max_interval_ms": 1900})},
        window_s=99,
        correct=True,
        options=options,
        paths={name: moved / "cohort" / f"{name}.txt" for name in "abc"},
    )


def test_a_name_that_two_inputs_share_has_no_path(cohort):
    shutil.copy("cohort/b.txt", "a.txt")
    run_batch(Request(analyses=("hrv",)), collect([Path("cohort"), Path("a.txt")]), FEATURES)
    assert list(read_provenance(FEATURES).paths) == ["b", "c"]


@pytest.mark.skipif(os.name != "posix", reason="needs a device with a path")
def test_a_device_gets_no_files_beside_it(cohort):
    Path("sink").symlink_to(os.devnull)
    run_batch(Request(analyses=("hrv",)), cohort, Path("sink"))
    assert sorted(map(str, Path().iterdir())) == ["cohort", "sink"]


def test_version_1_is_read(sample):
    assert read_provenance(FEATURES) == Provenance(
        parameters={"lab": {"gain": 2}},
        window_s=300,
        step_s=60,
        detect=True,
        options=ReadOptions(channel=("II",), rate_hz=250),
        paths={"04015": Path.cwd().parent / "cohort" / "04015.hea"},
        version="0.1.0",
    )


@pytest.mark.parametrize(
    ("header", "belongs"),
    [('\ufeff"recording";"lab_beats"', True), ("recording,segment,start_s,end_s,hrv_sdnn_ms,warnings", False)],
)
def test_the_settings_belong_only_to_the_columns_that_were_written(sample, header, belongs):
    FEATURES.write_text(header, encoding="utf-8")
    assert (read_provenance(FEATURES) is not None) == belongs
    SETTINGS.unlink()
    assert read_provenance(FEATURES) is None


@pytest.mark.parametrize(
    ("change", "reason"),
    [({"format_version": 2}, "newer"), ({"parameters": []}, "damaged"), ({"window_s": "long"}, "damaged")],
)
def test_unusable_settings_are_named(sample, change, reason):
    SETTINGS.write_text(json.dumps(json.loads(SAMPLE.read_text()) | change))
    with pytest.raises(InputError, match=f"features.settings.json.*{reason}"):
        read_provenance(FEATURES)


def test_reading_needs_no_slow_library():
    code = "import sys, hrvstudio.study.batch.provenance; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.split()
    assert not {"sklearn", "scipy.stats", "matplotlib", "dask", "numba"} & set(loaded)
