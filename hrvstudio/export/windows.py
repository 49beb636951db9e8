"""What many windows have to say, in few sentences."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence

from hrvstudio import text
from hrvstudio.model import Segment

_NUMBER = re.compile(r"(?<![\w.])-?\d+(?:[.,:]\d+)*(?: h| min| s)?(?: \d+ (?:min|s))?\b")
_PLURAL = re.compile(r"s\b")


def counted(sentences_by_window: Sequence[Iterable[str]], most: int) -> list[str]:
    """Sentences that differ only in their numbers stand once, with how many windows said them; the commonest first."""
    kinds: dict[str, tuple[list[str], set[int]]] = {}
    for window, sentences in enumerate(sentences_by_window):
        for sentence in sentences:
            examples, windows = kinds.setdefault(_PLURAL.sub("", _NUMBER.sub("#", sentence)), ([], set()))
            windows.add(window)
            if len(examples) < 2 and sentence not in examples:
                examples.append(sentence)
    total = text.count(len(sentences_by_window), "window")
    lines = [
        f"in {len(windows):,} of {total}{', for example' if len(examples) > 1 else ''}: {' '.join(examples[0].split())}"
        for examples, windows in sorted(kinds.values(), key=lambda kind: -len(kind[1]))
    ]
    if len(lines) > most:
        lines[most - 1 :] = [f"and {len(lines) - most + 1:,} rarer kinds; see the warnings column of the features"]
    return lines


def left_over(last: Segment) -> str:
    """A sentence on the time that follows this window, the last of its segment; empty if there is none."""
    rest_s = round((last.window_of or last).end_s - last.end_s, 3)
    return f"the {rest_s:g} s after the last whole window were not analysed" if rest_s > 0 else ""
