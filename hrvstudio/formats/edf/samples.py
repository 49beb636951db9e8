"""One signal's bytes out of the data records, and its samples at their true times."""

from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from hrvstudio.formats.edf.header import Header, Signal
from hrvstudio.formats.stored import read_range, unpack_24
from hrvstudio.model import FloatArray

_BLOCK_BYTES = 2**22


@dataclass(frozen=True)
class Run:
    """Records that follow each other with no gap."""

    start_s: float
    first_record: int
    record_count: int


def signal_bytes(header: Header, signal: Signal, first_record: int, stop_record: int) -> Iterator[bytes]:
    """The signal's share of these records, a few whole records at a time."""
    size, stride = signal.samples_per_record * header.sample_bytes, header.record_bytes
    step = max(_BLOCK_BYTES // stride, 1)
    for record in range(first_record, stop_record, step):
        count = min(step, stop_record - record)
        wanted = (count - 1) * stride + size
        content = read_range(header.path, header.header_bytes + record * stride + signal.first_byte, wanted)
        if len(content) < wanted:
            return
        yield np.ndarray((count, size), np.uint8, content, strides=(stride, 1)).tobytes()


@dataclass(frozen=True)
class SignalSource:
    header: Header
    signal: Signal
    runs: list[Run]
    gain: float
    offset: float

    def first_sample(self, run: Run) -> int:
        return round(run.start_s / self.header.record_s * self.signal.samples_per_record)

    def __call__(self, first: int, stop: int) -> FloatArray:
        values, size = np.full(stop - first, np.nan), self.signal.samples_per_record
        for run in self.runs[max(bisect_right(self.runs, first, key=self.first_sample) - 1, 0) :]:
            origin = self.first_sample(run)
            if origin >= stop:
                break
            low, high = max(first - origin, 0) // size, min(-((origin - stop) // size), run.record_count)
            place = origin + low * size - first
            for content in signal_bytes(self.header, self.signal, run.first_record + low, run.first_record + high):
                stored = unpack_24(content) if self.header.sample_bytes == 3 else np.frombuffer(content, "<i2")
                piece = stored[max(-place, 0) : len(values) - place]
                values[max(place, 0) :][: len(piece)] = piece * self.gain + self.offset
                place += len(stored)
        return values
