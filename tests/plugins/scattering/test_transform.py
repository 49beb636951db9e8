import numpy as np
import pytest

from hrvstudio_plugins.scattering.transform import scatter
from tests.helpers import reference_array, reference_rows
from tests.plugins.scattering.definition import full_rate


def test_meets_the_reference():
    found = scatter(reference_array("series.csv"), 10, lambda fraction: None)
    for row in reference_rows("scattering.csv"):
        j1, j2 = int(row["j1"]), int(row["j2"] or 0)
        value = found.log2_s2[j1, j2] if j2 else found.log2_s1[j1]
        assert value == pytest.approx(float(row["log2_definition"]), abs=0.02 if max(j1, j2) <= 8 else 0.07), row


@pytest.mark.parametrize(("count", "scale_count"), [(16, 1), (37, 2), (601, 6), (4096, 9), (20_000, 11)])
@pytest.mark.parametrize("kind", ["noise", "walk", "bursts", "breathing"])
def test_agrees_with_the_full_rate_definition(kind, count, scale_count):
    random = np.random.default_rng(count)
    noise = 0.02 * random.normal(size=count)
    series = (
        0.8
        + {
            "noise": noise,
            "walk": 0.1 * noise.cumsum(),
            "bursts": noise * np.exp(2 * np.sin(np.arange(count) / 90)),
            "breathing": 0.2 * noise + 0.05 * np.sin(2 * np.pi * 0.125 * np.arange(count)),
        }[kind]
    )
    found = scatter(series, scale_count, lambda fraction: None)
    s1, s2 = full_rate(series, scale_count)
    np.testing.assert_allclose(found.log2_s1, s1, atol=0.01)
    np.testing.assert_allclose(found.log2_s2, s2, atol=0.02)


def test_scaling_the_series_shifts_s1_and_leaves_s2():
    series = reference_array("series.csv")
    plain, scaled = (scatter(values, 10, lambda fraction: None) for values in (series, 4 * series + 1))
    np.testing.assert_allclose(scaled.log2_s1, plain.log2_s1 + 2, atol=1e-4)
    np.testing.assert_allclose(scaled.log2_s2, plain.log2_s2, atol=1e-4)
