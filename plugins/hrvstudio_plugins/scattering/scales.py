"""The scales that the paper singles out, and their names in time."""

import math

import numpy as np

from hrvstudio_plugins.scattering.series import RATE_HZ
from hrvstudio_plugins.scattering.transform import Scattering

GROUPS = {"sg1": (2, range(5, 8)), "sg2": (3, range(5, 9)), "sg3": (4, range(5, 9)), "sg4": (10, range(11, 14))}
"""Each group's j1 and its j2."""

REGIMES = {"fine": range(2, 9), "coarse": range(9, 14)}


def time_label(length_s: float) -> str:
    if length_s < 100:
        return f"{length_s:g} s"
    value, unit = (length_s / 60, "min") if length_s < 6000 else (length_s / 3600, "h")
    return f"{value:.2g} {unit}" if value < 10 else f"{value:.0f} {unit}"


def scale_label(scale: int) -> str:
    return time_label(2**scale / RATE_HZ)


def range_label(scales: range) -> str:
    return f"{scale_label(scales[0])} to {scale_label(scales[-1])}"


def fit(scattering: Scattering, scales: range) -> tuple[float, float]:
    """Slope and intercept of log2 S1 over j; NaN unless each of the scales has a value."""
    if scales[-1] > scattering.scale_count or np.isnan(scattering.log2_s1[scales]).any():
        return math.nan, math.nan
    slope, intercept = np.polyfit(scales, scattering.log2_s1[scales], 1)
    return slope, intercept
