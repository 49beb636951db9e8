"""Resampling and packing the waveforms of beats."""

import math

import numpy as np
from numpy.typing import NDArray

from hrvstudio.model.arrays import FloatArray
from hrvstudio.native import kernel

STEP_S = 0.01
_BEFORE = 26
_LENGTH = 64
WINDOW_S = (np.arange(_LENGTH) - _BEFORE) * STEP_S

# A Gaussian of 6 ms is 3 dB down at 22 Hz and 15 dB at 50 Hz, so a beat looks the same at 125 Hz as at 2 kHz.
_SMOOTHING_S = 0.006
_PHASES = 32
_DRIFT_REACH_S = 0.45


@kernel(fastmath={"reassoc", "contract"})
def cut_waves(samples: FloatArray, rate_hz: float, positions: FloatArray) -> NDArray[np.float32]:
    """The smoothed signal at `WINDOW_S` around each position (in samples), without drift; zero if it has no signal.

    Samples that are missing or beyond the ends take the value of the last one that exists. `samples` is changed.
    """
    waves = np.zeros((len(positions), _LENGTH), np.float32)
    count = len(samples)
    first = 0
    while first < count and not math.isfinite(samples[first]):
        first += 1
    if first == count:
        return waves
    held = samples[first]
    sums = np.zeros(count + 1)
    for k in range(count):
        if math.isfinite(samples[k]):
            held = samples[k]
        samples[k] = held
        sums[k + 1] = sums[k] + held

    sigma = _SMOOTHING_S * rate_hz
    reach = math.ceil(2.5 * sigma)
    taps = np.empty((_PHASES, 2 * reach))
    for phase in range(_PHASES):
        for tap in range(2 * reach):
            taps[phase, tap] = math.exp(-0.5 * ((tap + 1 - reach - (phase + 0.5) / _PHASES) / sigma) ** 2)
        taps[phase] /= taps[phase].sum()

    wave = np.empty(_LENGTH)
    for beat in range(len(positions)):
        for k in range(_LENGTH):
            position = positions[beat] + (k - _BEFORE) * STEP_S * rate_hz
            whole = math.floor(position)
            phase = min(int((position - whole) * _PHASES), _PHASES - 1)
            total = 0.0
            start = whole + 1 - reach
            if 0 <= start <= count - 2 * reach:
                for tap in range(2 * reach):
                    total += taps[phase, tap] * samples[np.uint64(start + tap)]  # unsigned: no test for wrapping
            else:
                for tap in range(2 * reach):
                    total += taps[phase, tap] * samples[min(max(start + tap, 0), count - 1)]
            wave[k] = total
        if np.ptp(wave[_BEFORE - 8 : _BEFORE + 9]) <= 1e-9 * abs(wave[_BEFORE]):
            continue
        early = _mean(sums, positions[beat] - _BEFORE * STEP_S * rate_hz, _DRIFT_REACH_S * rate_hz)
        late = _mean(sums, positions[beat] + (_LENGTH - _BEFORE) * STEP_S * rate_hz, _DRIFT_REACH_S * rate_hz)
        for k in range(_LENGTH):
            wave[k] -= (late - early) * k / _LENGTH
        baseline = wave[_BEFORE - 16 : _BEFORE - 7].mean()
        for k in range(_LENGTH):
            waves[beat, k] = wave[k] - baseline
    return waves


@kernel
def _mean(sums: FloatArray, centre: float, reach: float) -> float:
    first = min(max(int(centre - reach), 0), len(sums) - 2)
    stop = min(max(int(centre + reach), first + 1), len(sums) - 1)
    return float(sums[stop] - sums[first]) / (stop - first)


@kernel
def quantize(waves: NDArray[np.float32], codes: NDArray[np.int8], gains: NDArray[np.float32]) -> None:
    """Fill `codes` and `gains` so that their product is `waves`, to 1 part in 254 of each wave's peak."""
    for beat in range(waves.shape[0]):
        for lead in range(waves.shape[1]):
            peak = 0.0
            for k in range(_LENGTH):
                peak = max(peak, abs(waves[beat, lead, k]))
            gains[beat, lead] = peak / 127
            if peak > 0:
                for k in range(_LENGTH):
                    codes[beat, lead, k] = math.floor(waves[beat, lead, k] * 127 / peak + 0.5)
