"""The pairs of moments that define an index, and the parameter in which users write their own."""

import re
from dataclasses import dataclass

from hrvstudio.plugin import Text

Pairs = tuple[tuple[float, float], ...]

LQ1: Pairs = ((0.25, 2.0),)
LQ2: Pairs = ((-2.0, 2.0),)

_LARGEST_MOMENT = 10
_MOST_INDICES = 6


def read_indices(text: str) -> list[Pairs]:
    """Semicolons part the indices. Within one, the numbers pair off in order; brackets and + are for the eye."""
    indices = []
    for part in filter(str.strip, text.replace("−", "-").split(";")):
        moments = [float(word) for word in re.split(r"[\s,()+]+", part) if word]
        if not moments or len(moments) % 2 or not all(abs(moment) <= _LARGEST_MOMENT for moment in moments):
            raise ValueError(text)
        indices.append(tuple(zip(moments[::2], moments[1::2], strict=True)))
    if len(indices) > _MOST_INDICES:
        raise ValueError(text)
    return indices


def pairs_label(pairs: Pairs) -> str:
    return " + ".join(f"({first:g}, {second:g})" for first, second in pairs)


@dataclass(frozen=True)
class Moments(Text):
    """Text that `read_indices` can read."""

    @property
    def accepts(self) -> str:
        return (
            f"pairs of numbers from -{_LARGEST_MOMENT} to {_LARGEST_MOMENT} for up to {_MOST_INDICES} indices, "
            "such as (-1, 1) + (0.5, 3); (1, 4)"
        )

    def parse(self, value: object) -> str:
        return "; ".join(map(pairs_label, read_indices(str(value))))
