import pytest

from hrvstudio.gui import settings
from tests.gui.walk_files import write_recordings
from tests.gui.walker import Walker, faults_caught
from tests.gui.walks import walk_recording, walk_study


@pytest.fixture
def recordings(tmp_path):
    settings.put("export_folder", str(tmp_path))
    return write_recordings(tmp_path)


@pytest.mark.parametrize("seed", range(8))
def test_a_random_walk_raises_nothing_and_loses_nothing(user, recordings, tmp_path, seed):
    with faults_caught() as faults:
        walk_recording(Walker(user, tmp_path, recordings, seed), 220, faults)


def test_a_random_walk_of_a_study_raises_nothing(user, recordings, tmp_path):
    with faults_caught() as faults:
        walk_study(Walker(user, tmp_path, recordings, 8), 240, faults)
