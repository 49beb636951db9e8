"""What the edits of a review did, counted by kind."""

from __future__ import annotations

from typing import Protocol

from hrvstudio.model import Edit


class Step(Protocol):
    """An entry of a review's log."""

    @property
    def action(self) -> str: ...
    @property
    def edit(self) -> Edit: ...
    @property
    def author(self) -> str: ...
