"""An EDF or BDF file as a Recording."""

import datetime
from functools import partial
from itertools import pairwise
from pathlib import Path

from hrvstudio import text
from hrvstudio.errors import InputError
from hrvstudio.formats import limits
from hrvstudio.formats.channels import distinct, kind_of
from hrvstudio.formats.contract import Format
from hrvstudio.formats.edf.annotations import interpret, read_lists
from hrvstudio.formats.edf.header import Header, Signal, is_edf, read_header
from hrvstudio.formats.edf.samples import Run, SignalSource
from hrvstudio.formats.files import recording_name
from hrvstudio.formats.options import ReadOptions
from hrvstudio.formats.stored import each_claimed, in_millivolts
from hrvstudio.model import Channel, Recording, Span, SpanKind, Spans


def _read(path: Path, options: ReadOptions) -> Recording:
    header = read_header(path)
    signals = [signal for signal in header.signals if signal.samples_per_record and not signal.holds_annotations]
    if signals and not (header.record_s and header.record_count):
        raise InputError(f"{path.name}: it holds no whole data record with a duration; copy or export it again")
    for signal in signals:
        size = signal.samples_per_record
        limits.check_signals(path, len(signals), size / header.record_s, size * header.record_count)
    lists, warnings = read_lists(header), _length_warnings(header)
    if lists.damaged_count:
        warnings.append(f"{text.count(lists.damaged_count, 'damaged annotation')} left out")
    origin_s = lists.record_starts_s.get(0, 0.0)

    runs = _runs(header, signals, lists.record_starts_s, warnings) if signals else []
    edges_s = [(run.start_s, run.start_s + run.record_count * header.record_s) for run in runs]
    gaps = [Span(SpanKind.GAP, one[1], other[0]) for one, other in pairwise(edges_s) if one[1] < other[0]]
    marks = interpret(lists.annotations, origin_s, edges_s[-1][1] if runs else 0.0)
    if not signals and not len(marks.beats) and not marks.spans:
        raise InputError(f"{path.name}: it holds no signals, beats or rhythms; open the file with the ECG")
    if gaps:
        marks.notes.append(f"the recording is interrupted by {text.count(len(gaps), 'gap')}")
    if unscaled := [signal.name for signal in signals if not signal.scale]:
        warnings.append(f"the header gives no valid range for {', '.join(unscaled)}, so values are as stored")
    names = distinct([signal.name for signal in signals])
    start_time, start_date = _start(header, origin_s)
    return Recording(
        name=recording_name(path),
        format=header.format,
        duration_s=marks.end_s,
        beats=marks.beats,
        spans=Spans(dict.fromkeys([*marks.spans, *gaps])),
        channels=tuple(_channel(header, signal, name, runs) for signal, name in zip(signals, names, strict=True)),
        files=(path,),
        start_time=start_time,
        start_date=start_date,
        labelled=marks.labelled,
        notes=tuple(marks.notes),
        warnings=(*warnings, *marks.warnings),
    )


def _length_warnings(header: Header) -> list[str]:
    name, held, stated = header.path.name, text.count(header.record_count, "whole data record"), header.stated_count
    if stated > header.record_count:
        return [f"{name} is cut short: it holds {held} of the {stated:,} in the header"]
    warnings = []
    if stated != header.record_count:
        claim = "no record count" if stated < 0 else f"a record count of {stated:,}"
        warnings.append(f"the header gives {claim}; the file holds {held}, and all were read")
    if header.spare_bytes:
        warnings.append(f"{name} ends in an incomplete data record, and was read as far as it goes")
    return warnings


def _runs(header: Header, signals: list[Signal], starts_s: dict[int, float], warnings: list[str]) -> list[Run]:
    """A record that starts later than the one before it ends opens a new run."""
    # Stamps are rounded, and a step of under half a sample cannot be shown.
    tolerance_s = header.record_s / max(signal.samples_per_record for signal in signals) / 2
    onsets, early = [(0.0, 0)], 0
    origin_s = starts_s.get(0, 0.0)
    for record, start_s in starts_s.items() if header.format.endswith("+D") else ():
        lag_s = start_s - origin_s - onsets[-1][0] - (record - onsets[-1][1]) * header.record_s
        early += lag_s < -tolerance_s
        if lag_s > tolerance_s:
            onsets.append((start_s - origin_s, record))
    if header.format.endswith("+D") and (doubtful := early + header.record_count - len(starts_s)):
        warnings.append(f"{text.count(doubtful, 'data record')} with no valid start time placed after the one before")
    stops = [record for _, record in onsets[1:]] + [header.record_count]
    return [Run(start_s, record, stop - record) for (start_s, record), stop in zip(onsets, stops, strict=True)]


def _channel(header: Header, signal: Signal, name: str, runs: list[Run]) -> Channel:
    factor, unit = in_millivolts(signal.unit if signal.scale else "")
    gain, offset = signal.scale or (1.0, 0.0)
    source = SignalSource(header, signal, runs, gain * factor, offset * factor)
    rate_hz = signal.samples_per_record / header.record_s
    count = source.first_sample(runs[-1]) + runs[-1].record_count * signal.samples_per_record
    limits.check_signals(header.path, 1, rate_hz, count)
    return Channel(name, rate_hz, unit, kind_of(signal.name), count, source)


def _start(header: Header, origin_s: float) -> tuple[datetime.time | None, datetime.date | None]:
    """The header gives whole seconds; the first record's stamp gives the rest."""
    if header.start_time is None:
        return None, header.start_date
    known = header.start_date if header.start_date and 1900 < header.start_date.year < 3000 else None
    start = datetime.datetime.combine(known or datetime.date(2000, 1, 1), header.start_time)
    start += datetime.timedelta(seconds=origin_s)
    return start.time(), start.date() if known else None


EDF = Format("EDF and BDF files", is_edf, _read, partial(each_claimed, is_edf))
