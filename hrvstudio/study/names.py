"""Columns read from the recordings' names, for a study that has no table."""

from __future__ import annotations

import re
from collections.abc import Sequence

from hrvstudio.errors import UsageError
from hrvstudio.study.tables import Column, key_of, listed

_EXAMPLE = "such as subject_{subject}_{task}"


def columns_from_names(pattern: str, recordings: Sequence[str]) -> list[Column]:
    """A column for each `{name}` of the pattern, where `*` is any text. A name that does not fit has empty cells."""
    parts = re.split(r"\{([^{}]+)\}", pattern)
    literals, names = parts[::2], [name.strip() for name in parts[1::2]]
    if not names or any(brace in literal for literal in literals for brace in "{}"):
        raise UsageError(f"the pattern {pattern!r} needs the name of each column in braces, {_EXAMPLE}")
    keys = [*map(key_of, names), "recording"]
    if len(set(keys)) < len(keys) or not all(literals[1:-1]):
        raise UsageError(f"the columns of {pattern!r} need names of their own, and text between them, {_EXAMPLE}")
    around = [re.escape(literal).replace(r"\*", ".*") for literal in literals]
    shortest, longest = (re.compile(field.join(around), re.IGNORECASE) for field in ("(.+?)", "(.+)"))
    values: dict[str, Sequence[str]] = {}
    for recording in dict.fromkeys(recordings):
        if (one := shortest.fullmatch(recording)) and (other := longest.fullmatch(recording)):
            if one.groups() != other.groups():
                raise UsageError(
                    f"{recording} fits {pattern!r} in two ways ({', '.join(one.groups())}; or "
                    f"{', '.join(other.groups())}); spell out more of the name in the pattern"
                )
            values[recording] = one.groups()
    if not values:
        raise UsageError(f"no recording's name fits the pattern {pattern!r}; they are {listed(recordings, 3)}")
    return [
        Column(name, [values[each][place] if each in values else "" for each in recordings], "the recordings' names")
        for place, name in enumerate(names)
    ]
