"""The data dictionary of a feature table: `FEATURES.dictionary.csv`, with each column's name, unit and meaning."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from fnmatch import fnmatchcase
from pathlib import Path

from hrvstudio.analysis.contract import Plugin
from hrvstudio.analysis.outcome import Outcome
from hrvstudio.analysis.result import Feature
from hrvstudio.export.cells import line

Entries = Mapping[str, tuple[str, str]]
"""The unit and the meaning of columns, by name."""

HEADER = "name,unit,meaning\n"

_OWN_COLUMNS: Entries = {
    "recording": ("", "The recording: its file's name without extensions, or a neutral id. Read it as text."),
    "segment": ("", "The name of the stretch that was analysed, or of the one that the window was cut from."),
    "start_s": ("s", "Where the segment or window starts, from the start of the recording."),
    "end_s": ("s", "Where the segment or window ends, from the start of the recording."),
    "rhythm": ("", "WFDB code of the rhythm that covers most of the window, such as AFIB. Empty if none is marked."),
    "rhythm_share": ("", "The share of the window that this rhythm covers, from 0 to 1."),
    "rhythm_pure": ("", "1 if this rhythm covers the whole window, or else 0."),
    "warnings": ("", "Why values are missing, and what was left out or is doubtful. Sentences are separated by |."),
}
_UNITS_BY_ENDING = {"ms": "ms", "ms2": "ms²", "s": "s", "hz": "Hz", "bpm": "bpm", "pct": "%"}


def dictionary_path(features_csv: Path) -> Path:
    return features_csv.with_name(f"{features_csv.stem}.dictionary.csv")


def describe(outcomes: Iterable[Outcome]) -> Entries:
    """Of the features. An analysis that failed has only the names of its own, so it is the last to be asked."""
    entries: dict[str, tuple[str, str]] = {}
    for outcome in sorted(outcomes, key=lambda outcome: bool(outcome.error)):
        for feature in outcome.result.features:
            if (name := f"{outcome.plugin.name}_{feature.name}") not in entries:
                unit = _UNITS_BY_ENDING.get(name.rpartition("_")[2], "") if outcome.error else feature.unit
                entries[name] = (unit, _meaning(outcome.plugin, feature))
    return entries


def dictionary_lines(columns: Sequence[str], described: Iterable[Entries]) -> Iterator[str]:
    """Where recordings describe a column differently, the fullest account is taken."""
    accounts = [_OWN_COLUMNS, *described]
    yield HEADER
    for name in columns:
        known = (entries[name] for entries in accounts if name in entries)
        yield line([name, *max(known, key=lambda entry: len(entry[1]), default=("", ""))])


def _meaning(plugin: Plugin, feature: Feature) -> str:
    explained = next((text for pattern, text in plugin.meanings.items() if fnmatchcase(feature.name, pattern)), "")
    return f"{plugin.title}: {feature.title}. {explained}".strip()
