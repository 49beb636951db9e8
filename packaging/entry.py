"""What the standalone application runs, and so do its worker processes."""

import multiprocessing
import os
import sys
from contextlib import suppress
from pathlib import Path

from hrvstudio.folders import is_writable
from hrvstudio.native import cache_folder


def supply_streams() -> None:
    """A program with no console has none, and libraries write to them without looking."""
    for stream in ("stdout", "stderr"):
        if getattr(sys, stream) is None:
            setattr(sys, stream, Path(os.devnull).open("w", encoding="utf-8"))  # noqa: SIM115


def keep_libraries_to_ourselves() -> None:
    """A PDF viewer that we start would otherwise load our Qt in place of its own, and crash."""
    os.environ.pop("QT_PLUGIN_PATH", None)
    os.environ.pop("QML2_IMPORT_PATH", None)
    if sys.platform == "linux":
        os.environ.pop("LD_LIBRARY_PATH", None)  # the loader has read it already
        if original := os.environ.pop("LD_LIBRARY_PATH_ORIG", None):
            os.environ["LD_LIBRARY_PATH"] = original
        os.environ["PYINSTALLER_RESET_ENVIRONMENT"] = "1"  # so each worker sets the path for itself


def choose_caches() -> None:
    if sys.platform == "win32":
        # numba stamps its cache with the program, so the two programs would replace each other's kernels.
        os.environ.setdefault("NUMBA_CACHE_DIR", str(cache_folder() / Path(sys.executable).stem))
    # PyInstaller gives matplotlib a temporary folder, so it would look through the system's fonts at every launch.
    fonts = cache_folder() / "matplotlib"
    with suppress(OSError):
        fonts.mkdir(parents=True, exist_ok=True)
        if is_writable(fonts):
            os.environ["MPLCONFIGDIR"] = str(fonts)


if __name__ == "__main__":
    supply_streams()
    keep_libraries_to_ourselves()
    choose_caches()
    multiprocessing.freeze_support()

    from hrvstudio.cli.main import main

    sys.exit(main())
