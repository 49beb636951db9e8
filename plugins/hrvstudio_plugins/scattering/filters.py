"""ScatNet's Morlet bank, with one filter an octave."""

import math

import numpy as np
from numpy.typing import NDArray

# The finest filter's centre and SD in cycles a sample; each scale halves both.
_CENTRE = 0.375
_WIDTH = 0.13783
_GAIN = 1.3039
# Six SDs from its centre, a Gaussian is under 2e-8.
_REACH = 6 * _WIDTH


def morlet(scale: int, size: int) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """The filter at bins 0, 1, 2, ... and at bins -1, -2, ... of a DFT of `size`, as far as it is not negligible."""
    octave = 2 ** (scale - 1)
    highest = min(math.ceil((_CENTRE + _REACH) * size / octave), size // 2)
    lowest = min(math.ceil(_REACH * size / octave), (size - 1) // 2)
    frequencies = np.arange(-lowest, highest + 1) * (octave / size)
    wave, envelope = _gaussian(frequencies, _CENTRE, octave), _gaussian(frequencies, 0.0, octave)
    response = _GAIN * (wave - wave[lowest] / envelope[lowest] * envelope)
    return response[lowest:], response[:lowest][::-1]


def _gaussian(frequencies: NDArray[np.float64], centre: float, period: int) -> NDArray[np.float64]:
    """Periodised, at rising frequencies."""
    total = np.zeros(len(frequencies))
    for image in (centre - period, centre, centre + period):
        near = slice(*np.searchsorted(frequencies, (image - _REACH, image + _REACH)))
        total[near] += np.exp((frequencies[near] - image) ** 2 * (-0.5 / _WIDTH**2))
    return total
