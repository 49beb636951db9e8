"""Channel names: what they reveal, keeping them distinct, and choosing by them."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from hrvstudio.errors import InputError
from hrvstudio.model import ChannelKind, Recording

_SURFACE_LEAD = re.compile(
    r".*e[ck]g.*|(lead|ml|d)?[ _-]?(i{1,3}|av[rlf])|(lead|ml|d)[ _-]?[123]|(lead )?(m?v|mcl|cm|cc)\d?r?|v[xyz]"
)
_ELECTRODE_SITE = re.compile(
    r".*(egm|electrogram).*|(cs|his|hbe|hb|hra|ra|la|rva?|rvot|lv|abl|map|lasso|halo|pv)[ _-]?([dmp]|dist|mid|prox)?"
    r"[\d ,_-]*"
)


def kind_of(name: str) -> ChannelKind:
    """What a channel records, going by the usual names of surface leads and catheter sites."""
    name = name.strip().lower()
    if _SURFACE_LEAD.fullmatch(name):
        return ChannelKind.ECG
    return ChannelKind.ELECTROGRAM if _ELECTRODE_SITE.fullmatch(name) else ChannelKind.OTHER


def distinct(names: Sequence[str]) -> list[str]:
    """The names, with those that repeat numbered: `ECG 1`, `ECG 2`."""
    counts, taken, result = Counter(names), set(names), []
    for name in names:
        unique, number = name, 0
        while counts[name] > 1 and unique in taken:
            number += 1
            unique = f"{name} {number}"
        taken.add(unique)
        result.append(unique)
    return result


def keep_channels(recording: Recording, wanted: Sequence[str] | None, path: Path) -> Recording:
    """The recording with only the channels asked for, in that order."""
    if not wanted:
        return recording
    if not recording.channels:
        return replace(recording, notes=(*recording.notes, "there are no signals, so no channel was chosen"))
    names = [channel.name for channel in recording.channels]
    positions = {str(position + 1): position for position in range(len(names))}
    positions |= {name.casefold(): position for position, name in enumerate(names)}
    chosen = []
    for name in wanted:
        position = names.index(name) if name in names else positions.get(name.strip().casefold())
        if position is None:
            raise InputError(f"{path.name}: there is no channel {name}; choose from {', '.join(names)} with --channel")
        chosen.append(position)
    return replace(recording, channels=tuple(recording.channels[position] for position in dict.fromkeys(chosen)))
