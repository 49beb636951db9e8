import numpy as np
import pytest

from hrvstudio_plugins.recurrence.eigenvalues import network_eigenvalues


@pytest.mark.parametrize("count", [2, 3, 34, 35, 300])
@pytest.mark.parametrize("density", [0, 0.005, 0.05, 0.5, 1])
def test_eigenvalues_equal_lapack_s(count, density):
    upper = np.triu(np.random.default_rng(count).random((count, count)) < density, 1)
    linked = upper | upper.T
    found = network_eigenvalues(linked, lambda fraction: None)
    np.testing.assert_allclose(found, np.linalg.eigvalsh(linked.astype(float)), rtol=0, atol=1e-10)
