"""Which of a file's variables is the recording, and what the others say about it."""

import re
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hrvstudio import text
from hrvstudio.errors import AmbiguousInput, InputError
from hrvstudio.formats.arrays.variables import Variables
from hrvstudio.formats.channels import kind_of
from hrvstudio.formats.delimited.intervals import match_clock, place_beats
from hrvstudio.formats.files import recording_name
from hrvstudio.formats.limits import MOST_BEATS, MOST_DURATION_S, check_loaded, check_signals
from hrvstudio.formats.options import ReadOptions
from hrvstudio.formats.signal_text.timing import Timing, measure, open_gaps
from hrvstudio.formats.signals import channels_from_matrix, millivolts_per
from hrvstudio.model import Beats, ChannelKind, FloatArray, Recording, Span, Spans

# Each is matched against a variable's last name, in lower case and without separators.
_RATE = re.compile(r"(ecg)?(fs|sr|srate|sfreq|fsamp(le)?|rate|freq(uency)?|samp(le|ling)?(rate|freq(uency)?))(hz|ecg)?")
_PERIOD = re.compile(r"dt|isi|sampl(e|ing)(interval|period)")
_TIME = re.compile(r"(t|tm|times?|timestamps?|timevec(tor)?|timeaxis)(s|sec|ms)?")
_NAMES = re.compile(r"(ch|chan|channel|lead|sig|signal|electrode)?(names?|labels?)|header|channels|leads")
_UNITS = re.compile(r"(sig|signal)?units?")
_SIGNALS = re.compile(r"potvals|signals?|sig|data|val|values|samples|egms?|e[ck]g(data|signal)?")
_INTERVALS = re.compile(r"(rri?|nni?|ibi)s?(int(erval)?s?|data|series)?(ms|s|sec)?|intervals(ms|s)?")
_BEATS = re.compile(r"(r|qrs|beat|peak|rpeak)s?(times?|locs?|pos|idx|ind(ex|ices)|samples?)?(ms|s|sec)?")
_PER_SECOND = {"s": 1.0, "ms": 1000.0}
_LEAST_VALUES = 10
_MOST_TIMES = 10**8
_FIRST_COLUMN = "the first column"
# Longer steps could be milliseconds or sample numbers.
_LONGEST_PERIOD_S = 0.05


def interpret(found: Variables, title: str, options: ReadOptions) -> Recording:
    name, others = _choose(found, options.column)
    notes = [f"the variable {name} was read" + (f"; --column chooses another of {others}" if others else "")]
    values = found.numbers[name]
    values = (
        values if values.ndim == 2 else values.reshape([n for n in values.shape if n > 1] + [1][: _is_vector(values)])
    )
    if values.shape[0] < values.shape[1]:
        values = values.transpose()
    empty = Recording(recording_name(found.path), title, 0.0, files=(found.path,))
    as_beats = _as_beats(found, name, values, options, empty, notes)
    recording = as_beats or _as_signals(found, name, values, options, empty, notes)
    return replace(recording, notes=tuple(notes), warnings=tuple(dict.fromkeys(found.warnings)))


def _leaf(name: str) -> str:
    return re.sub(r"\{\d+\}", "", name).rpartition(".")[2]


def _is(pattern: re.Pattern[str], name: str) -> bool:
    return bool(pattern.fullmatch(re.sub(r"[ _-]", "", _leaf(name).lower())))


def _is_vector(values: NDArray[Any]) -> bool:
    return bool(values.size == max(values.shape, default=1))


def _floats(values: NDArray[Any]) -> FloatArray:
    return np.array(values[:, 0] if values.ndim == 2 and values.shape[1] == 1 else values, dtype=np.float64).ravel()


def _beside(names: Iterable[str], pattern: re.Pattern[str], chosen: str) -> list[str]:
    """Of the names that match, those that share most of their path with the chosen variable."""
    owners = chosen.split(".")[:-1]
    nearness = {
        name: (sum(a == b for a, b in zip(name.split(".")[:-1], owners, strict=False)), -name.count("."))
        for name in names
        if _is(pattern, name)
    }
    nearest = max(nearness.values(), default=None)
    return [name for name in nearness if nearness[name] == nearest]


def _choose(found: Variables, wanted: str | None) -> tuple[str, str]:
    """The variable to read, and a list of the others that could be."""
    sizes = {
        name: values.size
        for name, values in found.numbers.items()
        if values.size >= _LEAST_VALUES and sum(length > 1 for length in values.shape) <= 2
    }
    if not sizes:
        cause = found.warnings[0] if found.warnings else "tables, objects and arrays of three dimensions are not read"
        raise InputError(f"{found.path.name}: it holds no signals or intervals ({cause}); save them as a plain matrix")
    names = sorted(sizes, key=lambda name: -sizes[name])
    if wanted:
        likely = [wanted] if wanted in sizes else [n for n in names if wanted.lower() in (n.lower(), _leaf(n).lower())]
        if len(likely) != 1:
            raise AmbiguousInput(
                f"{found.path.name}: {wanted} is not one of {', '.join(names[:8])}", "column", names[:50]
            )
        return likely[0], ""
    names = [name for name in names if not any(_is(p, name) for p in (_TIME, _RATE, _PERIOD))] or names
    large = [name for name in names if sizes[name] * 10 > sizes[names[0]]]
    likely = (
        [name for name in large if _is(_INTERVALS, name)]
        or [name for name in large if kind_of(_leaf(name)) is not ChannelKind.OTHER or _is(_SIGNALS, name)]
        or large
    )
    if len(likely) > 1:
        question = f"{found.path.name}: the recording could be any of {', '.join(likely[:8])}"
        raise AmbiguousInput(question, "column", names[:50])
    return likely[0], ", ".join([name for name in large if name != likely[0]][:5])


def _stated_rate_hz(found: Variables, name: str) -> tuple[float, str] | None:
    small = {key: values for key, values in found.numbers.items() if 0 < values.size <= 4096}
    for pattern in (_RATE, _PERIOD):
        keys = _beside(small, pattern, name)
        stated = {float(value) for key in keys for value in _floats(small[key])}
        if len(stated) == 1 and 0 < (value := stated.pop()) < np.inf:
            if pattern is _RATE:
                return value, keys[0]
            in_ms = found.texts.get(f"{keys[0]}_units") == ["ms"]
            if in_ms or value < _LONGEST_PERIOD_S:
                return (1000 if in_ms else 1) / value, keys[0]
    return None


def _timing(times: FloatArray) -> Timing:
    """Its period is NaN unless the times rise evenly, apart from gaps."""
    steps = np.diff(times)
    if not (steps > 0).all():
        return Timing()
    timing = measure(times)
    return timing if np.mean(np.abs(steps - timing.period) < 0.8 * timing.period) > 0.9 else Timing()


def _clock(found: Variables, name: str, values: NDArray[Any]) -> tuple[Timing, str]:
    """The timing of the samples and where it comes from, which is empty if there are no times."""
    length, width = values.shape
    if length > _MOST_TIMES:
        return Timing(), ""
    if width > 1 and _timing(_floats(values[:1000, 0])).period < _LONGEST_PERIOD_S:
        return _timing(_floats(values[:, 0])), _FIRST_COLUMN
    for key in _beside(found.numbers, _TIME, name):
        times = found.numbers[key]
        if key != name and times.size == length and _is_vector(times):
            return _timing(_floats(times.transpose() if times.shape[0] == 1 else times)), key
    return Timing(), ""


def _rate_hz(found: Variables, name: str, given_hz: float | None, timing: Timing, clock: str) -> tuple[float, str]:
    stated = _stated_rate_hz(found, name)
    per_second = 1000 if re.search(r"(_m|M|em)s$", clock) else 1
    if not stated and 1e-12 < timing.period / per_second < _LONGEST_PERIOD_S:
        clock_hz, rounding = timing.rate_hz(per_second)
        stated = clock_hz, clock + rounding
    if given_hz is not None:
        instead = f", not the {stated[0]:g} Hz of {stated[1]}" if stated and stated[0] != given_hz else ""
        return given_hz, f"the rate is {given_hz:g} Hz as given{instead}"
    if not stated:
        raise AmbiguousInput(f"{found.path.name}: it states no one sampling rate for {name}", "rate_hz")
    return stated[0], f"the rate, {stated[0]:g} Hz, was taken from {stated[1]}"


def _as_signals(
    found: Variables, name: str, values: NDArray[Any], options: ReadOptions, empty: Recording, notes: list[str]
) -> Recording:
    counts = [found.numbers[key] for key in _beside(found.numbers, re.compile("numleads|nbchan|nchan(nel)?s?"), name)]
    stated = [_floats(count)[0] for count in counts if count.size == 1]
    stated += [len(found.texts[key]) for key in _beside(found.texts, _NAMES, name)]
    if values.shape[0] in stated and values.shape[1] not in stated:
        values = values.transpose()
    elif values.shape[0] == values.shape[1]:
        values = values.transpose() if _leaf(name) == "potvals" else values
        notes.append(f"the matrix is square, and its {'rows' if _leaf(name) == 'potvals' else 'columns'} are channels")
    length, width = values.shape
    check_signals(found.path, width, 1e6, length)
    timing, clock = _clock(found, name, values)
    if clock and np.isnan(timing.period):
        found.warnings.append(f"the times in {clock} do not rise evenly, so they were not used")
    rate_hz, note = _rate_hz(found, name, options.rate_hz, timing, clock)
    notes.append(note)
    gaps: list[Span] = []
    if timing.lost:
        check_signals(found.path, width, rate_hz, length)
        check_loaded(found.path, 8 * length * width)
        held = np.column_stack([values[:, column].astype(np.float32) for column in range(width)])
        lost_s = {row: lost / timing.period / rate_hz for row, lost in timing.lost.items()}
        values, gaps = open_gaps(found.path, held, rate_hz, lost_s)
        notes.append(f"the times in {clock} show {text.count(len(gaps), 'gap')}")
    unnamed = [_leaf(name) if width == 1 and kind_of(_leaf(name)) is not ChannelKind.OTHER else ""] * width
    if 1 < width < 19 and re.search("e[ck]g", _leaf(name).lower()):
        unnamed = ["ECG"] * width
    names = _texts(found, _NAMES, name, (width,)) or unnamed
    units = _texts(found, _UNITS, name, (1, width))
    if options.unit and millivolts_per(options.unit):
        units = [options.unit]
    if not any(units):
        notes.append("no unit is stated, so the values were taken as mV")
        units = ["mV"]
    channels = channels_from_matrix(values, names, rate_hz, units[0] if len(units) == 1 else units, found.path)
    channels = channels[1:] if clock == _FIRST_COLUMN else channels
    return replace(empty, duration_s=values.shape[0] / rate_hz, channels=channels, spans=Spans(gaps))


def _texts(found: Variables, pattern: re.Pattern[str], name: str, counts: tuple[int, ...]) -> list[str]:
    rows = [found.texts[key] for key in _beside(found.texts, pattern, name)]
    # An array of structs has one text in each element.
    return next((texts for texts in (*rows, [one for row in rows for one in row]) if len(texts) in counts), [])


def _as_beats(
    found: Variables, name: str, values: NDArray[Any], options: ReadOptions, empty: Recording, notes: list[str]
) -> Recording | None:
    """None unless the variable is named as intervals or beats, or plainly is."""
    if values.shape[1] > 2 or len(values[: MOST_BEATS + 1, 0]) > MOST_BEATS:
        return None
    series = np.array(values[:, values.shape[1] - 1], dtype=np.float64)
    if values.shape[1] == 2:
        # Times beside intervals: one column advances by the other.
        steps = np.diff(np.array(values[:, 0], dtype=np.float64))
        ratio = np.median(steps) / np.median(series)
        if not ((steps > 0).all() and steps.std() > 1e-3 * steps.mean() and np.isclose(ratio, (1, 1e-3), 0.1).any()):
            return None
    are_times = not _is(_INTERVALS, name) and bool((np.diff(series) > 0).all())
    named = _is(_INTERVALS, name) or (are_times and _is(_BEATS, name)) or options.unit in (*_PER_SECOND, "samples")
    intervals = np.diff(series) if are_times else series
    usable = np.isfinite(intervals) & (intervals > 0)
    stated = _stated_rate_hz(found, name)
    rate_hz = options.rate_hz or (stated[0] if stated else None)
    if not usable.any() or not (named or are_times or (usable.mean() > 0.98 and not rate_hz)):
        return None
    typical = float(np.median(intervals[usable]))
    unit = options.unit if options.unit in (*_PER_SECOND, "samples") else "s" if typical < 10 else "ms"
    whole = bool((intervals[usable] % 1 == 0).all())
    if unit == "samples" or (are_times and whole and unit == "ms" and not options.unit and not name.endswith("ms")):
        if not rate_hz:
            raise AmbiguousInput(f"{found.path.name}: {name} seems to count samples, at an unknown rate", "rate_hz")
        unit = f"samples at {rate_hz:g} Hz"
    per_second = _PER_SECOND.get(unit) or rate_hz or 1.0
    if not (named or (0.25 < typical / per_second < 2 and (are_times or _varies_as_intervals(intervals[usable])))):
        return None
    if len(series) > MOST_BEATS or not np.abs(series[np.isfinite(series)]).max() / per_second < 1e10:
        raise InputError(f"{found.path.name}: {name} holds no usable intervals; choose another with --column")
    usable &= intervals / per_second > 1e-3
    if not usable.any() or intervals[usable].sum() / per_second > MOST_DURATION_S:
        raise InputError(f"{found.path.name}: {name} holds no usable intervals in {unit}; give the unit with --unit")
    intervals_s = np.where(usable, intervals / per_second, np.nan)
    clock = match_clock(_floats(values[:, 0]), intervals_s) if values.shape[1] == 2 and not are_times else None
    beats, gaps = place_beats(intervals_s, clock)
    if not beats.times_s[-1] <= MOST_DURATION_S:
        raise InputError(f"{found.path.name}: the times of {name} span over a year; save each part by itself")
    if are_times and usable.all() and 0 < series[0] / per_second < 86400:
        beats = Beats(series / per_second)
    notes.append(f"its values were taken as {'beat times' if are_times else 'intervals'} in {unit}")
    if not usable.all():
        found.warnings.append(f"{(~usable).sum():,} of the values are no intervals, and were left as gaps")
    return replace(empty, duration_s=float(beats.times_s[-1]), beats=beats, spans=Spans(gaps))


def _varies_as_intervals(values: FloatArray) -> bool:
    """A sampled signal with an offset can lie in the range of intervals, but moves far less from value to value."""
    return bool(np.median(np.abs(np.diff(values))) > max(0.005 * np.median(values), 0.1 * values.std()))
