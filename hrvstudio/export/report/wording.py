"""Sentences, times and shares as the report prints them."""

from __future__ import annotations

from hrvstudio import text
from hrvstudio.model import Recording


def sentence(message: str) -> str:
    """A message with a full stop, and a capital unless it opens with a name or a symbol."""
    message = message.strip()
    first_word = message.partition(" ")[0].rstrip(",:")
    if first_word.isascii() and first_word.replace("-", "").isalpha() and first_word.islower():
        message = message[0].upper() + message[1:]
    return message if message.endswith((".", "?", "!", "…")) else f"{message}."


def shortened(name: str, most: int) -> str:
    """For a heading, which must leave room on its page; the first page has the name in full."""
    return name if len(name) <= most else name[: most - 1] + "…"


def moment(recording: Recording, time_s: float) -> str:
    """Clock time where it is known, with the day after the first; otherwise elapsed time."""
    start_s = recording.start_of_day_s
    decimals = 1 if recording.duration_s < 60 else 0
    if start_s is None:
        return text.elapsed(time_s, decimals)
    day = int(round(start_s + time_s, decimals) // 86400) + 1
    return text.clock(time_s, start_s, decimals) + (f" (day {day})" if day > 1 else "")


def share(part: float, whole: float) -> str:
    """A percentage that is never rounded to none or to all."""
    percent = 100 * part / whole if whole else 0.0
    if 0 < percent < 0.05:
        return "< 0.1%"
    return "> 99.9%" if 99.95 <= percent < 100 - 1e-9 else f"{percent:.1f}%"
