"""Rhythms and faults that the training recordings hold too few of, made from real intervals.

Every function takes intervals in seconds and a random generator, and returns intervals of any number.
"""

import numpy as np
from numba import njit
from scipy.ndimage import uniform_filter1d


def log_uniform(rng, low, high):
    return low * (high / low) ** rng.random()


def rescale(values_s, rng, least_spread, most_spread):
    """Another heart rate, and more or less variability about the local mean."""
    logs = np.log(values_s)
    trend = uniform_filter1d(logs, 31)
    mean_s = np.exp(logs.mean())
    rate = np.clip(mean_s * log_uniform(rng, 0.75, 1.35), 0.33, 1.7) / mean_s
    return rate * np.exp(trend + (logs - trend) * log_uniform(rng, least_spread, most_spread))


def sinus_arrhythmia(values_s, rng):
    """A breathing wave of wandering period and depth, on slower swings."""
    count = len(values_s)

    def wander(beats):
        return uniform_filter1d(rng.normal(size=count), beats, mode="wrap") * beats**0.5

    phase = np.cumsum(2 * np.pi / log_uniform(rng, 3, 12) * np.exp(rng.uniform(0.05, 0.3) * wander(6)))
    wave = np.sin(phase) + rng.uniform(0, 0.35) * np.sin(2 * phase + rng.uniform(0, 2 * np.pi))
    depth = log_uniform(rng, 0.03, 0.18) * min(1.0, values_s.mean() / 0.85) ** 2
    return values_s * np.exp(depth * (wave * np.exp(0.3 * wander(10)) + rng.uniform(0, 0.7) * wander(7)))


@njit(cache=True)
def premature_beats(values_s, rng, most):
    """Atrial and ventricular beats from up to three foci: alone, in bigeminy and trigeminy, in couplets and runs."""
    foci = rng.integers(1, 4)
    coupling = rng.uniform(0.45, 0.88, foci) * min(np.median(values_s), rng.uniform(0.8, 1.4))
    is_atrial = rng.random(foci) < 0.55
    reset = rng.uniform(1.0, 1.3, foci)
    scatter = 0.01 * 14 ** rng.random()
    chance = most * 0.04 ** (rng.random() ** 2)
    repeats = rng.random() * (rng.random() < 0.5)
    period = rng.integers(1, 4)
    runs = rng.uniform(0, 0.7) * (rng.random() < 0.4)
    interpolated = rng.random() * (rng.random() < 0.25)
    blocked = rng.uniform(0, 0.4) * (rng.random() < 0.15)
    out = [values_s[0]]
    index, since = 1, 10
    while index < len(values_s) - 1:
        sinus = values_s[index]
        index += 1
        if not (rng.random() < chance or (since == period and rng.random() < repeats**0.3)):
            out.append(sinus)
            since += 1
            continue
        focus = rng.integers(0, foci)
        early = max(0.25, min(coupling[focus] * np.exp(scatter * rng.normal()), 0.96 * sinus))
        if is_atrial[focus] and rng.random() < blocked:
            out.append(early + sinus * reset[focus])
        else:
            out.append(early)
            elapsed = early
            while rng.random() < runs:
                out.append(max(0.25, 0.9 * early * np.exp((0.03 + scatter) * rng.normal())))
                elapsed += out[-1]
            if is_atrial[focus] or elapsed > 2 * sinus - 0.35:
                out.append(values_s[index] * reset[focus] * np.exp(0.5 * scatter * rng.normal()))
            elif rng.random() < interpolated and sinus - elapsed > 0.28:
                out.append(sinus * rng.uniform(1.0, 1.12) - elapsed)
            else:
                out.append(max(0.3, sinus + values_s[index] - elapsed))
            index += 1
        since = 1
    return np.array(out)


def ventricular_beats_in_af(values_s, rng):
    """Beats at a fixed coupling, which show only where no conducted beat comes first, each with a longer pause."""
    coupling_s = np.clip(np.median(values_s) * rng.uniform(0.5, 0.85), 0.28, 0.7)
    early = (rng.random(len(values_s)) < log_uniform(rng, 0.04, 0.6)) & (values_s > coupling_s)
    early[1:] &= ~early[:-1]
    out = np.where(early, coupling_s * np.exp(rng.normal(0, rng.uniform(0.01, 0.08), len(values_s))), values_s)
    out[1:][early[:-1]] *= rng.uniform(1.0, 1.5)
    return out


def parasystole(values_s, rng):
    """A second pacemaker at its own rate; whichever fires in the other's refractory time is lost."""
    sinus_s = np.cumsum(values_s)
    focus_s = np.arange(0, sinus_s[-1], values_s.mean() * rng.uniform(1.3, 3.5))
    refractory_s = values_s.mean() * rng.uniform(0.45, 0.65)
    beats_s = [0.0]
    for time_s in np.sort(np.concatenate([sinus_s, focus_s])).tolist():
        if time_s - beats_s[-1] > refractory_s:
            beats_s.append(time_s)
    return np.diff(beats_s)


def heart_block(values_s, rng):
    """Dropped beats: Wenckebach cycles, whose conduction time grows until one fails, or block with no warning."""
    shortest = rng.integers(2, 7)
    cycles = rng.integers(shortest, shortest + rng.integers(1, 6), len(values_s))
    cycles = cycles[: np.searchsorted(np.cumsum(cycles), len(values_s)) + 1]
    place = (np.arange(cycles.sum()) - np.repeat(np.cumsum(cycles) - cycles, cycles))[: len(values_s)]
    delay_s = rng.uniform(0.05, 0.22) * (rng.random() < 0.7) * (1 - 0.55**place)
    return np.diff(np.sort((np.cumsum(values_s) + delay_s)[np.roll(place, -1) > 0]))


def flutter(values_s, rng):
    """Whole multiples of one atrial cycle, at a ratio that seldom changes; any more would look like AF."""
    count = len(values_s)
    ratios = rng.choice([2, 3, 4, 5], count, p=rng.dirichlet([1, 0.6, 1, 0.1]))
    ratios = ratios[np.maximum.accumulate(np.arange(count) * (rng.random(count) < log_uniform(rng, 0.005, 0.15)))]
    conduction_s = rng.normal(0, log_uniform(rng, 0.001, 0.008), count + 1)
    return ratios * rng.uniform(0.19, 0.29) + np.diff(conduction_s)


def pacing(values_s, rng):
    """A demand pacemaker, which ends every interval that would outlast its own."""
    return np.minimum(values_s, np.quantile(values_s, rng.random() ** 2))


def pauses(values_s, rng):
    paused = rng.random(len(values_s)) < log_uniform(rng, 0.005, 0.08)
    return values_s * np.where(paused, rng.uniform(1.3, 3, len(values_s)), 1)


def detection_errors(values_s, rng, most):
    """Missed, false and misplaced beats, throughout or in bursts of noise."""
    count = len(values_s)
    exposure = np.ones(count)
    if rng.random() < 0.6:
        exposure = 2.0 * (uniform_filter1d(rng.normal(size=count), int(rng.integers(8, 60))) > rng.uniform(0, 0.25))
    missed, false, moved = (
        rng.random(count) < exposure * log_uniform(rng, 0.01, most) * (rng.random() < 0.65) for _ in range(3)
    )
    beats_s = np.cumsum(values_s)
    false_s = (beats_s - values_s * rng.uniform(0.15, 0.85, count))[false]
    beats_s = np.sort(
        np.concatenate([(beats_s + moved * rng.normal(0, rng.uniform(0.01, 0.07), count))[~missed], false_s])
    )
    return np.diff(beats_s[np.diff(beats_s, prepend=-1) > rng.uniform(0.12, 0.25)])


def dither(values_s, rng):
    """Blur the 128 Hz grid of the training recordings."""
    return np.maximum(values_s + np.diff(rng.uniform(-0.5, 0.5, len(values_s) + 1)) / 128, 0.05)


def remove_rounding_noise(values_s):
    """Sinus intervals as smooth as a fast sampling rate shows them: steps of about one sample are averaged away."""
    smooth_s = np.convolve(np.pad(values_s, 1, "edge"), [0.25, 0.5, 0.25], "valid")
    return np.where(np.abs(smooth_s - values_s) < 1 / 128, smooth_s, values_s)


def resample(values_s, rng):
    rate_hz = rng.choice([125, 128, 200, 250, 360, 500, 1000])
    return np.maximum(np.diff(np.round(np.cumsum(values_s) * rate_hz), prepend=0), 1) / rate_hz
