"""The plugin contract: all that an analysis may import from HRV Studio. See docs/plugins.md."""

from hrvstudio.analysis.contract import CannotAnalyze, Parameters, Plugin, Progress, progress_part
from hrvstudio.analysis.figures import Axis, Band, Bars, Figure, HeatMap, Line, Points
from hrvstudio.analysis.parameters import Channels, Choice, Flag, Integer, Number, Text
from hrvstudio.analysis.result import Feature, Result, Table, Trace
from hrvstudio.model import BeatClass, Channel, ChannelKind, Intervals, Segment, Span, SpanKind
from hrvstudio.native import kernel
from hrvstudio.text import duration as format_duration
from hrvstudio.text import elapsed as format_time

__all__ = [
    "Axis",
    "Band",
    "Bars",
    "BeatClass",
    "CannotAnalyze",
    "Channel",
    "ChannelKind",
    "Channels",
    "Choice",
    "Feature",
    "Figure",
    "Flag",
    "HeatMap",
    "Integer",
    "Intervals",
    "Line",
    "Number",
    "Parameters",
    "Plugin",
    "Points",
    "Progress",
    "Result",
    "Segment",
    "Span",
    "SpanKind",
    "Table",
    "Text",
    "Trace",
    "format_duration",
    "format_time",
    "kernel",
    "progress_part",
]
