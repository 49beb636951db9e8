"""Score beat labels and templates end to end, on detected beats, against the MIT-BIH Arrhythmia Database.

python benchmarks/classes.py DATA_FOLDER            DS1, DS2, the paced records and all 48
python benchmarks/classes.py DATA_FOLDER --develop  DS1 alone, with its leads swapped, dropped, inverted and resampled
"""

import argparse
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import wfdb
from ec57 import DS1, DS2, PACED, match
from scipy.signal import resample_poly

from hrvstudio.formats.registry import read_recording
from hrvstudio.heartbeat.classes import propose_labels
from hrvstudio.heartbeat.shapes import beat_shapes
from hrvstudio.heartbeat.templates import find_templates
from hrvstudio.model.arrays import BoolArray, FloatArray, LabelArray
from hrvstudio.model.recording import Channel, ChannelKind, Recording

AAMI = {"N": "NLRBej", "S": "AaJSn", "V": "VEr", "F": "F"}
NO_BEAT = "-"


@dataclass(frozen=True)
class Score:
    pairs: Counter[tuple[str, str]]
    """How often each reference class got each label."""
    templates: int
    grouped: int
    misgrouped: int


def ignore(_: float) -> None:
    """Progress that nobody watches."""


def read_record(folder: Path, record: str) -> Recording:
    return read_recording(folder / "mitdb" / f"{record}.hea")


def aami_classes(labels: LabelArray) -> LabelArray:
    classes = np.full(len(labels), "Q")
    for name, members in AAMI.items():
        classes[np.isin(labels, list(members))] = name
    return classes


def held(samples: FloatArray, rate_hz: float) -> Channel:
    return Channel("ECG", rate_hz, "mV", ChannelKind.ECG, len(samples), lambda first, stop: samples[first:stop])


def _altered(channel: Channel) -> Channel:
    return held(-1000 * resample_poly(channel.read_samples(0, channel.sample_count), 16, 45, padtype="line"), 128)


VIEWS: dict[str, Callable[[Sequence[Channel]], Sequence[Channel]]] = {
    "both leads": lambda leads: leads,
    "swapped, inverted, 128 Hz": lambda leads: [_altered(lead) for lead in leads[::-1]],
    "first lead": lambda leads: leads[:1],
    "first, inverted, 128 Hz": lambda leads: [_altered(leads[0])],
    "second lead": lambda leads: leads[1:],
}


def outside_flutter(folder: Path, record: str, times_s: FloatArray) -> BoolArray:
    notes = wfdb.rdann(str(folder / "mitdb" / record), "atr")
    edges_s = notes.sample[np.isin(notes.symbol, ["[", "]"])] / notes.fs
    return np.searchsorted(edges_s, times_s) % 2 == 0


def score(folder: Path, record: str, view: str = "both leads") -> Score:
    from hrvstudio.heartbeat.detection import detect_beats

    recording = read_record(folder, record)
    channels = VIEWS[view](recording.channels)
    times_s = detect_beats(channels, 0.0, recording.duration_s, ignore).times_s
    shapes = beat_shapes(channels, times_s, ignore)
    templates = find_templates(shapes, ignore)
    labels = propose_labels(shapes, times_s, templates).labels

    reference = recording.beats[outside_flutter(folder, record, recording.beats.times_s)]
    classes = aami_classes(reference.labels)
    kept = np.flatnonzero(outside_flutter(folder, record, times_s))
    in_reference, in_kept = match(reference.times_s, times_s[kept])
    truth = np.full(len(kept), NO_BEAT)
    truth[in_kept] = classes[in_reference]
    pairs = Counter(zip(truth.tolist(), labels[kept].tolist(), strict=True))
    pairs.update((name, NO_BEAT) for name in np.delete(classes, in_reference).tolist())
    ventricular = np.bincount(templates[kept], truth == "V")
    others = np.bincount(templates[kept], np.isin(truth, ["N", "S"]))
    misgrouped = int(np.minimum(ventricular, others).sum())
    return Score(pairs, int(templates.max()) + 1, int(ventricular.sum() + others.sum()), misgrouped)


def report(title: str, scores: list[Score]) -> None:
    pairs = sum((one.pairs for one in scores), Counter())
    parts = []
    # As in EC57, a V label on an F or Q beat, and an S label on a Q beat, count neither for nor against.
    for label, excused in (("V", "FQ"), ("S", "Q")):
        present = sum(count for (truth, _), count in pairs.items() if truth == label)
        given = sum(count for (truth, found), count in pairs.items() if found == label and truth not in excused)
        right = 100 * pairs[label, label]
        parts.append(f"{label} {right / max(present, 1):.1f} / {right / max(given, 1):.1f} of {present}")
    purity = 100 - 100 * sum(one.misgrouped for one in scores) / sum(one.grouped for one in scores)
    counts = [one.templates for one in scores]
    parts.append(f"templates {purity:.2f}% right, median {np.median(counts):g}, most {max(counts)}")
    for name in "FQ":
        parts.append(f"{name} as V {pairs[name, 'V']} of {sum(pairs[name, found] for found in 'NSV')}")
    print(f"{title:26}", *parts, sep="   ", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path, help="the folder that holds mitdb")
    parser.add_argument("--develop", action="store_true")
    arguments = parser.parse_args()
    print("Sensitivity / positive predictivity, %")
    if arguments.develop:
        for view in VIEWS:
            report(view, [score(arguments.folder, record, view) for record in DS1])
        return
    everything = []
    for title, records in (("DS1 (trained on)", DS1), ("DS2", DS2), ("paced", PACED)):
        scores = [score(arguments.folder, record) for record in records]
        report(title, scores)
        everything += scores
    report("all 48", everything)


if __name__ == "__main__":
    main()
