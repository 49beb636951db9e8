"""Beats: their times and their WFDB labels."""

from __future__ import annotations

from enum import IntEnum
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hrvstudio.model.arrays import BoolArray, FloatArray, IntArray, LabelArray, frozen


class BeatClass(IntEnum):
    """What a label means for review and analysis. Escape beats are not sinus beats, so they are not normal."""

    NORMAL = 0
    SUPRAVENTRICULAR = 1
    VENTRICULAR = 2
    FUSION = 3
    PACED = 4
    UNKNOWN = 5


_LABELS = {
    "N": ("Normal", BeatClass.NORMAL),
    "L": ("Left bundle branch block", BeatClass.NORMAL),
    "R": ("Right bundle branch block", BeatClass.NORMAL),
    "B": ("Bundle branch block", BeatClass.NORMAL),
    "S": ("Supraventricular premature", BeatClass.SUPRAVENTRICULAR),
    "A": ("Atrial premature", BeatClass.SUPRAVENTRICULAR),
    "a": ("Aberrated atrial premature", BeatClass.SUPRAVENTRICULAR),
    "J": ("Junctional premature", BeatClass.SUPRAVENTRICULAR),
    "e": ("Atrial escape", BeatClass.SUPRAVENTRICULAR),
    "j": ("Junctional escape", BeatClass.SUPRAVENTRICULAR),
    "n": ("Supraventricular escape", BeatClass.SUPRAVENTRICULAR),
    "V": ("Ventricular premature", BeatClass.VENTRICULAR),
    "r": ("R-on-T ventricular premature", BeatClass.VENTRICULAR),
    "E": ("Ventricular escape", BeatClass.VENTRICULAR),
    "F": ("Fusion of ventricular and normal", BeatClass.FUSION),
    "/": ("Paced", BeatClass.PACED),
    "f": ("Fusion of paced and normal", BeatClass.PACED),
    "Q": ("Unclassifiable", BeatClass.UNKNOWN),
    "?": ("Not classified", BeatClass.UNKNOWN),
}
BEAT_NAMES = {label: name for label, (name, _) in _LABELS.items()}

_NO_BEAT = 255
_CLASS_OF_CODE = np.full(129, _NO_BEAT, dtype=np.uint8)
for _label, (_, _beat_class) in _LABELS.items():
    _CLASS_OF_CODE[ord(_label)] = _beat_class


class Beats:
    """Beats in strictly increasing order of time, so a time names a beat. Immutable."""

    def __init__(self, times_s: ArrayLike = (), labels: ArrayLike = "N") -> None:
        times = np.ascontiguousarray(times_s, dtype=np.float64)
        if not np.isfinite(times).all() or (times[1:] <= times[:-1]).any():
            raise ValueError("beat times must be finite and strictly increasing")
        self.times_s: FloatArray = frozen(times)
        self.labels: LabelArray = frozen(
            np.ascontiguousarray(np.broadcast_to(np.asarray(labels, dtype="U1"), times.shape))
        )
        self.classes: NDArray[np.uint8] = frozen(_CLASS_OF_CODE.take(self.labels.view(np.uint32), mode="clip"))
        if (self.classes == _NO_BEAT).any():
            raise ValueError(f"{str(self.labels[self.classes == _NO_BEAT][0])!r} is not a beat label")

    @classmethod
    def from_intervals(cls, intervals_s: ArrayLike) -> Beats:
        """n intervals are n + 1 normal beats, the first at 0 s."""
        return cls(np.concatenate(([0.0], np.cumsum(np.asarray(intervals_s, dtype=np.float64)))))

    def __len__(self) -> int:
        return len(self.times_s)

    def __getitem__(self, which: slice | IntArray | BoolArray) -> Beats:
        return Beats(self.times_s[which], self.labels[which])

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Beats)
            and np.array_equal(self.times_s, other.times_s)
            and np.array_equal(self.labels, other.labels)
        )

    def __repr__(self) -> str:
        return f"<{len(self)} beats>"

    @cached_property
    def class_counts(self) -> dict[BeatClass, int]:
        counts = np.bincount(self.classes, minlength=len(BeatClass))
        return {beat_class: int(counts[beat_class]) for beat_class in BeatClass}

    def between(self, start_s: float, end_s: float) -> slice:
        """The positions of the beats from `start_s` to `end_s`, both included."""
        return slice(int(np.searchsorted(self.times_s, start_s)), int(np.searchsorted(self.times_s, end_s, "right")))

    def nearest(self, time_s: float) -> int:
        """The position of the beat nearest in time. There must be a beat."""
        after = int(np.searchsorted(self.times_s, time_s))
        first = max(after - 1, 0)
        return first + int(np.argmin(np.abs(self.times_s[first : after + 1] - time_s)))

    def replace(self, removed: Beats, added: Beats) -> Beats:
        """These beats without `removed`, which must be among them, and with `added`."""
        if not len(removed) and not len(added):
            return self
        gone = np.searchsorted(self.times_s, removed.times_s)
        if (gone >= len(self)).any() or self[gone] != removed:
            raise ValueError("a beat to remove is not there")
        times, labels = np.delete(self.times_s, gone), np.delete(self.labels, gone)
        places = np.searchsorted(times, added.times_s)
        return Beats(np.insert(times, places, added.times_s), np.insert(labels, places, added.labels))
