"""The default AF detector, beat by beat and from intervals alone. See docs/af-model.md."""

from hrvstudio_plugins.af.detector.episodes import af_decisions
from hrvstudio_plugins.af.detector.network import af_probability

__all__ = ["af_decisions", "af_probability"]
