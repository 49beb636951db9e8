"""A WFDB record as a Recording: its signals, the beats of one annotator and the rhythms of perhaps another."""

import math
from pathlib import Path

from hrvstudio.errors import AmbiguousInput, InputError
from hrvstudio.formats.contract import Format
from hrvstudio.formats.options import ReadOptions
from hrvstudio.formats.wfdb import marks, members
from hrvstudio.formats.wfdb.annotations import Annotations
from hrvstudio.formats.wfdb.header import Header, read_header
from hrvstudio.formats.wfdb.signals import open_signals
from hrvstudio.model import Beats, Recording, Spans


def _claims(path: Path) -> bool:
    return members.header_of(path) is not None or members.is_orphan(path)


def _read(path: Path, options: ReadOptions) -> Recording:
    header_path = members.header_of(path)
    header = read_header(header_path) if header_path else _stand_in_header(path, options)
    name = header.path.stem
    signals = open_signals(header)
    annotators = members.annotators_of(header.path, signals.files)
    rates_hz = {key: found.tick_rate_hz or header.frame_rate_hz for key, found in annotators.items()}
    notes, warnings = [*header.notes, *signals.notes], [*header.warnings, *signals.warnings]
    if options.rate_hz not in (None, header.frame_rate_hz):
        notes.append(f"the record states its own rate, {header.frame_rate_hz:g} Hz, so the rate given was not used")

    with_beats = [key for key, found in annotators.items() if marks.is_beat(found).any()]
    with_rhythms = [key for key, found in annotators.items() if marks.rhythm_changes(found)]
    beats_from = _choose_annotator(path, with_beats, options.annotator)
    rhythms_from = beats_from if beats_from in with_rhythms else next(iter(with_rhythms), "")
    used = [key for key in annotators if key in (beats_from, rhythms_from)]
    warnings += [
        f"{name}.{key} is cut short or damaged, and was read as far as it goes"
        for key, found in annotators.items()
        if not found.intact
    ]
    if not signals.channels and not used:
        raise InputError(f"{path.name}: {_what_is_missing(header, annotators)}")

    beats = Beats()
    if beats_from:
        beats, repairs = marks.beats_of(annotators[beats_from], rates_hz[beats_from], f"{name}.{beats_from}")
        warnings += repairs
        others = ", ".join(f".{key}" for key in with_beats if key != beats_from)
        notes.append(f"beats are from {name}.{beats_from}" + (f" (there are also beats in {others})" if others else ""))

    ends_s = [channel.sample_count / channel.rate_hz for channel in signals.channels]
    ends_s += [gap.end_s for gap in signals.gaps]
    # A comment says nothing of what was recorded, and may stand hours past the last beat.
    ends_s += [int(annotators[key].ticks[annotators[key].symbols != '"'].max()) / rates_hz[key] for key in used]
    if not beats_from and not signals.channels:
        ends_s.append(header.frame_count / header.frame_rate_hz)
    duration_s = max(*ends_s, 0.0)

    rhythms = []
    if rhythms_from:
        rhythms = marks.rhythm_spans(annotators[rhythms_from], rates_hz[rhythms_from], duration_s)
        notes.append(f"rhythms are from {name}.{rhythms_from}")
    excluded = set()
    for key in used:
        excluded |= {*marks.unreadable_spans(annotators[key], rates_hz[key], duration_s, len(header.signals))}
        own_rhythms = rhythms if key == rhythms_from else []
        excluded |= {*marks.flutter_spans(annotators[key], rates_hz[key], duration_s, own_rhythms)}

    files = [*([header.path] if header_path else []), *signals.files]
    files += [header.beside(f"{name}.{key}") for key in annotators]
    return Recording(
        name=name,
        format="WFDB",
        duration_s=duration_s,
        beats=beats,
        spans=Spans([*rhythms, *excluded, *signals.gaps]),
        channels=tuple(signals.channels),
        files=tuple(dict.fromkeys(files)),
        start_time=header.start_time,
        start_date=header.start_date,
        annotator=beats_from,
        annotators=tuple(with_beats),
        labelled=bool(len(beats)) and _tells_beats_apart(beats_from, beats),
        comments=header.comments,
        notes=tuple(notes),
        warnings=tuple(warnings),
    )


def _choose_annotator(path: Path, with_beats: list[str], wanted: str | None) -> str:
    if not wanted:
        return path.suffix[1:] if path.suffix[1:] in with_beats else next(iter(with_beats), "")
    if wanted.removeprefix(".") not in with_beats:
        way_out = f"choose from {', '.join(with_beats)} with --annotator" if with_beats else "leave out --annotator"
        raise InputError(f"{path.name}: the record has no annotator {wanted} with beats; {way_out}")
    return wanted.removeprefix(".")


def _tells_beats_apart(annotator: str, beats: Beats) -> bool:
    """Detectors call every beat N; a reference annotator that does so means it."""
    return annotator.lower() == "atr" or not set(beats.labels.tolist()) <= {"N", "Q", "?"}


def _stand_in_header(path: Path, options: ReadOptions) -> Header:
    annotations = members.read_annotations(path)
    rate_hz = (annotations.tick_rate_hz if annotations else None) or options.rate_hz
    missing = path.with_suffix(".hea")
    if rate_hz is None or not (math.isfinite(rate_hz) and rate_hz > 1e-6):
        raise AmbiguousInput(
            f"{path.name}: without {missing.name} in the same folder, the sampling rate of the annotations is unknown",
            "rate_hz",
        )
    return Header(missing, rate_hz, notes=(f"there is no {missing.name}; annotations are timed at {rate_hz:g} Hz",))


def _what_is_missing(header: Header, annotators: dict[str, Annotations]) -> str:
    wanted = [signal.file_name for signal in header.signals[:1]] + [f"{name}.hea" for name, _ in header.segments[:1]]
    wanted.append(f"an annotation file such as {header.path.stem}.atr")
    beats = "its annotations hold no beats" if annotators else "no annotations"
    return f"the record has no readable signals and {beats}; put a whole copy of {' or '.join(wanted)} in its folder"


WFDB = Format("WFDB records", _claims, _read, members.survey)
