"""Files in, recordings out."""

from hrvstudio.formats.demo.holter import simulate_holter
from hrvstudio.formats.options import ReadOptions
from hrvstudio.formats.peek import first_lines
from hrvstudio.formats.registry import find_recordings, read_recording

__all__ = ["ReadOptions", "find_recordings", "first_lines", "read_recording", "simulate_holter"]
