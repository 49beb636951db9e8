import numpy as np
import pytest

from hrvstudio.analysis.figures import Axis, Band, Bars, Figure, HeatMap, Line, Points


@pytest.fixture
def every_figure():
    return make_every_figure()


def make_every_figure():
    """Every layer and every option of the figure contract."""
    random = np.random.default_rng(0)
    x = np.linspace(0, 1800, 400)
    y = np.where((x > 600) & (x < 700), np.nan, np.sin(x / 100))
    scales = np.geomspace(0.001, 300, 12)
    cloud = random.normal(800, 60, 3001)
    triangle = np.where(np.tri(8, dtype=bool), random.normal(size=(8, 8)), np.nan)
    diagonal = Line([600, 1000], [600, 1000], "identity", guide=True, dashed=True)
    time, plain = Axis("Time", time=True), Axis("Size", "ms²")
    return [
        Figure(
            "Trend", time, plain, [Band(x, y - 1, y + 1, "spread"), Line(x, y, "mean", color=0)], caption="Up is more."
        ),
        Figure(
            "Scaling", Axis("Scale", "s", log=True), Axis("Power", log=True), [Line(scales, scales**2, markers=True)]
        ),
        Figure(
            "Cloud",
            Axis("Now", "ms"),
            Axis("Next", "ms"),
            [Points(cloud[:-1], cloud[1:], "pairs"), diagonal],
            square=True,
        ),
        Figure(
            "Counts",
            Axis("Kind", ticks=[(0, "first"), (1, "second")]),
            Axis("Count", limits=(0, 9)),
            [Bars([0, 1], [3, 7])],
        ),
        Figure("Map", plain, plain, [HeatMap(triangle, (0, 8), (0, 8), "log₂ power")]),
        Figure(
            "Ink",
            time,
            time,
            [HeatMap(np.tri(300, dtype=bool) & (random.random((300, 300)) < 0.3), (0, 9), (0, 9))],
            square=True,
        ),
        Figure("Many", plain, plain, [Line(x, y + k, f"a long name, number {k}") for k in range(9)]),
    ]
