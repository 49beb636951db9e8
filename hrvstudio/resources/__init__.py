"""Files that ship with the application."""

from pathlib import Path

FOLDER = Path(__file__).parent


def manual_folder() -> Path:
    """The manual's pages: packed beside this file in a wheel or bundle, and docs/ in a checkout."""
    packed = FOLDER / "manual"
    return packed if packed.is_dir() else FOLDER.parents[1] / "docs"
