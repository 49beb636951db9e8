"""Biopac AcqKnowledge files, through bioread, which trusts a header and so is held within bounds here."""

import io
import logging
import math
import struct
import zlib
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hrvstudio import text
from hrvstudio.errors import InputError
from hrvstudio.formats import limits
from hrvstudio.formats.channels import distinct, kind_of
from hrvstudio.formats.contract import Format
from hrvstudio.formats.files import recording_name
from hrvstudio.formats.options import ReadOptions
from hrvstudio.formats.stored import each_claimed, first_bytes, in_millivolts
from hrvstudio.model import Channel, FloatArray, Recording

_MOST_HEADER_READS = 200_000
_MOST_PATTERN_SAMPLES = 2**22


class _BoundedFile(io.FileIO):
    """A damaged length cannot allocate more than the file holds, nor a damaged count loop for ever."""

    reads_left: float = _MOST_HEADER_READS
    size_bytes = 0

    def read(self, size: int | None = -1, /) -> bytes:
        self.reads_left -= 1
        if self.reads_left < 0 or size is None or size < 0:
            raise EOFError
        return super().read(min(size, max(self.size_bytes - self.tell(), 0)))


@dataclass(frozen=True)
class _Source:
    stored: NDArray[Any]
    gain: float
    offset: float

    def __call__(self, first: int, stop: int) -> FloatArray:
        with np.errstate(all="ignore"):
            values: FloatArray = self.stored[first:stop].astype(np.float64) * self.gain + self.offset
        values[~np.isfinite(values)] = np.nan
        return values


def _claims(path: Path) -> bool:
    """There is no signature, so the first fields must make sense, in either byte order."""
    start = first_bytes(path, 24).ljust(24, b"\xff")
    for order in "<>":
        revision, length, channel_count, period_ms = struct.unpack_from(f"{order}2ih4xd", start, 2)
        plausible = start[:2] == b"\0\0" and 0 < channel_count <= limits.MOST_CHANNELS and 1e-4 < period_ms < 1e7
        if 30 <= revision < 300 and 100 <= length < 2**17 and (plausible or path.suffix.lower() == ".acq"):
            return True
    return False


def _read(path: Path, options: ReadOptions) -> Recording:
    from bioread.reader import Reader

    # The library prints its own complaints.
    logging.getLogger("bioread").setLevel(logging.CRITICAL)
    try:
        with _BoundedFile(path) as file, np.errstate(all="ignore"):
            file.size_bytes = path.stat().st_size
            reader = Reader.read_headers(file)
            file.reads_left = math.inf
            found = reader.datafile.channels
            for one in found:
                limits.check_signals(path, len(found), one.samples_per_second, one.point_count)
            limits.check_loaded(path, sum(one.data_length for one in found))
            counts = [one.point_count for one in found]
            arrays = _unpack(file, reader) if reader.is_compressed else _untangle(file, reader)
    except (InputError, PermissionError):
        raise
    except Exception as error:  # The library has no error type of its own.
        raise InputError(f"{path.name}: the Biopac file is damaged or cut short; copy or save it again") from error

    channels, warnings = [], []
    names = distinct([one.name.strip() or f"Signal {number}" for number, one in enumerate(found, 1)])
    for name, one, stored, count in zip(names, found, arrays, counts, strict=True):
        rate_hz, (factor, unit) = float(one.samples_per_second), in_millivolts(one.units)
        if len(stored) < count:
            held, stated = text.duration(len(stored) / rate_hz), text.duration(count / rate_hz)
            warnings.append(f"{name} is cut short or damaged: it holds {held} of the {stated} in the header")
        gain, offset = (1.0, 0.0) if stored.dtype.kind == "f" else (one.raw_scale_factor, one.raw_offset)
        if len(stored):
            source = _Source(stored, gain * factor, offset * factor)
            channels.append(Channel(name, rate_hz, unit, kind_of(one.name), len(stored), source))
    if not channels:
        raise InputError(f"{path.name}: the Biopac file holds no readable samples; copy or save it again")
    if (segments := sum(marker.type_code == "apnd" for marker in reader.event_markers or ())) > 1:
        warnings.append(f"the file joins {segments} acquisitions end to end; an interval across a join is not real")
    return Recording(
        name=recording_name(path),
        format="Biopac",
        duration_s=max(channel.sample_count / channel.rate_hz for channel in channels),
        channels=tuple(channels),
        files=(path,),
        warnings=tuple(warnings),
    )


def _unpack(file: _BoundedFile, reader: Any) -> list[NDArray[Any]]:
    """Each channel is one zlib stream of little-endian samples, after a header of its own."""
    from bioread.headers import ChannelCompressionHeader, MainCompressionHeader

    headers = list(reader.channel_compression_headers)
    main = [header for header in reader.headers if isinstance(header, MainCompressionHeader)]
    if not headers:
        # The library keeps none of these headers if one is missing.
        main = main or [_main_header(reader, MainCompressionHeader)]
        place = main[0].offset + main[0].effective_len_bytes
        while len(headers) < len(reader.datafile.channels) and place + 100 < file.size_bytes:
            headers.append(reader.header_reader.single_header(place, ChannelCompressionHeader))
            place += headers[-1].effective_len_bytes
    arrays = []
    for position, channel in enumerate(reader.datafile.channels):
        content = b""
        if position < len(headers) and channel.data_length:
            file.seek(headers[position].compressed_data_offset)
            content = zlib.decompressobj().decompress(
                file.read(headers[position].compressed_data_len), channel.data_length
            )
        arrays.append(np.frombuffer(content, channel.dtype.newbyteorder("<"), len(content) // channel.sample_size))
    return arrays


def _main_header(reader: Any, kind: type) -> Any:
    """It follows the journal."""
    reader.acq_file.seek(0)
    reader.marker_reader.read_markers(reader.data_start_offset, reader.graph_header.sample_time)
    reader.journal_reader.read_journal(reader.acq_file.tell())
    return reader.header_reader.single_header(reader.acq_file.tell(), kind)


def _untangle(file: _BoundedFile, reader: Any) -> list[NDArray[Any]]:
    """Samples are interleaved in a pattern that repeats; of a file cut short, the whole repeats are read."""
    from bioread.data_reader import CHUNK_SIZE, DataReader

    channels = reader.datafile.channels
    period = math.lcm(*(channel.frequency_divider for channel in channels))
    if period * len(channels) > _MOST_PATTERN_SAMPLES:
        raise ValueError("impossible rates")
    held_bytes = max(file.size_bytes - reader.data_start_offset, 0)
    if held_bytes < sum(channel.data_length for channel in channels):
        repeats = held_bytes // sum(period // channel.frequency_divider * channel.sample_size for channel in channels)
        for channel in channels:
            channel.point_count = min(channel.point_count, repeats * period // channel.frequency_divider)
    DataReader(file, reader.datafile, reader.data_start_offset).read_data(None, CHUNK_SIZE)
    return [channel.raw_data for channel in channels]


BIOPAC = Format("Biopac files", _claims, _read, partial(each_claimed, _claims))
