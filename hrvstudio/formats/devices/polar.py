"""Polar HRM files."""

import datetime
import re
from contextlib import suppress
from pathlib import Path

import numpy as np

from hrvstudio.errors import InputError
from hrvstudio.formats.decoding import decode
from hrvstudio.formats.devices.series import recording_of
from hrvstudio.formats.files import read_whole
from hrvstudio.formats.options import ReadOptions
from hrvstudio.formats.signal_text.rows import number
from hrvstudio.formats.signal_text.signature import text_format
from hrvstudio.model import Recording

# The recording interval that stands for beat-to-beat data. With any other, the rows are heart rates.
_BEAT_TO_BEAT = 238


def _read(path: Path, options: ReadOptions) -> Recording:
    pieces = re.split(r"^[ \t]*\[([\w-]+)\]", decode(read_whole(path)).lower().replace("\x1a", ""), flags=re.MULTILINE)
    sections = dict(zip(pieces[1::2], pieces[2::2], strict=True))
    pairs = (line.partition("=") for line in sections.get("params", "").split("\n"))
    parameters = {key.strip(): value.strip() for key, _, value in pairs}
    if "interval" not in parameters:
        raise InputError(f"{path.name}: the Polar header is damaged or cut short; export it again")
    if number(parameters["interval"]) != _BEAT_TO_BEAT:
        raise InputError(
            f"{path.name}: it holds heart rate only, and no beat-to-beat intervals; set the watch to record R-R data"
        )
    lines = filter(str.strip, sections.get("hrdata", "").split("\n"))
    intervals_s = np.array([number(line.split()[0]) for line in lines]) / 1000
    start = None
    with suppress(ValueError, KeyError):
        start = datetime.datetime.strptime(parameters["date"], "%Y%m%d")
        start += datetime.timedelta(seconds=number(parameters["starttime"]) % 86400)
    length_s, total_s = number(parameters.get("length", "")), float(intervals_s[np.abs(intervals_s) < 3600].sum())
    warnings = []
    if total_s < 0.95 * length_s - 5:
        warnings.append(f"the intervals cover {total_s:,.0f} s of the {length_s:,.0f} s that the header states")
    return recording_of(path, "Polar HRM", intervals_s, start, warnings=warnings)


POLAR = text_format("Polar HRM files", r"\A\s*\[params\]", _read)
