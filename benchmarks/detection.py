"""Score the beat detector: python benchmarks/detection.py DATA_FOLDER [--development]

The folder holds PhysioNet's `mitdb`, and `formats/edf/cortrium_c3.edf`. Beats match within 150 ms, over whole
records, with ventricular flutter left out. A beat lost in a span marked unreadable counts as missed.
The exit status is 1 if sensitivity or positive predictivity is under 99.8%.
"""

import argparse
import math
import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import edfio
import numpy as np
from ec57 import DS1, DS2, PACED, match
from ecg_variations import NOISES, Ecg, noise, read_ecg
from scipy.signal import resample_poly

from hrvstudio.heartbeat.detection import Detection, detect_beats
from hrvstudio.model import Channel, FloatArray

TARGET = 0.998
EXCERPT_S = 300


@dataclass(frozen=True)
class Score:
    missed: int
    false: int
    errors_ms: FloatArray
    interval_errors_ms: FloatArray
    unreadable_s: float


def detect(channels: list[Channel]) -> Detection:
    return detect_beats(channels, 0, math.inf, lambda _: None)


def score(ecg: Ecg) -> Score:
    detection = detect(ecg.channels)
    reference_s = ecg.beats_s[~ecg.in_flutter(ecg.beats_s)]
    found_s = detection.times_s[~ecg.in_flutter(detection.times_s)]
    references, founds = match(reference_s, found_s)
    errors_ms = 1000 * (found_s[founds] - reference_s[references])
    return Score(
        len(reference_s) - len(references),
        len(found_s) - len(founds),
        errors_ms,
        np.diff(errors_ms)[np.diff(references) == 1],
        sum(span.duration_s for span in detection.unreadable),
    )


def report(title: str, scores: list[Score]) -> bool:
    errors_ms = np.concatenate([one.errors_ms for one in scores])
    interval_ms = np.median(np.abs(np.concatenate([one.interval_errors_ms for one in scores])))
    true, missed, false = len(errors_ms), sum(one.missed for one in scores), sum(one.false for one in scores)
    print(
        f"{title:<30}{true + missed:>7}{missed:>7}{false:>7}{true / (true + missed):>9.2%}{true / (true + false):>9.2%}"
        f"{np.median(errors_ms):>+8.1f}{errors_ms.std():>7.1f}{interval_ms:>7.1f}"
        f"{sum(one.unreadable_s for one in scores):>14.0f}",
        flush=True,
    )
    return true / (true + max(missed, false)) >= TARGET


def one_lead(ecg: Ecg, lead: int = 0) -> Ecg:
    return replace(ecg, signals=ecg.signals[lead : lead + 1])


def resampled(ecg: Ecg, rate_hz: int) -> Ecg:
    signals = resample_poly(ecg.signals, rate_hz, round(ecg.rate_hz), axis=1, padtype="edge")
    return replace(ecg, signals=signals, rate_hz=rate_hz)


def with_noise(ecg: Ecg, kind: str, snr_db: float, leads: int) -> Ecg:
    """The signal's power is a QRS height squared over 8, as in the MIT-BIH Noise Stress Test."""
    random = np.random.default_rng(len(ecg.beats_s))
    sizes = ecg.heights()[:leads] / math.sqrt(8) * 10 ** (-snr_db / 20)
    added = [size * noise(random, kind, ecg.signals.shape[1], ecg.rate_hz) for size in sizes]
    return replace(ecg, signals=ecg.signals[:leads] + added)


def variations() -> Iterator[tuple[str, Callable[[Ecg], Ecg]]]:
    yield "as recorded", lambda ecg: ecg
    yield "inverted, in microvolts", lambda ecg: replace(ecg, signals=-1000 * ecg.signals)
    for rate_hz in (125, 2000):
        yield f"at {rate_hz} Hz", partial(resampled, rate_hz=rate_hz)
    for kind in NOISES:
        for snr_db in (12, 6, 0) if kind in ("muscle", "motion") else (0, -12):
            for leads in (2, 1):
                yield (
                    f"{kind} {snr_db} dB, {leads} of 2 leads",
                    partial(with_noise, kind=kind, snr_db=snr_db, leads=leads),
                )


def excerpt(ecg: Ecg) -> Ecg:
    signals = ecg.signals[:, : round(EXCERPT_S * ecg.rate_hz)]
    return replace(ecg, signals=signals, beats_s=ecg.beats_s[ecg.beats_s < EXCERPT_S])


def wearable(path: Path) -> None:
    channels = [
        Ecg(signal.data[None], signal.sampling_frequency, np.empty(0), np.empty(0)).channels[0]
        for signal in edfio.read_edf(path).signals
        if signal.label.startswith("ECG")
    ]
    detection = detect(channels)
    intervals_s = np.diff(detection.times_s)
    jumps = np.sum(np.abs(np.diff(np.log(intervals_s))) > 0.3)
    print(f"\n{path.name} (no reference): {len(detection.times_s)} beats; {jumps} intervals change by over 35%")
    for span in detection.unreadable:
        print(f"  {span.label} from {span.start_s:.1f} to {span.end_s:.1f} s")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--development", action="store_true", help="use DS1 alone, and leave the test records unseen")
    arguments = parser.parse_args()
    names = DS1 if arguments.development else DS1 + DS2 + PACED
    ecgs = {name: read_ecg(arguments.data, name) for name in names}
    scores = {name: score(ecg) for name, ecg in ecgs.items()}
    print(
        f"{'':<30}{'beats':>7}{'missed':>7}{'false':>7}{'Se':>9}{'+P':>9}  error, ms: median, SD, of RR; unreadable, s"
    )
    passed = report("DS1 (trained on)", [scores[name] for name in DS1])
    title, tested = ("DS1", DS1) if arguments.development else ("DS2", DS2)
    if not arguments.development:
        report("DS2", [scores[name] for name in DS2])
        report("paced", [scores[name] for name in PACED])
        passed = report("all 48", list(scores.values()))
        report("all 48, first lead", [score(one_lead(ecg)) for ecg in ecgs.values()])
    for lead, which in enumerate(("first", "second")):
        report(f"{title}, {which} lead", [score(one_lead(ecgs[name], lead)) for name in tested])
    print(f"\nThe first {EXCERPT_S} s of each record of {title}")
    for variation, change in variations():
        report(variation, [score(change(excerpt(ecgs[name]))) for name in tested])
    wearable(arguments.data / "formats" / "edf" / "cortrium_c3.edf")
    return 0 if passed else 1


if __name__ == "__main__":
    sys.exit(main())
