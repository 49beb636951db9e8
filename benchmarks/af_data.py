"""The recordings that the AF detector learns from: intervals of ltafdb and nsrdb, each marked as AF or not."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import wfdb

BEAT_SYMBOLS = list("NLRBAaJSVrFejnE/fQ?")
RATE_HZ = 128
# Most of this record is labelled as not AF, yet its intervals look like AF.
DOUBTFUL = {"64"}
SOURCES = (("ltafdb", "atr"), ("ltafdb", "qrs"), ("nsrdb", "atr"))


@dataclass(frozen=True)
class Series:
    database: str
    record: str
    annotator: str
    values_s: np.ndarray
    is_af: np.ndarray


def load(data: Path, cache: Path) -> list[Series]:
    """Every series of SOURCES. Reading takes minutes, so the arrays are kept in `cache`."""
    cache.mkdir(parents=True, exist_ok=True)
    headers = [path for database in ("ltafdb", "nsrdb") for path in sorted((data / database).glob("*.hea"))]
    if not headers:
        raise SystemExit(f"{data}: no ltafdb or nsrdb records here; name the folder that holds both")
    return [series for header in headers for series in _record(header, cache)]


def held_out(series: list[Series], fold: int) -> set[str]:
    """The patients kept for validation: every fifth in the order of AF burden, so that all kinds are there."""
    reviewed = [one for one in series if one.annotator == "atr" and one.record not in DOUBTFUL]
    return {
        one.record for one in sorted(reviewed, key=lambda one: (one.is_af.mean(), one.record))[(2 + 2 * fold) % 5 :: 5]
    }


def _record(header: Path, cache: Path) -> list[Series]:
    database, record = header.parent.name, header.stem
    annotators = [annotator for source, annotator in SOURCES if source == database]
    kept = cache / f"{database}-{record}.npz"
    if not kept.exists():
        files = {annotator: wfdb.rdann(str(header.with_suffix("")), annotator) for annotator in annotators}
        reviewed = files["atr"]
        changes = [index for index, note in enumerate(reviewed.aux_note) if note.startswith("(")]
        rhythm_is_af = np.array([False] + [reviewed.aux_note[index].startswith("(AFIB") for index in changes])
        arrays = {}
        for annotator, file in files.items():
            beats = np.unique(file.sample[np.isin(file.symbol, BEAT_SYMBOLS)])
            # Automatic detection runs on beyond the reviewed part, where the rhythm is unknown.
            beats = beats[(beats >= reviewed.sample[0]) & (beats <= reviewed.sample[-1])]
            arrays[f"{annotator}_s"] = np.diff(beats) / RATE_HZ
            arrays[f"{annotator}_af"] = rhythm_is_af[np.searchsorted(reviewed.sample[changes], beats[1:], "right")]
        np.savez(kept, **arrays)
    with np.load(kept) as stored:
        return [Series(database, record, name, stored[f"{name}_s"], stored[f"{name}_af"]) for name in annotators]
