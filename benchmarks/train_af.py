"""Train the default AF detector on ltafdb and nsrdb, and score it on the patients that it never saw.

python benchmarks/train_af.py DATA_FOLDER --cache FOLDER

Needs torch (the `train` extra), which predicting does not. Replaces the weights that the plugin ships.
"""

import argparse
import time
from collections import defaultdict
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


class Examples(torch.utils.data.IterableDataset):
    """Draws training crops. Targets are 1 in AF, 0 outside it, and NaN where the label is not to be trusted."""

    def __init__(self, series, rng):
        self.rng, self.series, self.targets = rng, series, []
        pools = {name: [] for name in ("af", "other", "irregular", "mixed")}
        for number, one in enumerate(series):
            logs = np.log(one.values_s)
            step = median_filter(np.abs(np.diff(logs, prepend=logs[0])), 31)
            # ltafdb has no flutter label: its steady stretches of "AF" are flutter, pacing or sinus rhythm.
            steady = one.is_af & (step < 0.025)
            # It also interrupts AF with a label of bradycardia for a few slow beats.
            interrupted = binary_closing(one.is_af, np.ones(15)) & ~one.is_af
            self.targets.append(np.where(steady | interrupted, np.float16(np.nan), one.is_af))
            starts = np.arange(0, len(logs) - CROP - STRIDE, STRIDE)
            share, doubt, rough = (
                uniform_filter1d(flags.astype(float), CROP)[starts + CROP // 2]
                for flags in (one.is_af, steady, step > 0.06)
            )
            chosen = {
                "af": (share > 0.999) & (doubt < 0.05),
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
        values_s = augment.rescale(self.real("af")[0], rng, 0.7, 1.2)
        if rng.random() < 0.2:
            values_s = augment.ventricular_beats_in_af(values_s, rng)
        if rng.random() < 0.03:
            values_s = np.minimum(values_s, np.quantile(values_s, rng.uniform(0.65, 0.95)))
        return augment.detection_errors(values_s, rng, 0.1) if rng.random() < 0.15 else values_s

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
        return augment.detection_errors(values_s, rng, 0.25) if rng.random() < 0.2 else values_s

    def crop(self, length):
        rng = self.rng
        kind = rng.random()
        if kind < 0.12:
            values_s, target = self.real("mixed")
            values_s = values_s * augment.log_uniform(rng, 0.85, 1.2)
        else:
            spliced, is_af = kind < 0.32, rng.random() < 0.42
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

    def __iter__(self):
        while True:
            yield self.batch()

    def batch(self):
        """One batch in eight is of short runs, so that the ends of a run are learned too."""
        length = CROP if self.rng.random() < 7 / 8 else network.POOL * self.rng.integers(6, 40)
        inputs, targets = zip(*(self.crop(length) for _ in range(BATCH)), strict=True)
        return torch.from_numpy(np.stack(inputs)), torch.from_numpy(np.stack(targets)).float()


def train(series, steps, seed):
    torch.set_num_threads(1)
    torch.set_flush_denormal(True)
    torch.manual_seed(seed)
    unseen = held_out(series) | DOUBTFUL
    examples = Examples([one for one in series if one.record not in unseen], np.random.default_rng(seed))
    batches = iter(torch.utils.data.DataLoader(examples, batch_size=None, num_workers=1, prefetch_factor=8))
    model = Network().to(memory_format=torch.channels_last)
    optimiser = torch.optim.AdamW(model.parameters(), weight_decay=0.05, fused=True)
    schedule = torch.optim.lr_scheduler.OneCycleLR(optimiser, 8e-3, total_steps=steps, pct_start=0.1)
    started, losses = time.monotonic(), []
    for step in range(1, steps + 1):
        inputs, targets = next(batches)
        # The floor on the likelihood keeps a wrong label from pulling hard.
        agreement = torch.sigmoid(model(inputs) * (2 * targets.nan_to_num() - 1))
        loss = -(torch.log(LABEL_NOISE + (1 - LABEL_NOISE) * agreement) * targets.isfinite()).sum() / (BATCH * CROP)
        optimiser.zero_grad()
        loss.backward()
        nn.utils.clip_grad_norm_(model.parameters(), 1.0)
        optimiser.step()
        schedule.step()
        losses.append(loss.item())
        if step % 250 == 0:
            print(
                f"step {step}: loss {np.mean(losses[-250:]):.4f}, {time.monotonic() - started:.0f} s",
                flush=True,
            )
    weights = model.arrays()
    with torch.no_grad():
        np.testing.assert_allclose(network.log_odds(inputs[0].numpy(), weights), model(inputs)[0], atol=1e-3)
    return weights


def validate(series, weights):
    counts = defaultdict(lambda: np.zeros(4, int))
    unseen = held_out(series)
    for one in (one for one in series if one.record in unseen):
        probability = network.predict(one.values_s, weights, lambda fraction: None)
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
    parser.add_argument("--steps", type=int, default=5000)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--validate-only", action="store_true", help="score the weights in --output; train nothing")
    arguments = parser.parse_args()
    series = load(arguments.data, arguments.cache)
    if not arguments.validate_only:
        np.savez_compressed(arguments.output, **train(series, arguments.steps, arguments.seed))
    validate(series, network.read_weights(arguments.output))


if __name__ == "__main__":
    main()
