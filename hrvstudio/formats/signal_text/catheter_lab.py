"""Text exports of the electrophysiology recorders Bard LabSystem and GE Prucka CardioLab."""

import datetime
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from hrvstudio.errors import AmbiguousInput, InputError
from hrvstudio.formats.contract import Format
from hrvstudio.formats.files import recording_name
from hrvstudio.formats.options import ReadOptions
from hrvstudio.formats.signal_text import rows
from hrvstudio.formats.signal_text.signature import starts_with, text_format
from hrvstudio.formats.signals import channels_from_matrix, millivolts_per
from hrvstudio.model import Channel, ChannelKind, Recording

# LabSystem stores 16-bit samples, and a channel's range is their full scale.
_FULL_SCALE = 32768
_PRESSURE = re.compile(r".*press.*|p[1-4]|a?bp|art|ao|cvp|[lr][av]p", re.IGNORECASE)
_STIMULUS = re.compile(r"stim.*", re.IGNORECASE)
_INF_SIGNATURE = r"^\s*(points for each channel|data sampling rate)\s*="


def _read_bard(path: Path, options: ReadOptions) -> Recording:
    lines = rows.head(path)
    end = next((row for row, line in enumerate(lines) if line.strip().lower() == "[data]"), None)
    sections: list[dict[str, str]] = [{}]
    for line in lines[:end]:
        key, _, value = line.partition(":")
        if key.lower().startswith("channel #"):
            sections.append({})
        sections[-1][key.strip().lower()] = value.strip()
    header, *described = sections
    if end is None or not described:
        raise InputError(f"{path.name}: the LabSystem header is cut short or lists no channel; export it again")
    if _quantity(header.get("channels exported", str(len(described))))[0] != len(described):
        raise InputError(f"{path.name}: the header does not describe every exported channel; export it again")
    rate_hz = _rate_hz(path, header.get("sample rate") or described[0].get("sample rate", ""), options)
    values = rows.read_samples(path, end + 1, ",", len(described))
    warnings = rows.damage(values, rows.number(header.get("samples per channel", "")))
    names, units = [channel.get("label", "") for channel in described], []
    for column, channel in enumerate(described):
        full_scale, unit = _quantity(channel.get("range", ""))
        if 0 < full_scale < 1e6 and unit:
            values[:, column] *= full_scale / _FULL_SCALE
        else:
            unit = ""
            warnings.append(f"channel {column + 1} states no range, so its values are not scaled")
        units.append(unit)
    start = _moment(header.get("start time", ""), "%H:%M:%S", "%H:%M:%S.%f")
    return Recording(
        name=recording_name(path),
        format="Bard LabSystem",
        channels=_with_kinds(channels_from_matrix(values, names, rate_hz, units, path)),
        duration_s=len(values) / rate_hz,
        files=(path,),
        start_time=start.time() if start else None,
        warnings=tuple(warnings),
    )


def _read_prucka(path: Path, options: ReadOptions) -> Recording:
    description = path if path.suffix.lower() == ".inf" else _beside(path, ".inf")
    samples = _beside(path, ".txt")
    if description is None or samples is None:
        raise InputError(
            f"{path.name}: the samples are in {path.stem}.txt, which is missing; put it in the same folder"
        )
    lines = rows.head(description)
    header = {key.strip().lower(): value.strip() for key, _, value in (line.partition("=") for line in lines)}
    names = [match[1] or "" for line in lines if (match := re.fullmatch(r"\d+(?:\s+(.*))?", line.strip()))]
    first = next((line for line in rows.head(samples) if line.strip()), "")
    separator = "," if "," in first and ("." in first or len(first.split()) < len(names)) else None
    if not names or len(rows.cells(first.rstrip(", "), separator)) != len(names):
        raise InputError(
            f"{description.name}: its channels do not match the columns of {samples.name}; export both again"
        )
    rate_hz = _rate_hz(description, header.get("data sampling rate", ""), options)
    values = rows.read_samples(samples, 0, separator, len(names))
    units = ["mmHg" if _PRESSURE.fullmatch(name) else "mV" for name in names]
    layouts = (
        "%m/%d/%Y %I:%M:%S %p",
        "%d/%m/%Y %I:%M:%S %p",
        "%d.%m.%Y %H:%M:%S",
        "%d/%m/%Y %H:%M:%S",
        "%m/%d/%Y %H:%M:%S",
        "%Y-%m-%d %H:%M:%S",
    )
    written = header.get("start time", "")
    start, notes = _moment(written, *layouts), []
    # The order of day and month follows the computer's region, which the export does not state.
    if start and "/" in written and start.month != start.day <= 12:
        notes.append(f"the date {written.split()[0]} could be read two ways, and was taken as {start:%Y-%m-%d}")
    return Recording(
        name=recording_name(samples),
        format="Prucka CardioLab",
        channels=_with_kinds(channels_from_matrix(values, names, rate_hz, units, samples)),
        duration_s=len(values) / rate_hz,
        files=(samples, description),
        start_time=start.time() if start else None,
        start_date=start.date() if start else None,
        comments=(header["description"],) if header.get("description") else (),
        notes=tuple(notes),
        warnings=tuple(rows.damage(values, rows.number(header.get("points for each channel", "")))),
    )


def _quantity(value: str) -> tuple[float, str]:
    match = re.match(r"([\d.,]*)\s*(.*)", value)
    assert match
    return rows.number(match[1]), match[2]


def _rate_hz(path: Path, stated: str, options: ReadOptions) -> float:
    rate_hz, unit = _quantity(stated)
    if options.rate_hz:
        return options.rate_hz
    if not rate_hz > 0:
        raise AmbiguousInput(f"{path.name}: the header states no sampling rate", "rate_hz")
    return rate_hz * 1000 if unit.lower() == "khz" else rate_hz


def _moment(value: str, *layouts: str) -> datetime.datetime | None:
    for layout in layouts:
        with suppress(ValueError):
            return datetime.datetime.strptime(value, layout)
    return None


def _with_kinds(channels: tuple[Channel, ...]) -> tuple[Channel, ...]:
    """On these recorders, a voltage that is neither a surface lead nor the stimulator comes from a catheter."""
    return tuple(
        replace(channel, kind=ChannelKind.ELECTROGRAM)
        if channel.kind is ChannelKind.OTHER and millivolts_per(channel.unit) and not _STIMULUS.fullmatch(channel.name)
        else channel
        for channel in channels
    )


def _beside(path: Path, suffix: str) -> Path | None:
    if path.suffix.lower() == suffix:
        return path
    others = (path.with_suffix(spelling) for spelling in (suffix, suffix.upper(), suffix.title()))
    return next((other for other in others if other.is_file()), None)


def _claims_prucka(path: Path) -> bool:
    description = _beside(path, ".inf") if path.suffix.lower() in (".inf", ".txt") else None
    return description is not None and starts_with(description, _INF_SIGNATURE)


def _survey_prucka(files: list[Path]) -> Iterator[tuple[Path, list[Path]]]:
    for path in files:
        if path.suffix.lower() == ".inf" and _claims_prucka(path):
            samples = _beside(path, ".txt")
            yield (samples, [path]) if samples else (path, [])


BARD = text_format("Bard LabSystem exports", r"\A\s*\[header\][\s\S]*^channels exported", _read_bard)
PRUCKA = Format("Prucka CardioLab exports", _claims_prucka, _read_prucka, _survey_prucka)
