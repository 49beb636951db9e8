"""Files in, recordings out."""

from hrvstudio.formats.options import ReadOptions
from hrvstudio.formats.registry import find_recordings, read_recording

__all__ = ["ReadOptions", "find_recordings", "read_recording"]
