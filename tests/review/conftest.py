import pytest


@pytest.fixture
def rr_file(tmp_path):
    folder = tmp_path / "recordings"
    folder.mkdir()
    (folder / "night.txt").write_text("800\n810\n790\n805\n" * 10)
    return folder / "night.txt"
