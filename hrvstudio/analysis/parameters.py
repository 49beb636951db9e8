"""Typed parameters. The form in the window and `--set` on the command line both come from these."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import KW_ONLY, dataclass
from typing import Any


@dataclass(frozen=True)
class Parameter:
    name: str
    default: Any
    _: KW_ONLY
    label: str = ""
    unit: str = ""
    help: str = ""
    advanced: bool = False
    """Folded away in the form until the user asks for more."""

    @property
    def title(self) -> str:
        return self.label or self.name.replace("_", " ").capitalize()

    @property
    def accepts(self) -> str:
        """The values allowed, in words."""
        raise NotImplementedError

    def parse(self, value: object) -> Any:
        """The typed value of what a user gave, as text or as a value. Raises ValueError if it is not allowed."""
        raise NotImplementedError

    def format(self, value: Any) -> str:
        """The value as text that `parse` reads back."""
        return str(value)


@dataclass(frozen=True, kw_only=True)
class Number(Parameter):
    """A real number within a range, or one of a few `words` such as `auto`, which are passed on as text."""

    minimum: float = -math.inf
    maximum: float = math.inf
    words: tuple[str, ...] = ()

    _noun = "a number"

    @property
    def accepts(self) -> str:
        low = f" from {self.minimum:g}" if math.isfinite(self.minimum) else ""
        high = f" {'to' if low else 'up to'} {self.maximum:g}" if math.isfinite(self.maximum) else ""
        return ", or ".join((self._noun + low + high, *self.words))

    def parse(self, value: object) -> Any:
        word = str(value).strip().lower()
        if word in self.words:
            return word
        number = float(word)
        if not (math.isfinite(number) and self.minimum <= number <= self.maximum):
            raise ValueError(value)
        return number

    def format(self, value: Any) -> str:
        return value if isinstance(value, str) else f"{value:.12g}"


@dataclass(frozen=True, kw_only=True)
class Integer(Number):
    """A whole number within a range, or one of a few `words`."""

    _noun = "a whole number"

    def parse(self, value: object) -> Any:
        number = super().parse(value)
        if isinstance(number, str):
            return number
        if not number.is_integer():
            raise ValueError(value)
        return int(number)


@dataclass(frozen=True, kw_only=True)
class Choice(Parameter):
    """One of a list of names."""

    choices: tuple[str, ...]

    @property
    def accepts(self) -> str:
        return "one of " + ", ".join(self.choices)

    def parse(self, value: object) -> str:
        return self.choices[[choice.lower() for choice in self.choices].index(str(value).strip().lower())]


@dataclass(frozen=True)
class Flag(Parameter):
    """Yes or no."""

    @property
    def accepts(self) -> str:
        return "yes or no"

    def parse(self, value: object) -> bool:
        word = str(value).strip().lower()
        if word not in ("yes", "true", "on", "1", "no", "false", "off", "0"):
            raise ValueError(value)
        return word in ("yes", "true", "on", "1")

    def format(self, value: Any) -> str:
        return "yes" if value else "no"


@dataclass(frozen=True)
class Text(Parameter):
    """Free text."""

    @property
    def accepts(self) -> str:
        return "text"

    def parse(self, value: object) -> str:
        return str(value)


@dataclass(frozen=True)
class Channels(Parameter):
    """Some of the recording's channels, as a tuple of names. An empty tuple leaves the choice to the plugin."""

    @property
    def accepts(self) -> str:
        return "channel names, separated by commas"

    def parse(self, value: object) -> tuple[str, ...]:
        names = value.split(",") if isinstance(value, str) else value
        if not isinstance(names, Iterable):
            raise ValueError(value)
        return tuple(dict.fromkeys(name for name in (str(name).strip() for name in names) if name))

    def format(self, value: Any) -> str:
        return ",".join(value)
