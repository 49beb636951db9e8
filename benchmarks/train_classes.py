"""Train the beat classifier on DS1 of the MIT-BIH Arrhythmia Database, and validate it by patient.

python benchmarks/train_classes.py DATA_FOLDER    (needs scikit-learn; rewrites network.json in the package)
"""

import argparse
import json
import warnings
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from classes import aami_classes, held, ignore, read_record
from ec57 import DS1
from scipy.signal import lfilter, resample_poly
from sklearn.exceptions import ConvergenceWarning
from sklearn.linear_model import LogisticRegression
from sklearn.neural_network import MLPClassifier

from hrvstudio.heartbeat.classes import network
from hrvstudio.heartbeat.classes.features import Features
from hrvstudio.heartbeat.shapes import beat_shapes
from hrvstudio.heartbeat.templates import find_templates
from hrvstudio.model.arrays import FloatArray, LabelArray
from hrvstudio.model.recording import Channel

SEED = 0
FOLDS = 5
# Caps for each record and view keep a patient with a thousand ectopic beats from speaking for all.
MOST_BEATS = {"N": 600, "S": 50, "V": 120}
NETWORKS = 2
UNITS = 16
LINEAR_SHARE = 0.5


@dataclass(frozen=True)
class Example:
    record: str
    view: str
    features: dict[str, FloatArray]
    classes: LabelArray


def views(channels: tuple[Channel, ...], generator: np.random.Generator) -> dict[str, list[Channel]]:
    """The record as other recorders might have seen it."""
    slow = resample_poly([one.read_samples(0, one.sample_count) for one in channels], 16, 45, axis=1, padtype="line")
    noisy = slow + lfilter([0.015], [1, -0.9], generator.normal(size=slow.shape))
    angle = generator.uniform(0, np.pi)
    return {
        "both leads": list(channels),
        "first lead": [channels[0]],
        "second lead": [channels[1]],
        "random mixture, 128 Hz": [held(np.cos(angle) * slow[0] + np.sin(angle) * slow[1], 128)],
        "difference, 128 Hz": [held(slow[0] - slow[1], 128)],
        "both with noise, 128 Hz": [held(samples, 128) for samples in noisy],
    }


def gather(folder: Path) -> list[Example]:
    generator = np.random.default_rng(SEED)
    examples = []
    for record in DS1:
        recording = read_record(folder, record)
        for view, channels in views(recording.channels, generator).items():
            times_s = recording.beats.times_s + generator.uniform(-0.01, 0.01, len(recording.beats))
            shapes = beat_shapes(channels, times_s, ignore)
            features = Features(shapes, times_s, find_templates(shapes, ignore), lambda: None)
            classes = aami_classes(recording.beats.labels)
            examples.append(Example(record, view, features.of(np.arange(len(times_s))), classes))
    return examples


def train(examples: list[Example]) -> network.Network:
    """The mean of the scores of a logistic regression and a few small networks, as one network."""
    generator = np.random.default_rng(SEED)
    names = tuple(examples[0].features)
    rows, labels = [], []
    for example in examples:
        for label, most in MOST_BEATS.items():
            beats = generator.permutation(np.flatnonzero(example.classes == label))[:most]
            rows.append(np.column_stack([example.features[name][beats] for name in names]))
            labels.append(example.classes[beats])
    inputs, targets = np.vstack(rows), np.concatenate(labels)
    mean, deviation = inputs.mean(axis=0), inputs.std(axis=0)
    inputs = (inputs - mean) / deviation

    def unscaled(weights: FloatArray, constants: FloatArray) -> FloatArray:
        return np.vstack((weights / deviation[:, None], constants - (mean / deviation) @ weights))

    linear = LogisticRegression(C=0.01, max_iter=300).fit(inputs, targets)
    with warnings.catch_warnings(action="ignore", category=ConvergenceWarning):  # stopping early is meant
        nets = [
            MLPClassifier(
                (UNITS,), alpha=0.1, max_iter=12, batch_size=512, learning_rate_init=0.005, random_state=SEED + number
            ).fit(inputs, targets)
            for number in range(NETWORKS)
        ]
    output = np.vstack([*(net.coefs_[1] for net in nets), sum(net.intercepts_[1] for net in nets)])
    return network.Network(
        names,
        LINEAR_SHARE * unscaled(linear.coef_.T, linear.intercept_),
        np.hstack([unscaled(net.coefs_[0], net.intercepts_[0]) for net in nets]),
        (1 - LINEAR_SHARE) / NETWORKS * output,
    )


def validate(examples: list[Example]) -> list[tuple[Example, LabelArray]]:
    """Each example with the labels of a network that never saw its patient."""
    results = []
    for fold in range(FOLDS):
        left_out = DS1[fold::FOLDS]
        trained = train([example for example in examples if example.record not in left_out])
        results += [
            (example, network.LABELS[trained.probabilities(example.features).argmax(axis=1)])
            for example in examples
            if example.record in left_out
        ]
    return results


def report(results: list[tuple[Example, LabelArray]]) -> None:
    print("DS1, reference beats, patients left out in turn: sensitivity / positive predictivity, %")
    for view in dict.fromkeys(example.view for example, _ in results):
        truth = np.concatenate([example.classes for example, _ in results if example.view == view])
        found = np.concatenate([labels for example, labels in results if example.view == view])
        judged = np.isin(truth, network.LABELS)
        scores = (
            f"{label} {100 * np.mean(found[truth == label] == label):.1f}"
            f" / {100 * np.mean(truth[judged & (found == label)] == label):.1f}"
            for label in "VS"
        )
        print(f"{view:26}", *scores, sep="   ")


def save(trained: network.Network) -> None:
    stored = {name: getattr(trained, name).round(5).tolist() for name in ("linear", "hidden", "output")}
    text = json.dumps({"features": trained.features, **stored}).replace("], ", "],\n")
    Path(network.__file__).with_name(network.FILE_NAME).write_text(text + "\n", encoding="utf-8")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="the folder that holds mitdb")
    examples = gather(parser.parse_args().folder)
    report(validate(examples))
    save(train(examples))


if __name__ == "__main__":
    main()
