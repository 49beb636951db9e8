"""Leaving names, paths and dates out of what is exported."""

from __future__ import annotations

import re
from collections.abc import Iterable
from pathlib import Path

from hrvstudio.model import Recording

LEFT_OUT = "[left out]"

_MONTH = r"(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\.?"
_DATE = (
    r"(?<!\d)(?:\d{4}([-/.])\d\d?\1\d\d?(?:[T ]\d\d:\d\d(?::\d\d)?)?|\d\d?([-/.])\d\d?\2(?:\d{4}|\d\d)"
    rf"|\d\d?[- ]{_MONTH}[- ]\d{{4}}|\b{_MONTH} \d\d?, \d{{4}})(?!\d)"
)
_PATH = r"(?<![\w)\]])(?:[a-z]:[\\/]|\\\\|~?/(?=[^\s/]+/))[^\s'\"]+"
_DATE_OR_PATH = re.compile(f"{_DATE}|{_PATH}", re.IGNORECASE)


def neutral_id(number: int = 1) -> str:
    return f"recording_{number:03d}"


def scrubbed(text: str, recording: Recording) -> str:
    """The text without the recording's name and files, and without whatever has the form of a path or a date."""
    return _DATE_OR_PATH.sub(LEFT_OUT, _names(recording.name, recording.files).sub(LEFT_OUT, text))


def _names(name: str, files: Iterable[Path]) -> re.Pattern[str]:
    spellings = {spelling for file in files for spelling in (str(file.absolute()), str(file), file.name)} - {name}
    patterns = [re.escape(spelling) for spelling in sorted(spellings, key=len, reverse=True)]
    # A name such as `100` is also a count: it is the name only where it stands as one, before a colon.
    is_like_count = re.fullmatch(r"[1-9]\d{0,2}|.?", name)
    patterns.append(rf"(?<![^\W_]){re.escape(name)}" + ("(?<=.)(?=: )" if is_like_count else r"(?![^\W_])"))
    return re.compile("|".join(patterns), re.IGNORECASE)
