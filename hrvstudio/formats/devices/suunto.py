"""Suunto logs: SML and older XML from Moveslink, and JSON from the Suunto app."""

import datetime
import re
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

# Only the list of numbers is wanted. Finding it by pattern expands no entity, and works on logs that are cut short
# or, as Moveslink wrote them, have several roots. The app nests JSON in strings, hence the optional backslashes.
_XML_LIST = re.compile(r"<(?:R-R>\s*<Data|IBI)>([^<]*)(<?)", re.IGNORECASE)
_JSON_LIST = re.compile(
    r'"(?:R-R\\?"\s*:\s*\{\s*\\?"Data|IBI)\\?"\s*:\s*(?:\[|\\?")([^\]"\\]*)([\]"\\]?)', re.IGNORECASE
)
_START = re.compile(r'DateTime[>\\":\s]{1,9}(\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d)', re.IGNORECASE)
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
    return recording_of(path, "Suunto", np.array([number(value) for value in values]) / 1000, start, warnings=warnings)


SUUNTO = text_format("Suunto logs", _SIGNATURE, _read)
