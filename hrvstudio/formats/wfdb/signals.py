"""A record's channels: which signal files are there, and how far they go."""

from bisect import bisect_right
from dataclasses import dataclass, field, replace
from itertools import groupby
from pathlib import Path

import numpy as np

from hrvstudio import text
from hrvstudio.formats import limits
from hrvstudio.formats.channels import distinct, kind_of
from hrvstudio.formats.stored import in_millivolts
from hrvstudio.formats.wfdb.flac import BITS, flac_length
from hrvstudio.formats.wfdb.header import Header, Signal, read_header
from hrvstudio.formats.wfdb.samples import SignalSource
from hrvstudio.model import Channel, FloatArray, Span, SpanKind

# Samples and the bytes that they take, by format.
_PACKING = {8: (1, 1), 80: (1, 1), 16: (1, 2), 61: (1, 2), 160: (1, 2), 24: (1, 3), 32: (1, 4)}
_PACKING |= {212: (2, 3), 310: (3, 4), 311: (3, 4)}
_ABSENT = "~"


@dataclass
class Signals:
    channels: list[Channel] = field(default_factory=list)
    gaps: list[Span] = field(default_factory=list)
    files: list[Path] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def open_signals(header: Header) -> Signals:
    return _join_segments(header) if header.segments else _open_files(header)


def _open_files(header: Header) -> Signals:
    found = Signals()
    names = distinct([signal.name for signal in header.signals])
    for file_name, group in groupby(enumerate(header.signals), key=lambda item: item[1].file_name):
        members = dict(group)
        leader = next(iter(members.values()))
        if file_name == _ABSENT or not leader.storage:
            continue
        if not header.beside(file_name).is_file():
            found.notes.append(f"the signal file {file_name} is not in the folder, so its signals are not shown")
            continue
        found.files.append(header.beside(file_name))
        width, column = sum(signal.samples_per_frame for signal in members.values()), 0
        frame_count = _frames_in_file(header, leader, width, found.warnings)
        for position, signal in members.items() if frame_count else ():
            unit = in_millivolts(signal.unit)[1]
            source = SignalSource(header, position, width, column, frame_count)
            rate_hz, count = header.frame_rate_hz * signal.samples_per_frame, frame_count * signal.samples_per_frame
            found.channels.append(Channel(names[position], rate_hz, unit, kind_of(signal.name), count, source))
            column += signal.samples_per_frame
    return found


def _frames_in_file(header: Header, signal: Signal, frame_width: int, warnings: list[str]) -> int:
    path = header.beside(signal.file_name)
    if signal.storage in BITS:
        size, most = signal.samples_per_frame, header.frame_count or int(limits.MOST_DURATION_S * header.frame_rate_hz)
        held_samples = flac_length(path, frame_width // size, signal.offset_bytes + most * size)
        stored = max(held_samples - signal.offset_bytes, 0) // size
    elif signal.storage in _PACKING:
        samples, size = _PACKING[signal.storage]
        stored = max(path.stat().st_size - signal.offset_bytes, 0) * samples // size // frame_width
    else:
        warnings.append(f"{signal.file_name} was left out: WFDB format {signal.storage} cannot be read from it")
        return 0
    if stored < header.frame_count:
        held, promised = (text.duration(count / header.frame_rate_hz) for count in (stored, header.frame_count))
        warnings.append(f"{signal.file_name} is cut short: it holds {held} of the {promised} in the header")
    return min(stored, header.frame_count or stored)


def _join_segments(header: Header) -> Signals:
    """A multi-segment record: each channel runs through the segments that have a signal of its name."""
    found, frame = Signals(), 0
    pieces: dict[tuple[str, float, str], list[tuple[int, Channel]]] = {}
    for name, frame_count in header.segments:
        start_s, end_s = frame / header.frame_rate_hz, (frame + frame_count) / header.frame_rate_hz
        path = header.beside(f"{name}.hea")
        if name != _ABSENT and path.is_file():
            part = _open_files(replace(read_header(path), frame_count=frame_count)) if frame_count else Signals()
            found.files += [path, *part.files]
            found.notes += part.notes
            found.warnings += part.warnings
            for channel in part.channels:
                first = round(start_s * channel.rate_hz)
                pieces.setdefault((channel.name, channel.rate_hz, channel.unit), []).append((first, channel))
        elif name != _ABSENT:
            found.notes.append(f"the segment {path.name} is not in the folder, so its signals are not shown")
        elif start_s < end_s:
            found.gaps.append(Span(SpanKind.GAP, start_s, end_s))
        frame += frame_count
    for name, parts in zip(distinct([key[0] for key in pieces]), pieces.values(), strict=True):
        first, last = parts[-1]
        found.channels.append(replace(last, name=name, sample_count=first + last.sample_count, source=_Joined(parts)))
    return found


@dataclass(frozen=True)
class _Joined:
    parts: list[tuple[int, Channel]]
    """Each segment's first sample in the whole record, and its channel."""

    def __call__(self, first: int, stop: int) -> FloatArray:
        values = np.full(stop - first, np.nan)
        for offset, channel in self.parts[max(bisect_right(self.parts, first, key=lambda part: part[0]) - 1, 0) :]:
            if offset >= stop:
                break
            piece = channel.read_samples(first - offset, stop - offset)
            values[max(offset - first, 0) :][: len(piece)] = piece
        return values
