"""Score the interval corrections: python benchmarks/corrections.py DATA_FOLDER

The folder holds PhysioNet's `nsrdb` and `mitdb`; their headers and annotation files are enough.
"""

import argparse
import time
import tracemalloc
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

import hrvstudio
from hrvstudio.heartbeat.artefacts import Kind, find_artefacts
from hrvstudio.heartbeat.corrections import propose_corrections
from hrvstudio.model import BeatClass, Beats, Edit, FloatArray, Recording, Snapshot, Spans

STRETCH_BEATS, SPACING_BEATS = 1000, 100
PLANTED = {
    "missed": {Kind.MISSED},
    "3 missed in a row": {Kind.MISSED},
    "extra": {Kind.EXTRA},
    "30% early, with a pause": {Kind.ECTOPIC, Kind.SHORT},
    "15% early, with a pause": {Kind.ECTOPIC, Kind.SHORT},
    "30% early, no pause": {Kind.ECTOPIC, Kind.SHORT},
}
# De Chazal's halves of the records that are not paced.
DS1 = "101 106 108 109 112 114 115 116 118 119 122 124 201 203 205 207 208 209 215 220 223 230"
DS2 = "100 103 105 111 113 117 121 123 200 202 210 212 213 214 219 221 222 228 231 232 233 234"


def unlabelled(times_s: FloatArray, spans: Spans | None = None) -> Snapshot:
    return Snapshot.from_recording(Recording("", "", float(times_s[-1]), Beats(times_s), spans or Spans()))


def clean_stretches(folder: Path) -> Iterator[FloatArray]:
    """Every fourth stretch whose beats are all labelled normal, 0.3 to 2 s apart."""
    for header in sorted(folder.glob("*.hea")):
        beats = hrvstudio.open_recording(header).recording.beats
        for first in range(0, len(beats) - STRETCH_BEATS, 4 * STRETCH_BEATS):
            stretch = beats[first : first + STRETCH_BEATS]
            intervals_s = np.diff(stretch.times_s)
            if (stretch.classes == BeatClass.NORMAL).all() and intervals_s.min() > 0.3 and intervals_s.max() < 2:
                yield stretch.times_s


def plant(name: str, times_s: FloatArray, random: np.random.Generator) -> tuple[FloatArray, FloatArray]:
    """The spoilt times, and for each artefact the time of the beat that should be reported."""
    at = np.arange(SPACING_BEATS // 2, len(times_s), SPACING_BEATS)
    intervals_s = times_s[at] - times_s[at - 1]
    if "missed" in name:
        count = 1 if name == "missed" else 3
        return np.delete(times_s, at[:, None] + np.arange(count)), times_s[at + count]
    if name == "extra":
        extra_s = times_s[at] - random.uniform(0.2, 0.8, len(at)) * intervals_s
        return np.insert(times_s, at, extra_s), extra_s
    shifts_s = np.zeros(len(times_s))
    shifts_s[at] = int(name[:2]) / 100 * intervals_s
    spoilt_s = times_s - (np.cumsum(shifts_s) if "no pause" in name else shifts_s)
    return spoilt_s, spoilt_s[at]


def planted_artefacts(folder: Path) -> None:
    stretches, random = list(clean_stretches(folder)), np.random.default_rng(0)
    alarms = Counter(each.kind.name.lower() for times_s in stretches for each in find_artefacts(unlabelled(times_s)))
    beats = len(stretches) * STRETCH_BEATS
    print(f"nsrdb: {beats:,} clean beats, {1000 * alarms.total() / beats:.2f} false alarms in 1,000 {dict(alarms)}")
    for name, kinds in PLANTED.items():
        total = noticed = right = 0
        for times_s in stretches:
            spoilt_s, planted_s = plant(name, times_s, random)
            found = {each.beat: each for each in find_artefacts(unlabelled(spoilt_s))}
            for beat in np.searchsorted(spoilt_s, planted_s).tolist():
                total += 1
                noticed += beat in found or beat + 1 in found
                count = 3 if "in a row" in name else 1
                right += beat in found and found[beat].kind in kinds and found[beat].beats == count
        print(f"  {name:<26}{total:>6,} planted, {noticed / total:6.1%} noticed, {right / total:6.1%} the right edit")


def real_ectopic_beats(folder: Path, title: str, records: str) -> None:
    counts: Counter[str] = Counter()
    shares: dict[str, list[float]] = {"S": [], "V": []}
    for record in records.split():
        recording = hrvstudio.open_recording(folder / record, annotator="atr").recording
        times_s, classes = recording.beats.times_s, recording.beats.classes
        irregular = Spans(span for span in recording.spans if span.label in ("AFIB", "AFL", "VFL"))
        judged = np.append(False, ~irregular.touches(times_s[:-1], times_s[1:]))
        flagged = np.zeros(len(times_s), dtype=bool)
        for artefact in find_artefacts(unlabelled(times_s, irregular)):
            flagged[artefact.beat] = True
            counts["deleted"] += artefact.beats * (artefact.kind is Kind.EXTRA)
            counts["added"] += artefact.beats * (artefact.kind is Kind.MISSED)
        normal = classes == BeatClass.NORMAL
        groups = {
            "S": classes == BeatClass.SUPRAVENTRICULAR,
            "V": classes == BeatClass.VENTRICULAR,
            "N between N": normal & np.roll(normal, 1) & np.roll(normal, -1),
        }
        for name, members in groups.items():
            counts[name] += int(np.sum(members & judged))
            counts[f"{name} flagged"] += int(np.sum(members & flagged))
            if name in shares and np.sum(members & judged) >= 10:
                shares[name].append(flagged[members & judged].mean())
    print(f"mitdb {title} without its beat labels, AF and flutter:")
    for name in groups:
        median = f"; {np.median(shares[name]):.1%} in the median record with 10 or more" if name in shares else ""
        print(f"  {name:<12}{counts[name]:>7,} beats, {counts[f'{name} flagged'] / counts[name]:6.2%} flagged{median}")
    print(f"  real beats taken for extra: {counts['deleted']}; beats added to real pauses: {counts['added']}")


def unmarked_fibrillation(folder: Path) -> None:
    beats = flagged = 0
    for header in sorted(folder.glob("*.hea")):
        recording = hrvstudio.open_recording(header, annotator="atr").recording
        times_s = recording.beats.times_s
        inside = Spans(span for span in recording.spans if span.label == "AFIB").touches(times_s, times_s)
        beats += int(inside.sum())
        flagged += sum(bool(inside[artefact.beat]) for artefact in find_artefacts(unlabelled(times_s)))
    print(f"mitdb's AF with its spans removed: {beats:,} beats, {flagged / beats:.1%} flagged")


def speed(folder: Path) -> None:
    day_s = np.diff(hrvstudio.open_recording(min(folder.glob("*.hea"))).recording.beats.times_s)
    for days in (1, 14):
        snapshot = unlabelled(np.cumsum(np.tile(day_s, days)))
        started = time.process_time()
        findings = propose_corrections(snapshot)
        took_s = time.process_time() - started
        tracemalloc.start()
        propose_corrections(snapshot)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        edit = Edit.from_edits("", [finding.accept for finding in findings if finding.accept])
        beats = snapshot.beats.replace(edit.removed_beats, edit.added_beats)
        left = len(find_artefacts(replace(snapshot, beats=beats, spans=Spans(edit.added_spans))))
        print(
            f"{len(snapshot.beats):,} beats: {len(findings):,} proposals in {took_s * 1000:.0f} ms and "
            f"{peak / 1e6:.0f} MB; {left} more once all are accepted"
        )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    data = parser.parse_args().data
    planted_artefacts(data / "nsrdb")
    real_ectopic_beats(data / "mitdb", "DS1", DS1)
    real_ectopic_beats(data / "mitdb", "DS2", DS2)
    unmarked_fibrillation(data / "mitdb")
    speed(data / "nsrdb")
