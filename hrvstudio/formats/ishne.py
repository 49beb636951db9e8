"""ISHNE Holter files (Badilini 1998), and the annotation files that THEW defines for them, which share the header."""

import binascii
import datetime
import struct
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from hrvstudio import text
from hrvstudio.errors import InputError
from hrvstudio.formats import limits
from hrvstudio.formats.channels import distinct, kind_of
from hrvstudio.formats.contract import Format
from hrvstudio.formats.files import read_whole, recording_name
from hrvstudio.formats.options import ReadOptions
from hrvstudio.formats.stored import each_claimed, first_bytes, read_range
from hrvstudio.model import BEAT_NAMES, Beats, Channel, FloatArray, Recording, Span, SpanKind, Spans

_SIGNALS, _ANNOTATIONS = b"ISHNE1.0", b"ANN  1.0"
_FIXED_BYTES = 522
_MOST_HEADER_BYTES = 2**24
_MOST_LEADS = 12
_BLOCK_FRAMES = 2**18
_LEAD_FAULT = -32768
_LEADS = dict(enumerate(("X", "Y", "Z", "I", "II", "III", "aVR", "aVL", "aVF"), 2))
_LEADS |= dict(enumerate(("V1", "V2", "V3", "V4", "V5", "V6", "ES", "AS", "AI"), 11))


@dataclass(frozen=True)
class _Header:
    path: Path
    data_offset: int
    stated_samples: int
    rate_hz: float
    leads: tuple[tuple[int, int], ...]
    """The code and the resolution in nV of each."""
    start_time: datetime.time | None
    start_date: datetime.date | None


@dataclass(frozen=True)
class _LeadSource:
    header: _Header
    position: int
    gain: float

    def __call__(self, first: int, stop: int) -> FloatArray:
        values, width = np.full(stop - first, np.nan), len(self.header.leads)
        for frame in range(first, stop, _BLOCK_FRAMES):
            size = 2 * width * min(_BLOCK_FRAMES, stop - frame)
            content = read_range(self.header.path, self.header.data_offset + 2 * width * frame, size)
            stored = np.frombuffer(content, "<i2", len(content) // 2)[self.position :: width]
            values[frame - first :][: len(stored)] = np.where(stored == _LEAD_FAULT, np.nan, stored * self.gain)
        return values


def _claims(path: Path) -> bool:
    return first_bytes(path, 8) in (_SIGNALS, _ANNOTATIONS)


def _member(path: Path, signature: bytes) -> Path | None:
    """The file itself if it has this signature; otherwise a namesake that has."""
    if first_bytes(path, 8) == signature:
        return path
    found = []
    for other in path.parent.iterdir():
        with suppress(OSError):
            if other.stem.lower() == path.stem.lower() and other.is_file() and first_bytes(other, 8) == signature:
                found.append(other)
    return min(found, key=lambda other: (other.suffix.lower() not in (".ecg", ".ann"), other), default=None)


def _survey(files: list[Path]) -> Iterator[tuple[Path, list[Path]]]:
    for path, _ in each_claimed(_claims, files):
        annotations = _member(path, _ANNOTATIONS)
        yield path, [annotations] if annotations and annotations != path else []


def _read(path: Path, options: ReadOptions) -> Recording:
    notes: list[str] = []
    warnings: list[str] = []
    header = _read_header(path, notes, warnings)
    files, channels, beats, spans = [], [], Beats(), list[Span]()
    for signature in (_SIGNALS, _ANNOTATIONS):
        if (member := _member(path, signature)) is None:
            continue
        try:
            own = header if member == path else _read_header(member, notes, warnings)
            if signature == _SIGNALS:
                channels = _channels(own, warnings)
            else:
                beats, spans = _annotations(own, notes, warnings)
            files.append(member)
        except InputError as error:
            if member == path:
                raise
            warnings.append(f"left out: {error}")
    if not channels and not len(beats):
        raise InputError(f"{path.name}: it holds a header but no samples or beats; copy or export it again")
    signal_end_s = channels[0].sample_count / channels[0].rate_hz if channels else 0.0
    return Recording(
        name=recording_name(files[0]),
        format="ISHNE",
        duration_s=max([signal_end_s, *beats.times_s[-1:].tolist(), *(span.end_s for span in spans)]),
        beats=beats,
        spans=Spans(spans),
        channels=tuple(channels),
        files=tuple(files),
        start_time=header.start_time,
        start_date=header.start_date,
        labelled=bool(len(beats)),
        notes=tuple(sorted(notes)),
        warnings=tuple(sorted(warnings)),
    )


def _read_header(path: Path, notes: list[str], warnings: list[str]) -> _Header:
    content = first_bytes(path, _FIXED_BYTES)
    damaged = InputError(f"{path.name}: the ISHNE header is damaged or cut short; copy or export it again")
    if len(content) < _FIXED_BYTES:
        raise damaged
    checksum, _, stated, _, offset = struct.unpack_from("<H4I", content, 8)
    day, month, year, _, _, _, hour, minute, second, count = struct.unpack_from("<10h", content, 138)
    (rate_hz,) = struct.unpack_from("<h", content, 272)
    if not 0 < count <= _MOST_LEADS or not _FIXED_BYTES <= offset <= min(path.stat().st_size, _MOST_HEADER_BYTES):
        raise damaged
    limits.check_signals(path, count, rate_hz, 0)
    # CRC-CCITT. Writers disagree on its byte order, and many leave it zero.
    computed = binascii.crc_hqx(first_bytes(path, offset)[10:], 0xFFFF)
    if not checksum:
        notes.append(f"{path.name} has no checksum, so its header could not be verified")
    elif computed not in (checksum, int.from_bytes(content[8:10], "big")):
        warnings.append(f"the checksum of {path.name} does not match, so its header was edited or is damaged")
    start_time = start_date = None
    with suppress(ValueError):
        start_time = datetime.time(hour, minute, second)
    with suppress(ValueError):
        start_date = datetime.date(year, month, day)
    codes, resolutions = (struct.unpack_from(f"<{count}h", content, place) for place in (158, 206))
    leads = tuple(zip(codes, resolutions, strict=True))
    return _Header(path, offset, stated, float(rate_hz), leads, start_time, start_date)


def _channels(header: _Header, warnings: list[str]) -> list[Channel]:
    path, width = header.path, len(header.leads)
    count = (path.stat().st_size - header.data_offset) // (2 * width)
    limits.check_signals(path, width, header.rate_hz, count)
    # Writers count the samples of one lead or of all.
    if header.stated_samples not in (count, count * width):
        held, stated = (text.duration(number / header.rate_hz) for number in (count, header.stated_samples))
        fault = "is cut short" if count < header.stated_samples else "is longer than its header says"
        warnings.append(f"{path.name} {fault}: it holds {held}, and the header gives {stated}")
    names = distinct([f"ECG {_LEADS[code]}" if code in _LEADS else "ECG" for code, _ in header.leads])
    channels = []
    for position, (name, (_, resolution_nv)) in enumerate(zip(names, header.leads, strict=True)):
        gain, unit = (resolution_nv / 1e6, "mV") if resolution_nv > 0 else (1.0, "")
        if not unit:
            warnings.append(f"the header gives no resolution for {name}, so values are as stored")
        source = _LeadSource(header, position, gain)
        channels.append(
            Channel(
                name.removeprefix("ECG ") if name[4:] in _LEADS.values() else name,
                header.rate_hz,
                unit,
                kind_of(name),
                count,
                source,
            )
        )
    return channels if count else []


def _annotations(header: _Header, notes: list[str], warnings: list[str]) -> tuple[Beats, list[Span]]:
    """After a first position come entries of a label, a spare byte, and the samples since the entry before."""
    name, content = header.path.name, read_whole(header.path)[header.data_offset :]
    if len(content) % 4 or not content:
        warnings.append(f"{name} is cut short, and was read as far as it goes")
    body = content[4:]
    entries = np.frombuffer(body, [("label", "u1"), ("spare", "u1"), ("step", "<u2")], len(body) // 4)
    ticks = int.from_bytes(content[:4], "little") + np.cumsum(entries["step"], dtype=np.int64)
    limits.check_signals(header.path, 0, header.rate_hz, int(ticks.max(initial=0)))
    labels = entries["label"].astype(np.uint32).view("U1")
    labels[labels == "P"] = "/"
    labels[labels == "U"] = "Q"
    is_beat = np.isin(labels, list(BEAT_NAMES))
    times_s = ticks / header.rate_hz
    beat_times_s, firsts = np.unique(times_s[is_beat], return_index=True)
    notes.append(f"beats are from {name}")
    if repeated := int(is_beat.sum()) - len(firsts):
        warnings.append(f"{name}: {text.count(repeated, 'beat')} left out for having the time of the beat before")
    # Beats may be missing around an artefact, a calibration pulse or a timeout, so no interval crosses one.
    following = np.unique(np.searchsorted(beat_times_s, times_s[~is_beat]))
    following = following[(following > 0) & (following < len(firsts))]
    margin_s = 0.25 / header.rate_hz
    spans = [
        Span(SpanKind.EXCLUDED, start_s + margin_s, end_s - margin_s, "Artefact or timeout")
        for start_s, end_s in zip(beat_times_s[following - 1].tolist(), beat_times_s[following].tolist(), strict=True)
    ]
    if others := int((~is_beat).sum()):
        notes.append(f"{name}: intervals are excluded around {text.count(others, 'mark')} of artefact or timeout")
    return Beats(beat_times_s, labels[is_beat][firsts]), spans


ISHNE = Format("ISHNE Holter files", _claims, _read, _survey)
