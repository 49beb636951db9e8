import os
from pathlib import Path

import pytest
from hypothesis import settings

# The layer that macOS installs get; it aborts the process if a kernel is not safe on our own threads.
os.environ.setdefault("NUMBA_THREADING_LAYER", "workqueue")
os.environ.setdefault("QT_QPA_PLATFORM", "xcb" if os.environ.get("DISPLAY") else "offscreen")

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=50, database=None)
settings.load_profile("seeded")

DATA = Path(__file__).resolve().parents[2] / "shared" / "data"


@pytest.fixture(scope="session")
def data():
    """The folder of real recordings, which are read in place."""
    if not DATA.is_dir():
        pytest.skip("needs the real recordings in ../shared/data")
    return DATA


@pytest.fixture(autouse=True)
def user_folder(tmp_path_factory, monkeypatch):
    """Each test has its own settings, plugins and reviews."""
    folder = tmp_path_factory.mktemp("user")
    monkeypatch.setenv("HRVSTUDIO_DATA", str(folder))
    monkeypatch.delenv("HRVSTUDIO_PLUGINS", raising=False)
    return folder
