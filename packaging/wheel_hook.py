"""Puts the manual into the wheel, for the window's help. An editable install reads docs/ itself."""

from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class ManualHook(BuildHookInterface):  # type: ignore[misc]
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if version == "editable":
            return
        docs = Path(self.root, "docs")
        for path in (*docs.rglob("*.md"), *docs.glob("images/**/*.*")):
            build_data["force_include"][str(path)] = f"hrvstudio/resources/manual/{path.relative_to(docs).as_posix()}"
