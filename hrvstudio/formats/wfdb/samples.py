"""Reading a range of one signal from its file, after the WFDB Applications Guide, signal(5).

The file is opened for each read, so threads share nothing and the user may move or delete it.
"""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from hrvstudio.errors import InputError
from hrvstudio.formats.stored import in_millivolts, read_range, unpack_24
from hrvstudio.formats.wfdb.flac import BITS, read_flac
from hrvstudio.formats.wfdb.header import Header, Signal
from hrvstudio.model import FloatArray

# Bounds the memory that a long read takes for the other signals in the same file.
_BLOCK_SAMPLES = 2**20
_NO_SAMPLE = {16: -(2**15), 61: -(2**15), 160: -(2**15), 80: -128, 212: -2048, 24: -(2**23), 32: -(2**31)}
_NO_SAMPLE |= {310: -512, 311: -512, 508: -128, 516: -(2**15), 524: -(2**23)}
# Formats of whole bytes: the type, and the stored value that stands for zero.
_PLAIN = {16: ("<i2", 0), 61: (">i2", 0), 160: ("<u2", 2**15), 80: ("u1", 128), 32: ("<i4", 0)}


@dataclass(frozen=True)
class SignalSource:
    header: Header
    position: int
    """Among the header's signals."""
    frame_width: int
    """The samples in one frame of the signal's file."""
    first_column: int
    """Where in the frame this signal's samples begin."""
    frame_count: int

    @property
    def signal(self) -> Signal:
        return self.header.signals[self.position]

    @cached_property
    def _path(self) -> Path:
        return self.header.beside(self.signal.file_name)

    def __call__(self, first: int, stop: int) -> FloatArray:
        per_frame = self.signal.samples_per_frame
        first_frame, stop_frame = first // per_frame, -(-stop // per_frame)
        values = np.full((stop_frame - first_frame) * per_frame, np.nan)
        read = self._decode if self.signal.storage in _NO_SAMPLE else self._ask_library
        block_frames = max(_BLOCK_SAMPLES // self.frame_width, 1)
        for frame in range(first_frame, stop_frame, block_frames):
            block = read(frame, min(frame + block_frames, stop_frame))
            values[(frame - first_frame) * per_frame :][: len(block)] = block
        values *= in_millivolts(self.signal.unit)[0]
        return values[first % per_frame :][: stop - first]

    def _decode(self, first_frame: int, stop_frame: int) -> FloatArray:
        signal, width = self.signal, self.frame_width
        first, stop = (min(frame + signal.skew_frames, self.frame_count) * width for frame in (first_frame, stop_frame))
        stored: NDArray[np.integer]
        zero = 0
        if signal.storage in _PLAIN:
            kind, zero = _PLAIN[signal.storage]
            size = np.dtype(kind).itemsize
            content = self._bytes(size * first, size * stop)
            stored = np.frombuffer(content, kind, len(content) // size)
        elif signal.storage in BITS:
            stored = self._unpack_flac(first // width, stop // width) >> (32 - BITS[signal.storage])
        elif signal.storage == 24:
            stored = unpack_24(self._bytes(3 * first, 3 * stop))
        elif signal.storage in (310, 311):
            content = self._bytes(first // 3 * 4, (stop + 2) // 3 * 4)
            stored = _unpack_10(content, signal.storage)[first % 3 :][: stop - first]
        else:
            stored = _unpack_212(self._bytes(first // 2 * 3, (3 * stop + 1) // 2))[first % 2 :]
        frames = stored[: len(stored) // width * width].reshape(-1, width)
        digital = (
            frames[:, self.first_column : self.first_column + signal.samples_per_frame].astype(np.int32).ravel() - zero
        )
        values: FloatArray = (digital.astype(np.float64) - signal.baseline) / signal.gain
        values[digital == _NO_SAMPLE[signal.storage]] = np.nan
        return values

    def _unpack_flac(self, first_frame: int, stop_frame: int) -> NDArray[np.int32]:
        """Frames laid out as in the other formats. Here the header's offset counts samples."""
        if first_frame == stop_frame:
            return np.empty(0, dtype=np.int32)
        size, offset = self.signal.samples_per_frame, self.signal.offset_bytes
        rows = read_flac(self._path, offset + first_frame * size, offset + stop_frame * size)
        return rows[: len(rows) // size * size].reshape(-1, size, rows.shape[1]).transpose(0, 2, 1).ravel()

    def _bytes(self, first: int, stop: int) -> bytes:
        return read_range(self._path, self.signal.offset_bytes + first, stop - first)

    def _ask_library(self, first_frame: int, stop_frame: int) -> FloatArray:
        import wfdb

        # An absolute path, so that the library cannot take it for an address on the network.
        record_path = str(self.header.path.absolute().with_suffix(""))
        if "::" in record_path:  # which it would take for a chain of file systems, remote ones among them
            raise InputError(f"{self.signal.file_name}: this format cannot be read from a path with '::'; rename it")
        # Format 8 stores differences, which only add up from the start.
        origin = 0 if self.signal.storage == 8 else first_frame
        try:
            # The library takes no range unless the header gives the length.
            stop = stop_frame if self.header.frame_count else None
            record = wfdb.rdrecord(record_path, origin, stop, [self.position], smooth_frames=False)
        except Exception as error:  # The library has no error type of its own.
            raise InputError(
                f"{self.signal.file_name}: the signal (WFDB format {self.signal.storage}) cannot be decoded; "
                "copy the record again"
            ) from error
        values = np.asarray(record.e_p_signal[0], dtype=np.float64)
        per_frame = self.signal.samples_per_frame
        return values[(first_frame - origin) * per_frame : (stop_frame - origin) * per_frame]


def _unpack_212(content: bytes) -> NDArray[np.int16]:
    """Two 12-bit samples from every three bytes; the middle byte holds the high bits of both."""
    triples = np.frombuffer(content + bytes(-len(content) % 3), np.uint8).reshape(-1, 3).astype(np.int16)
    samples = np.empty(2 * len(triples), dtype=np.int16)
    # Built in the top 12 bits, so that the shift down extends the sign.
    samples[0::2] = (triples[:, 1] << 12 | triples[:, 0] << 4) >> 4
    samples[1::2] = (triples[:, 1] >> 4 << 12 | triples[:, 2] << 4) >> 4
    return samples[: len(content) * 2 // 3]


def _unpack_10(content: bytes, storage: int) -> NDArray[np.int32]:
    """Three 10-bit samples from every four bytes."""
    words = np.frombuffer(content + bytes(-len(content) % 4), "<u4")
    if storage == 310:
        fields = (words >> 1, words >> 17, (words >> 11 & 31) | (words >> 27 << 5))
    else:
        fields = (words, words >> 10, words >> 20)
    samples: NDArray[np.int32] = ((np.stack(fields, axis=1).ravel() & 1023).astype(np.int32) ^ 512) - 512
    return samples[: len(content) * 3 // 4]
