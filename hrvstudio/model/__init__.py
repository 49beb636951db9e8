"""Recordings, beats, spans, edits and segments. NumPy only."""

from hrvstudio.model.arrays import BoolArray, FloatArray, IntArray, LabelArray
from hrvstudio.model.beats import BEAT_NAMES, BeatClass, Beats
from hrvstudio.model.edit import Edit, Regrouping
from hrvstudio.model.intervals import Intervals
from hrvstudio.model.notes import Notes, Pin
from hrvstudio.model.recording import Channel, ChannelKind, Recording
from hrvstudio.model.segment import Segment, Snapshot
from hrvstudio.model.spans import RHYTHM_NAMES, Span, SpanKind, Spans

__all__ = [
    "BEAT_NAMES",
    "RHYTHM_NAMES",
    "BeatClass",
    "Beats",
    "BoolArray",
    "Channel",
    "ChannelKind",
    "Edit",
    "FloatArray",
    "IntArray",
    "Intervals",
    "LabelArray",
    "Notes",
    "Pin",
    "Recording",
    "Regrouping",
    "Segment",
    "Snapshot",
    "Span",
    "SpanKind",
    "Spans",
]
