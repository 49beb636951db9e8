"""Where the numbers of a table start, what separates them, and what the headings say."""

import math
import re
from dataclasses import dataclass
from pathlib import Path

from hrvstudio.errors import InputError
from hrvstudio.formats.signal_text.rows import cells, head, number

_UNIT = r"[munµμ]?(?:v|volts?|s|secs?|seconds?)|milliseconds?|m(?:illi|icro)volts?|mmhg|bpm|%"
_UNIT_IN_NAME = re.compile(rf"(.*?)\s*[(\[]([^()\[\]]*)[)\]]|(.+)[_ /]({_UNIT})", re.IGNORECASE)
_RATE = re.compile(
    r"(?:sampl\w*[ _]?(?:rate|freq\w*)|\bfs\b|\bsrate\b)[^\d\n]{0,16}(\d+(?:[.,]\d+)?)\s*(khz)?"
    r"|\be[ck]g[ _(\[@]+(\d+(?:\.\d+)?) ?hz",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Layout:
    separator: str | None
    titles: list[str]
    """Every line above the numbers."""
    first_row: list[str]
    names: list[str]
    units: list[str]
    rate_hz: float | None


def find_layout(path: Path) -> Layout:
    lines = head(path)
    body = [line for line in lines if line.strip()][-41:]
    body = body[len(body) // 2 : -1] or body
    separator = _separator(body, lines)
    counts = sorted(_numbers_in(line, separator) for line in body)
    needed = counts[len(counts) // 2] if counts else 0
    if not needed:
        raise InputError(f"{path.name}: this text is no table of numbers; save it with a column for each channel")
    first = next((row for row, line in enumerate(lines) if _is_row(line, separator, needed)), 0)
    first_row = cells(lines[first], separator)
    width = max(len(cells(line.rstrip(",; \t"), separator)) for line in body)
    names, units = _headings([line for line in lines[:first] if line.strip()], separator, width)
    stated = _RATE.search("\n".join(lines[:first]))
    rate_hz = number(stated[1] or stated[3]) * (1000 if stated[2] else 1) if stated else None
    return Layout(separator, lines[:first], (first_row + [""] * width)[:width], names, units, rate_hz)


def _separator(body: list[str], lines: list[str]) -> str | None:
    for separator in "\t;|":
        if 2 * sum(separator in line.strip() for line in body) > len(body):
            return separator
    if 2 * sum("," in line for line in body) <= len(body):
        return None
    if all(re.fullmatch(r"\s*-?\d+(,\d+)?(\s+-?\d+(,\d+)?)+\s*", line) for line in body):
        return None
    # `0,125` is one number unless a heading has two names, or what follows the comma looks like a value of its own.
    if all(re.fullmatch(r"\s*-?\d+(,\d+)?\s*", line) for line in body) and not re.search(r"[a-zA-Z].*,", lines[0]):
        above = next((line for line in reversed(lines) if re.search(r"[a-zA-Z]", line)), ",")
        if "," not in above:
            return None
        wholes = [abs(number(line.split(",")[0])) for line in body]
        if len(set(wholes)) <= len(wholes) / 2 and max(wholes) < 10:
            return None
    return ","


def _numbers_in(line: str, separator: str | None) -> int:
    return sum(not math.isnan(number(cell)) for cell in cells(line, separator))


def _is_row(line: str, separator: str | None, needed: int) -> bool:
    count = _numbers_in(line, separator)
    filled = sum(cell.lower() not in ("", "nan", "na") for cell in cells(line, separator))
    # A title such as `Rate,250` has a number too, but starts with a word.
    return min(needed, 2) <= count == filled or (count >= needed and (needed > 1 or not re.match(r"\W*[a-zA-Z]", line)))


def _headings(titles: list[str], separator: str | None, width: int) -> tuple[list[str], list[str]]:
    if width == 1 and (unit := re.search(rf"^units?\W+({_UNIT})\W*$", "\n".join(titles), re.IGNORECASE | re.MULTILINE)):
        return [""], [unit[1]]
    rows = []
    for line in titles[-3:]:
        line = line.lstrip("#% ").rstrip(",; ")
        row = [line.strip("'\"")] if width == 1 else cells(line, separator)
        if separator is None and len(row) > width:
            row = re.findall(r"\S+(?:\s[(\[][^)\]]*[)\]])?", line)
        if len(row) >= width and not any(row[width:]) and not (width == 1 and re.search("[:=]", line)):
            rows.append(row[:width])
    units = [""] * width
    if rows:
        last = [cell.strip("()[]") for cell in rows[-1]]
        if 2 * sum(bool(re.fullmatch(_UNIT, cell, re.IGNORECASE)) for cell in last) >= max(sum(map(bool, last)), 1):
            units = last
            rows.pop()
    names = rows[-1] if rows else [""] * width
    for column, name in enumerate(names):
        if not units[column] and (match := _UNIT_IN_NAME.fullmatch(name[:200])):
            names[column], units[column] = match[1] or match[3] or "", match[2] or match[4] or ""
    return names, units
