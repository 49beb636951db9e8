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


def morlet(scale: int, size: int) -> tuple[NDArray[np.float32], NDArray[np.float32]]:
    """The filter at bins 0, 1, 2, ... and at bins -1, -2, ... of a DFT of `size`, as far as it is not negligible."""
    octave = 2 ** (scale - 1)
    highest = min(math.ceil((_CENTRE + _REACH) * size / octave), size // 2)
    lowest = min(math.ceil(_REACH * size / octave), (size - 1) // 2)
    frequencies = np.arange(-lowest, highest + 1, dtype=np.float32)
    frequencies *= octave / size
    wave, envelope = _gaussian(frequencies, _CENTRE, octave), _gaussian(frequencies, 0.0, octave)
    envelope *= wave[lowest] / envelope[lowest]
    wave -= envelope
    wave *= _GAIN
    return wave[lowest:], wave[:lowest][::-1]


def _gaussian(frequencies: NDArray[np.float32], centre: float, period: int) -> NDArray[np.float32]:
    """Periodised, at rising frequencies. Worked in place, because fresh memory costs more than the arithmetic."""
    total = np.zeros_like(frequencies)
    for image in (centre - period, centre, centre + period):
        near = slice(*np.searchsorted(frequencies, np.array([image - _REACH, image + _REACH], np.float32)))
        exponent = frequencies[near] - image
        exponent *= exponent
        exponent *= -0.5 / _WIDTH**2
        total[near] += np.exp(exponent, out=exponent)
    return total
