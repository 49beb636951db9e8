"""Train the default AF detector on ltafdb and nsrdb, and score it on the patients that it never saw.

python benchmarks/train_af.py DATA_FOLDER --cache FOLDER

Needs torch (the `train` extra), which predicting does not. Replaces the weights that the plugin ships.
"""

import argparse
import time
from collections import defaultdict
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

import af_augmentation as augment
import numpy as np
import torch
from af_data import DOUBTFUL, held_out, load
from scipy.ndimage import binary_closing, median_filter, uniform_filter1d
from torch import nn

from hrvstudio_plugins.af.detector import af_decisions, network

BATCH, CROP = 32, 320
WIDTH, CONTEXT_WIDTH = 24, 32
LABEL_NOISE = 0.01
STRIDE = 32


class Convolution(nn.Module):
    """A convolution with batch normalisation, which is folded into its weights on export."""

    def __init__(self, inputs, outputs, taps=3, dilation=1, normalised=True):
        super().__init__()
        self.linear = nn.Conv2d(inputs, outputs, (1, taps), padding=(0, taps // 2 * dilation), dilation=(1, dilation))
        self.norm = nn.BatchNorm2d(outputs, momentum=0.02) if normalised else None

    def forward(self, layer):
        return self.norm(self.linear(layer)) if self.norm else self.linear(layer)

    def arrays(self):
        linear = nn.utils.fuse_conv_bn_eval(self.linear, self.norm) if self.norm else self.linear
        return {"taps": linear.weight.detach()[:, :, 0].permute(2, 1, 0).numpy(), "bias": linear.bias.detach().numpy()}


class Network(nn.Module):
    """The twin of network.log_odds."""

    def __init__(self):
        super().__init__()

        def stage(width, dilations):
            return nn.ModuleList(Convolution(width, width, 3, dilation) for dilation in dilations)

        self.first = Convolution(network.INPUTS, WIDTH)
        self.local = stage(WIDTH, network.LOCAL_DILATIONS)
        self.down = Convolution(WIDTH, CONTEXT_WIDTH)
        self.context = stage(CONTEXT_WIDTH, network.CONTEXT_DILATIONS)
        self.up = Convolution(CONTEXT_WIDTH, WIDTH, 1, normalised=False)
        self.edge = stage(WIDTH, network.EDGE_DILATIONS)
        self.last = Convolution(WIDTH, 1, 1, normalised=False)

    def forward(self, inputs):
        def refine(layer, stage):
            for convolution in stage:
                layer = layer + convolution(layer).relu()
            return layer

        local = refine(self.first(inputs.permute(0, 2, 1)[:, :, None]).relu(), self.local)
        context = refine(self.down(nn.functional.avg_pool2d(local, (1, network.POOL))), self.context)
        both = (local + nn.functional.interpolate(self.up(context), scale_factor=(1, network.POOL))).relu()
        return self.last(refine(both, self.edge))[:, 0, 0]

    def arrays(self):
        self.eval()
        layers = [(name, module) for name, module in self.named_modules() if isinstance(module, Convolution)]
        return {f"{name}.{part}": array.copy() for name, layer in layers for part, array in layer.arrays().items()}


def is_repeating(logs):
    """Where intervals alternate or keep to a few lengths, as they do when coarse AF is conducted in steps."""
    wave = logs - uniform_filter1d(logs, 31)
    power = uniform_filter1d(wave**2, 61)
    alternating = uniform_filter1d(wave * np.roll(wave, 1), 61) < -0.35 * power
    nearest = np.min([np.abs(logs - np.roll(logs, lag)) for lag in (1, 2, 3)], axis=0)
    return (power > 0.1**2) & (alternating | (median_filter(nearest, 61) ** 2 < 0.04 * power))


class Examples:
    """Draws training crops. Targets are 1 in AF, 0 outside it, and NaN where the label is not to be trusted."""

    def __init__(self, series, rng):
        self.rng, self.series, self.targets = rng, series, []
        pools = {name: [] for name in ("af", "organised", "other", "irregular", "mixed")}
        for number, one in enumerate(series):
            logs = np.log(one.values_s)
            step = median_filter(np.abs(np.diff(logs, prepend=logs[0])), 31)
            # ltafdb has no flutter label: its steady stretches of "AF" are flutter, pacing or sinus rhythm.
            steady = one.is_af & (step < 0.025)
            # It also interrupts AF with a label of bradycardia for a few slow beats.
            interrupted = binary_closing(one.is_af, np.ones(15)) & ~one.is_af
            self.targets.append(np.where(steady | interrupted, np.float16(np.nan), one.is_af))
            starts = np.arange(0, len(logs) - CROP - STRIDE, STRIDE)
            share, doubt, rough, repeating = (
                uniform_filter1d(flags.astype(float), CROP)[starts + CROP // 2]
                for flags in (one.is_af, steady, step > 0.06, is_repeating(logs))
            )
            chosen = {
                "af": (share > 0.999) & (doubt < 0.05),
                "organised": (share > 0.999) & (doubt < 0.1) & (repeating > 0.25),
                "other": share < 0.001,
                "irregular": (share < 0.001) & (rough > 0.25),
                "mixed": (share > 0.001) & (share < 0.999),
            }
            for name, flags in chosen.items():
                if flags.any():
                    pools[name].append((number, starts[flags]))
        # Patients count alike, except those with only a few minutes of a kind.
        self.pools = {
            name: (pool, np.cumsum([min(len(starts), 300) ** 0.6 for _, starts in pool]))
            for name, pool in pools.items()
        }

    def real(self, kind):
        pool, weights = self.pools[kind]
        number, starts = pool[np.searchsorted(weights, self.rng.random() * weights[-1])]
        start = starts[self.rng.integers(len(starts))] + self.rng.integers(STRIDE)
        return self.series[number].values_s[start : start + CROP], self.targets[number][start : start + CROP]

    def af(self):
        rng = self.rng
        values_s = augment.rescale(self.real("organised" if rng.random() < 0.22 else "af")[0], rng, 0.8, 1.2)
        if rng.random() < 0.25:
            values_s = augment.ventricular_beats_in_af(values_s, rng)
        if rng.random() < 0.05:
            values_s = np.minimum(values_s, np.quantile(values_s, rng.uniform(0.65, 0.95)))
        return augment.detection_errors(values_s, rng, 0.2) if rng.random() < 0.2 else values_s

    def other(self):
        rng = self.rng
        if rng.random() < 0.3:
            return augment.rescale(self.real("irregular")[0], rng, 0.8, 1.2)
        values_s = self.real("other")[0]
        if rng.random() < 0.4:
            values_s = augment.remove_rounding_noise(values_s)
        values_s = augment.rescale(values_s, rng, 0.7, 1.5)
        if rng.random() < 0.2:
            values_s = augment.sinus_arrhythmia(values_s, rng)
        if rng.random() < 0.2:
            changes = (augment.parasystole, augment.heart_block, augment.flutter, augment.pacing, augment.pauses)
            values_s = changes[rng.integers(len(changes))](values_s, rng)
        elif rng.random() < 0.6:
            values_s = augment.premature_beats(values_s, rng, 0.6)
        return augment.detection_errors(values_s, rng, 0.2) if rng.random() < 0.2 else values_s

    def crop(self, length):
        rng = self.rng
        kind = rng.random()
        if kind < 0.12:
            values_s, target = self.real("mixed")
            values_s = values_s * augment.log_uniform(rng, 0.85, 1.2)
        else:
            spliced, is_af = kind < 0.32, rng.random() < 0.45
            pieces, targets = [], []
            while sum(map(len, pieces)) < CROP:
                piece = self.af() if is_af else self.other()
                pieces.append(piece[: int(augment.log_uniform(rng, 25, 300))] if spliced else piece)
                targets.append(np.full(len(pieces[-1]), float(is_af)))
                is_af ^= spliced
            values_s, target = np.concatenate(pieces), np.concatenate(targets)
        values_s = values_s[:length]
        if rng.random() < 0.4:
            values_s = augment.dither(values_s, rng)
        return network.network_inputs(augment.resample(values_s, rng)), target[:length]

    def batch(self):
        """One batch in eight is of short runs, so that the ends of a run are learned too."""
        length = CROP if self.rng.random() < 7 / 8 else network.POOL * self.rng.integers(6, 40)
        inputs, targets = zip(*(self.crop(length) for _ in range(BATCH)), strict=True)
        return torch.from_numpy(np.stack(inputs)), torch.from_numpy(np.stack(targets)).float()


def train(series, steps, seed, member):
    """One network of the ensemble, which never sees its own fifth of the patients."""
    torch.set_num_threads(1)
    torch.set_flush_denormal(True)
    torch.manual_seed(seed * network.MEMBERS + member)
    unseen = held_out(series, member) | DOUBTFUL
    examples = Examples([one for one in series if one.record not in unseen], np.random.default_rng([seed, member]))
    model = Network().to(memory_format=torch.channels_last)
    optimiser = torch.optim.AdamW(model.parameters(), weight_decay=0.05, fused=True)
    schedule = torch.optim.lr_scheduler.OneCycleLR(optimiser, 8e-3, total_steps=steps, pct_start=0.1)
    started, losses = time.monotonic(), []
    for step in range(1, steps + 1):
        inputs, targets = examples.batch()
        # The floor on the likelihood keeps a wrong label from pulling hard.
        agreement = torch.sigmoid(model(inputs) * (2 * targets.nan_to_num() - 1))
        loss = -(torch.log(LABEL_NOISE + (1 - LABEL_NOISE) * agreement) * targets.isfinite()).sum() / (BATCH * CROP)
        optimiser.zero_grad()
        loss.backward()
        nn.utils.clip_grad_norm_(model.parameters(), 1.0)
        optimiser.step()
        schedule.step()
        losses.append(loss.item())
        if step % 500 == 0:
            mean, spent_s = np.mean(losses[-500:]), time.monotonic() - started
            print(f"network {member}, step {step}: loss {mean:.4f}, {spent_s:.0f} s", flush=True)
    weights = model.arrays()
    with torch.no_grad():
        np.testing.assert_allclose(network.log_odds(inputs[0].numpy(), weights), model(inputs)[0], atol=1e-3)
    return weights


def validate(series, members):
    """Each network alone, on the patients that it never saw."""
    counts = defaultdict(lambda: np.zeros(4, int))
    for member, weights in enumerate(members):
        unseen = held_out(series, member)
        for one in (one for one in series if one.record in unseen):
            probability = network.predict(one.values_s, [weights], lambda fraction: None)
            name = f"{one.database} .{one.annotator}"
            counts[name] += np.bincount(2 * one.is_af + af_decisions(one.values_s, probability), minlength=4)
    for name, (rejected, false, missed, found) in sorted(counts.items()):
        sensitivity = f"sensitivity {found / (found + missed):.2%}, " if found + missed else ""
        print(f"{name}: {counts[name].sum():,} beats, {sensitivity}specificity {rejected / (rejected + false):.2%}")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder that holds ltafdb and nsrdb")
    parser.add_argument("--cache", type=Path, required=True, help="a folder for the intervals, once read")
    parser.add_argument("--output", type=Path, default=network.WEIGHTS_FILE)
    parser.add_argument("--steps", type=int, default=7000)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--validate-only", action="store_true", help="score the weights in --output; train nothing")
    arguments = parser.parse_args()
    series = load(arguments.data, arguments.cache)
    if not arguments.validate_only:
        with ProcessPoolExecutor() as pool:
            members = pool.map(partial(train, series, arguments.steps, arguments.seed), range(network.MEMBERS))
            arrays = {f"{member}/{name}": each[name] for member, each in enumerate(members) for name in each}
        np.savez_compressed(arguments.output, **arrays)
    validate(series, network.read_weights(arguments.output))


if __name__ == "__main__":
    main()
