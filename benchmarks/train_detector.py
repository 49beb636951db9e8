"""Train the beat detector's networks on DS1 and variations of it: python benchmarks/train_detector.py DATA_FOLDER

Needs scikit-learn. Seeded; overwrites hrvstudio/heartbeat/detection/weights.npz.
"""

import argparse
import math
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from ec57 import DS1
from ecg_variations import NOISES, Ecg, band_noise, noise, read_ecg
from sklearn.neural_network import MLPClassifier
from threadpoolctl import threadpool_limits

from hrvstudio.heartbeat.detection.candidates import find_candidates, lead_features, lead_shares
from hrvstudio.heartbeat.detection.choice import context_features, gather
from hrvstudio.heartbeat.detection.filters import BLOCK
from hrvstudio.heartbeat.detection.leads import BLOCK_S, RATE_HZ, STRIDE, Lead, read_lead
from hrvstudio.heartbeat.detection.network import HIDDEN_UNITS, STAGES, WEIGHTS_FILE, Network, log_odds
from hrvstudio.model import FloatArray, IntArray

EXCERPTS = 70
EXCERPT_S = 110
PAD_BLOCKS = STRIDE
UNKNOWN = -1


def add_waves(signals: FloatArray, at: FloatArray, wave: FloatArray, gains: FloatArray) -> None:
    samples = np.clip(at.astype(int)[:, None] + np.arange(len(wave)) - len(wave) // 2, 0, signals.shape[1] - 1)
    for lead, gain in zip(signals, gains, strict=True):
        np.add.at(lead, samples.ravel(), np.tile(gain * wave, len(samples)))


def with_run(
    random: np.random.Generator, signals: FloatArray, beats_s: FloatArray, rate_hz: float
) -> tuple[FloatArray, FloatArray]:
    """Replace a stretch by a run of one beat, often a premature one, widened and at any rate."""
    model = 1 + np.argmin(np.diff(beats_s)[:-1]) if random.random() < 0.7 else random.integers(1, len(beats_s) - 1)
    widening, interval_s = random.uniform(1, 1.7), 1 / random.uniform(0.5, 4.7)
    offsets_s = np.arange(-rate_hz, rate_hz + 1) / rate_hz
    own_s = offsets_s / widening
    taper = np.interp(own_s, [-0.13, -0.08, 0.25, 0.42], [0, 1, 1, 0])
    taper *= np.interp(offsets_s / interval_s, [0.6, 0.9], [1, 0])
    first = random.integers(len(beats_s) // 2)
    start_s, end_s = beats_s[first] + 0.35, beats_s[min(first + random.choice([6, 30, 100]), len(beats_s) - 1)] - 0.1
    if end_s - start_s < 1:
        return signals, beats_s
    run_s = start_s + 0.1 + np.cumsum(interval_s * (1 + random.choice([0.01, 0.06]) * random.standard_normal(500)))
    run_s = run_s[run_s < end_s - 0.3]
    start, stop = int(start_s * rate_hz), int(end_s * rate_hz)
    for lead in signals:
        wave = np.interp((beats_s[model] + own_s) * rate_hz, np.arange(len(lead)), lead)
        wave = (wave - np.interp(-0.1, own_s, wave)) * taper
        lead[start:stop] = np.linspace(lead[start], lead[stop], stop - start) + random.normal(0, 0.01, stop - start)
        add_waves(lead[None], run_s * rate_hz, wave, np.ones(1))
    return signals, np.sort(np.concatenate((beats_s[(beats_s < start_s) | (beats_s > end_s)], run_s)))


def vary(random: np.random.Generator, ecg: Ecg) -> Ecg:
    """An excerpt with other leads, another speed, and some of what can go wrong."""
    rate_hz, count = ecg.rate_hz, int(EXCERPT_S * ecg.rate_hz)
    first = random.integers(ecg.signals.shape[1] - count)
    beats_s, flutter_s = ecg.beats_s - first / rate_hz, ecg.flutter_s - first / rate_hz
    beats_s = beats_s[(beats_s > 0) & (beats_s < EXCERPT_S)]
    signals = ecg.signals[:, first : first + count].copy()
    if random.random() < 0.25 and len(beats_s) > 4:
        signals, beats_s = with_run(random, signals, beats_s, rate_hz)
    if random.random() < 0.4:
        signals = random.standard_normal((random.choice([1, 1, 2, 3]), 2)) @ signals
    elif random.random() < 0.5:
        signals = signals[[int(random.random() < 0.35)]]
    heights = Ecg(signals, rate_hz, beats_s, flutter_s).heights()
    if random.random() < 0.25:  # tall T waves
        width = random.uniform(0.025, 0.06) * rate_hz
        delays_s = random.uniform(0.22, 0.36) * np.sqrt(np.clip(np.diff(beats_s, prepend=-1), 0.4, 1.2))
        wave = np.exp(-0.5 * (np.arange(-80, 81) / width) ** 2)
        add_waves(signals, (beats_s + delays_s) * rate_hz, wave, heights * random.uniform(-1.3, 1.3, len(heights)))
    for lead_time_s in (random.uniform(0.04, 0.09), random.uniform(0.15, 0.24)):  # pacing spikes
        if random.random() < 0.06:
            gains = heights * random.uniform(-1.5, 1.5, len(heights))
            add_waves(signals, (beats_s - lead_time_s) * rate_hz, np.array([0.4, 1, 0.2, -0.1]), gains)
    if random.random() < 0.25:  # block: the P wave stays, the QRS and T go
        dropped = random.random(len(beats_s)) < random.choice([0.03, 0.15, 0.5])
        pause = random.integers(len(beats_s))
        dropped[pause : pause + random.integers(12)] = True
        dropped[-1] = False
        for beat in np.flatnonzero(dropped):
            start = max(int((beats_s[beat] - 0.08) * rate_hz), 0)
            stop = int(max(beats_s[beat + 1] - 0.28, min(beats_s[beat] + 0.4, beats_s[beat + 1] - 0.08)) * rate_hz)
            line = np.linspace(signals[:, start], signals[:, stop], stop - start).T
            signals[:, start:stop] = line + 0.005 * heights[:, None] * random.standard_normal(line.shape)
        beats_s = beats_s[~dropped]
    if random.random() < 0.25:  # breathing and posture
        knots = np.arange(0, count + 9 * rate_hz, random.uniform(1.5, 9) * rate_hz)
        signals -= np.median(signals, axis=1, keepdims=True)
        for lead in signals:
            lead *= np.exp(np.interp(np.arange(count), knots, random.normal(0, 0.4, len(knots))))
    for lead, height in zip(signals, heights, strict=True):
        if random.random() < 0.5:
            knots = np.arange(0, count + 20 * rate_hz, np.exp(random.uniform(-1, 3)) * rate_hz)
            bursts = np.interp(np.arange(count), knots, random.random(len(knots)) ** random.choice([0.3, 2, 6]))
            lead += height * np.exp(random.uniform(-3, -0.7)) * bursts * any_noise(random, count, rate_hz)
    if random.random() < 0.15:  # nothing but noise, in one lead or in all
        length = int(random.choice([3, 6, 30, 100]) * rate_hz)
        start = random.integers(count - length)
        lost = range(len(signals) if random.random() < 0.6 else 1)
        for lead in lost:
            size = heights[lead] * np.exp(random.uniform(-3, 3))
            signals[lead, start : start + length] = signals[lead, start] + size * any_noise(random, length, rate_hz)
        if len(lost) == len(signals):
            beats_s = beats_s[(beats_s < start / rate_hz) | (beats_s > (start + length) / rate_hz)]
    fastest = np.clip(np.quantile(np.diff(beats_s), 0.2) / 0.25, 1, 2.2) if len(beats_s) > 1 else 1
    speed = np.exp(random.uniform(np.log(0.65), np.log(fastest))) if random.random() < 0.6 else 1
    speed = round(speed * 18) / 18
    return Ecg(signals, rate_hz * speed, beats_s / speed, flutter_s / speed)


def any_noise(random: np.random.Generator, count: int, rate_hz: float) -> FloatArray:
    if random.random() < 0.5:
        return noise(random, random.choice(NOISES[:2]), count, rate_hz)
    low_hz = np.exp(random.uniform(-1, 2.5))
    source = (
        np.ones(count) if random.random() < 0.6 else 0.02 + (random.random(count) < random.uniform(0.2, 4) / rate_hz)
    )
    return band_noise(random, source, rate_hz, low_hz, low_hz * random.uniform(2, 12))


def examples(folder: Path, names: list[str]) -> Iterator[tuple[Ecg, list[Lead]]]:
    random = np.random.default_rng(0)
    for name in names:
        whole = read_ecg(folder, name)
        first_lead = Ecg(whole.signals[:1], whole.rate_hz, whole.beats_s, whole.flutter_s)
        for ecg in (whole, first_lead, *(vary(random, whole) for _ in range(EXCERPTS))):
            blocks = STRIDE * math.ceil(ecg.signals.shape[1] / ecg.rate_hz / BLOCK_S / STRIDE) + 2 * PAD_BLOCKS
            leads = [read_lead(channel, -PAD_BLOCKS, blocks) for channel in ecg.channels]
            yield Ecg(np.empty(0), ecg.rate_hz, ecg.beats_s, ecg.flutter_s), leads


def truth(ecg: Ecg, samples: FloatArray) -> IntArray:
    """1 for the candidate nearest to each beat, 0 for those far from any, else UNKNOWN."""
    times_s = samples / RATE_HZ - PAD_BLOCKS * BLOCK_S
    labels = np.zeros(len(times_s), dtype=np.int64)
    firsts, stops = np.searchsorted(times_s, [ecg.beats_s - 0.11, ecg.beats_s + 0.11])
    for beat_s, first, stop in zip(ecg.beats_s, firsts, stops, strict=True):
        if first < stop:
            labels[first:stop] = UNKNOWN
            labels[first + np.argmin(np.abs(times_s[first:stop] - beat_s))] = 1
    # Flutter waves count as beats, so that an episode shows as a very fast rhythm and not as noise.
    labels[ecg.in_flutter(times_s) & (labels == 0)] = UNKNOWN
    return labels


def fit(rows: list[FloatArray], labels: list[IntArray], sizes: tuple[int, ...], epochs: int) -> Network:
    features, answers = np.concatenate(rows), np.concatenate(labels)
    features, answers = features[answers != UNKNOWN], answers[answers != UNKNOWN]
    mean, scale = features.mean(axis=0, dtype=float), features.std(axis=0, dtype=float) + 1e-3
    features = ((features - mean) / scale).astype(np.float32)
    random = np.random.default_rng(0)
    model = MLPClassifier(sizes, alpha=0.02, batch_size=512, learning_rate_init=0.004, random_state=0)
    chances = np.full(len(answers), 0.2)
    for epoch in range(epochs):
        # Most candidates are easy: draw few of those, and weight them up so that the odds stay true.
        drawn = random.random(len(answers)) < chances
        weights = 1 / chances[drawn]
        model.partial_fit(features[drawn], answers[drawn], sample_weight=weights / weights.mean(), classes=[0, 1])
        model._optimizer.learning_rate_init = 0.004 * (1 - (epoch + 1) / epochs)
        if epoch % 5 == 1:
            chances = np.clip(20 * np.abs(model.predict_proba(features)[:, 1] - answers), 0.05, 1)
    print(f"{len(answers)} candidates, {np.mean(model.predict(features) != answers):.3%} wrong", flush=True)
    layers = [np.vstack(pair) for pair in zip(model.coefs_, model.intercepts_, strict=True)]
    layers[0] = np.vstack((layers[0][:-1] / scale[:, None], layers[0][-1] - (mean / scale) @ layers[0][:-1]))
    return [layer.astype(np.float32) for layer in layers]


def train(folder: Path, names: list[str]) -> dict[str, Network]:
    cases = list(examples(folder, names))
    rows, labels = [], []
    for ecg, leads in cases:
        shares = lead_shares(leads)
        samples, _ = find_candidates(leads, shares)
        answers = truth(ecg, samples)
        for lead in leads:
            on = lead.weights[samples // BLOCK] > 0
            rows.append(lead_features(lead, samples[on]))
            labels.append(answers[on])
    networks = {STAGES[0]: fit(rows, labels, HIDDEN_UNITS, 20)}
    gathered = [gather(leads, networks[STAGES[0]], lambda: None) for _, leads in cases]
    labels = [truth(ecg, candidates.centres) for (ecg, _), candidates in zip(cases, gathered, strict=True)]
    odds = [candidates.votes for candidates in gathered]
    for stage in STAGES[1:]:
        rows = [context_features(*pair) for pair in zip(gathered, odds, strict=True)]
        networks[stage] = fit(rows, labels, HIDDEN_UNITS, 25)
        odds = [log_odds(networks[stage], part) for part in rows]
    return networks


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    with threadpool_limits(1):
        networks = train(parser.parse_args().data, list(DS1))
    np.savez(WEIGHTS_FILE, **{f"{stage}_{k}": layer for stage in STAGES for k, layer in enumerate(networks[stage])})


if __name__ == "__main__":
    main()
