import numpy as np
import pytest


@pytest.fixture
def rr_file(tmp_path):
    path = tmp_path / "recordings" / "night.txt"
    path.parent.mkdir()
    np.savetxt(path, np.random.default_rng(0).normal(800, 30, 600), fmt="%d")
    return path
