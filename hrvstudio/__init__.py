"""HRV Studio: review heartbeats and analyse their variability. See docs/python.md."""

import importlib
from typing import TYPE_CHECKING

from hrvstudio.errors import HrvStudioError
from hrvstudio.version import __version__

if TYPE_CHECKING:
    from hrvstudio.api import (
        analyses,
        analyze,
        open_demo,
        open_recording,
        write_beats,
        write_features,
        write_report,
        write_tables,
    )

__all__ = [
    "HrvStudioError",
    "__version__",
    "analyses",
    "analyze",
    "open_demo",
    "open_recording",
    "write_beats",
    "write_features",
    "write_report",
    "write_tables",
]


def __getattr__(name: str) -> object:
    """Load the functions on first use, so that importing a part of the package does not import the rest."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(importlib.import_module("hrvstudio.api"), name)


def __dir__() -> list[str]:
    return __all__
