"""Suunto logs: SML and older XML from Moveslink, and JSON from the Suunto app."""

import datetime
import json
import math
import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import numpy as np

from hrvstudio import text
from hrvstudio.errors import InputError
from hrvstudio.formats.decoding import decode
from hrvstudio.formats.delimited.intervals import Clock
from hrvstudio.formats.devices.series import recording_of
from hrvstudio.formats.files import read_whole
from hrvstudio.formats.options import ReadOptions
from hrvstudio.formats.signal_text.rows import number
from hrvstudio.formats.signal_text.signature import text_format
from hrvstudio.model import FloatArray, Recording

# Only the list of numbers is wanted. Finding it by pattern expands no entity, and works on logs that are cut short
# or, as Moveslink wrote them, have several roots. The app nests JSON in strings, hence the optional backslashes.
_XML_LIST = re.compile(r"<(?:R-R>\s*<Data|IBI)>([^<]*)(<?)", re.IGNORECASE)
_JSON_LIST = re.compile(
    r'"(?:R-R\\?"\s*:\s*\{\s*\\?"Data|IBI)\\?"\s*:\s*(?:\[|\\?")([^\]"\\]*)([\]"\\]?)', re.IGNORECASE
)
_START = re.compile(r'DateTime[>\\":\s]{1,9}(\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d)', re.IGNORECASE)
_JSON_PAUSE = re.compile(r'"Pause\\?":\s*\{[^{}]{0,500}"State\\?":\s*(true|false)')
_SIGNATURE = (
    r"\A\s*(?:<[\s\S]*(?:suunto|<devicelog|<peaktrainingeffect|<ibi>|<recoverytime)|<sml"
    r'|\{[\s\S]*(?:"devicelog"|suunto/sml))'
)


def _read(path: Path, options: ReadOptions) -> Recording:
    content = decode(read_whole(path)).lstrip()
    if re.search(r"<!(DOCTYPE|ENTITY)", content, re.IGNORECASE):
        raise InputError(f"{path.name}: it declares a DTD or entities, which no Suunto log does; export it again")
    lists = (_JSON_LIST if content.startswith("{") else _XML_LIST).findall(content)
    values = [value for numbers, _ in lists for value in numbers.replace(",", " ").split()]
    if not values:
        raise InputError(
            f"{path.name}: this Suunto log has no beat-to-beat intervals, or is cut short before them; "
            "record with a chest strap, and export the whole log"
        )
    warnings = []
    if not lists[-1][1]:
        values.pop()
        warnings.append("the file is cut short, and was read as far as it goes")
    stated = _START.search(content)
    try:
        start = datetime.datetime.fromisoformat(stated[1]) if stated else None
    except ValueError:
        start = None
    intervals_s = np.array([number(value) for value in values]) / 1000
    clock, notes = _pauses(list((_json_samples if content.startswith("{") else _xml_samples)(content)), intervals_s)
    return recording_of(path, "Suunto", intervals_s, start, clock, warnings, notes)


def _xml_samples(content: str) -> Iterator[tuple[float, str, float]]:
    """Each sample's time, the state of pause that it sets if any, and how long the state before it lasted."""
    for sample in content.lower().split("<sample>")[1:]:
        pause = sample.partition("<pause>")[2].partition("</pause>")[0]
        yield number(_element(sample, "time")), _element(pause, "state"), number(_element(pause, "duration"))


def _element(content: str, tag: str) -> str:
    return content.partition(f"<{tag}>")[2].partition("<")[0].strip()


def _json_samples(content: str) -> Iterator[tuple[float, str, float]]:
    # A log that is cut short is no JSON, and its intervals are still wanted.
    with suppress(ValueError, LookupError, TypeError, AttributeError, RecursionError):
        log = json.loads(content)
        for sample in log.get("DeviceLog", log)["Samples"]:
            pause = _JSON_PAUSE.search(json.dumps(sample))
            yield number(sample.get("TimeISO8601", "")), pause[1] if pause else "", math.nan


def _pauses(samples: list[tuple[float, str, float]], intervals_s: FloatArray) -> tuple[Clock | None, list[str]]:
    """The intervals carry no times, so a pause is placed where they add up to the time for which the timer had run."""
    samples = sorted((sample for sample in samples if math.isfinite(sample[0])), key=lambda sample: sample[0])
    pauses: list[tuple[float, float]] = []
    stopped_s: float | None = None
    idle_s = samples[0][0] if samples else 0.0
    for time_s, state, lasted_s in samples:
        if state == "true" and stopped_s is None:
            stopped_s = time_s
        elif state == "false" and stopped_s is not None:
            # The samples' clock may stand still in a pause.
            length_s = lasted_s if time_s - stopped_s < 1 < lasted_s else time_s - stopped_s
            pauses.append((stopped_s - idle_s, length_s))
            idle_s += time_s - stopped_s
            stopped_s = None
    if not pauses:
        return None, []
    ends_s = np.cumsum(np.where((intervals_s > 0) & (intervals_s <= 3600), intervals_s, 0.0))
    places_s, lengths_s = np.array(pauses).T
    paused = f"the timer was paused {text.count(len(pauses), 'time')}"
    if ends_s.max(initial=0.0) > samples[-1][0] - idle_s + lengths_s.sum() / 2:
        return None, [f"{paused}; the intervals cover that time too, so there is no gap"]
    waited_s = np.cumsum([0.0, *lengths_s])[np.searchsorted(places_s, ends_s)]
    return Clock(ends_s + waited_s, exact=True), [
        f"{paused}; the gaps are placed by the timer, and may be a few beats off"
    ]


SUUNTO = text_format("Suunto logs", _SIGNATURE, _read)
