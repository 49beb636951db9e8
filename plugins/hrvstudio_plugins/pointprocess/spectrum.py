"""Band powers of the autoregressive spectrum, by integrating it."""

from typing import NamedTuple

import numpy as np

from hrvstudio_plugins.pointprocess.likelihood import Floats, tight_kernel

# Power is infinite for a pole on the unit circle and undefined beyond it, so poles are held within this radius.
_LARGEST_RADIUS = 0.99
# From 0 to half a cycle a beat. The sharpest peak that the radius allows is over three cells wide.
_CELLS = 512


class Spectrum(NamedTuple):
    """The upper edges of VLF, LF and HF; the frequency grid; and scratch arrays."""

    edges_hz: Floats
    cosines: Floats
    latest: Floats
    earlier: Floats
    polynomial: Floats
    reduced: Floats


def spectrum(order: int, edges_hz: tuple[float, ...]) -> Spectrum:
    cosines = np.cos((np.arange(_CELLS) + 0.5) * np.pi / _CELLS)
    scratch = [np.zeros(size) for size in (_CELLS, _CELLS, order + 1, order + 1)]
    return Spectrum(np.array(edges_hz, dtype=np.float64), cosines, *scratch)


@tight_kernel
def _scale_poles(theta: Floats, factor: float, polynomial: Floats) -> None:
    """1 - sum(theta_j z^-j), with each of its roots multiplied by the factor."""
    polynomial[0], power = 1.0, 1.0
    for lag in range(1, len(theta)):
        power *= factor
        polynomial[lag] = -theta[lag] * power


@tight_kernel
def _poles_within(radius: float, theta: Floats, work: Spectrum) -> bool:
    """The Schur-Cohn test, which needs no roots."""
    polynomial, reduced = work.polynomial, work.reduced
    _scale_poles(theta, 1 / radius, polynomial)
    for degree in range(len(theta) - 1, 0, -1):
        reflection = polynomial[degree] / polynomial[0]
        if not abs(reflection) < 1:
            return False
        for j in range(degree):
            reduced[j] = polynomial[j] - reflection * polynomial[degree - j]
        polynomial, reduced = reduced, polynomial
    return True


@tight_kernel
def _shrinkage(theta: Floats, work: Spectrum) -> float:
    """The factor that brings the outermost pole back to the largest radius; 1 if it is inside."""
    if _poles_within(_LARGEST_RADIUS, theta, work):
        return 1.0
    low, high = _LARGEST_RADIUS, 1.05
    while high < 1e6 and not _poles_within(high, theta, work):
        low, high = high, 2 * high
    while high - low > 1e-5 * high:
        middle = 0.5 * (low + high)
        if _poles_within(middle, theta, work):
            high = middle
        else:
            low = middle
    return _LARGEST_RADIUS / high


@tight_kernel
def _area(density: Floats, low: float, high: float) -> float:
    """The integral from one position to another, counted in cells."""
    first, last = min(int(low), _CELLS - 1), min(int(high), _CELLS - 1)
    if first == last:
        return float((high - low) * density[first])
    total, inner = (first + 1 - low) * density[first] + (high - last) * density[last], density[first + 1 : last]
    for i in range(len(inner)):
        total += inner[i]
    return float(total)


@tight_kernel
def band_gains(theta: Floats, mean_interval_s: float, work: Spectrum) -> tuple[float, float, float, bool]:
    """VLF, LF and HF power for each unit of sigma squared, and whether the poles had to be shrunk."""
    factor = _shrinkage(theta, work)
    _scale_poles(theta, factor, work.polynomial)
    polynomial, cosines, latest, earlier = work.polynomial, work.cosines, work.latest, work.earlier
    # Goertzel's recurrence at all frequencies at once. Memory sets its speed, so a pass takes four coefficients.
    for lag in range(-(-len(theta) % 4), len(theta), 4):
        first = polynomial[lag] if lag >= 0 else 0.0
        second = polynomial[lag + 1] if lag >= -1 else 0.0
        third = polynomial[lag + 2] if lag >= -2 else 0.0
        fourth = polynomial[lag + 3]
        for i in range(len(cosines)):
            twice = 2 * cosines[i]
            even, odd = (latest[i], earlier[i]) if lag > 0 else (0.0, 0.0)
            odd = first + twice * even - odd
            even = second + twice * odd - even
            odd = third + twice * even - odd
            latest[i], earlier[i] = fourth + twice * odd - even, odd
    for i in range(len(cosines)):
        real = latest[i] - cosines[i] * earlier[i]
        latest[i] = 1 / (_CELLS * (real * real + (1 - cosines[i] * cosines[i]) * earlier[i] * earlier[i]))
    cells_per_hz = 2 * _CELLS * mean_interval_s
    vlf = min(work.edges_hz[0] * cells_per_hz, _CELLS)
    lf = min(work.edges_hz[1] * cells_per_hz, _CELLS)
    hf = min(work.edges_hz[2] * cells_per_hz, _CELLS)
    return _area(latest, 0.0, vlf), _area(latest, vlf, lf), _area(latest, lf, hf), factor < 1
