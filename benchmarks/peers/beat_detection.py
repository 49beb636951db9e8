"""Beat detection on one lead that is already in memory, beside SleepECG's compiled detector."""

import math
from importlib.metadata import version
from pathlib import Path

import sleepecg
from ec57 import DS2, match
from ecg_variations import read_ecg

from hrvstudio.heartbeat.detection import detect_beats
from peers import Contest, no_progress, require

LEAST_SHARE = 0.998


def prepare(folder: Path) -> Contest:
    ecgs = [read_ecg(folder, name) for name in DS2]
    leads = [ecg.channels[:1] for ecg in ecgs]

    def check(ours, theirs):
        true = marked = found = 0
        for ecg, detection in zip(ecgs, ours, strict=True):
            true += len(match(ecg.beats_s, detection.times_s)[0])
            marked, found = marked + len(ecg.beats_s), found + len(detection.times_s)
        return require(
            true >= LEAST_SHARE * max(marked, found),
            f"sensitivity {true / marked:.2%} and predictivity {true / found:.2%} against the annotations",
        )

    return Contest(
        "Beat detection, per lead-hour",
        target=1,
        ours=lambda: [detect_beats(lead, 0, math.inf, no_progress) for lead in leads],
        peers={
            f"SleepECG {version('sleepecg')}": lambda: [
                sleepecg.detect_heartbeats(ecg.signals[0], ecg.rate_hz, backend="c") for ecg in ecgs
            ]
        },
        check=check,
        units=sum(ecg.signals.shape[1] / ecg.rate_hz for ecg in ecgs) / 3600,
    )
