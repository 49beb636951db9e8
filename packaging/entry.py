"""What the standalone application runs, and so do its worker processes."""

import multiprocessing
import os
import sys
from pathlib import Path

if __name__ == "__main__":
    # A program with no console has no streams, and libraries write to them without looking.
    for stream in ("stdout", "stderr"):
        if getattr(sys, stream) is None:
            setattr(sys, stream, open(os.devnull, "w", encoding="utf-8"))  # noqa: PTH123, SIM115
    if sys.platform == "win32":
        from hrvstudio.native import cache_folder

        # numba stamps its cache with the program, so the two programs would replace each other's kernels.
        os.environ.setdefault("NUMBA_CACHE_DIR", str(cache_folder() / Path(sys.executable).stem))
    multiprocessing.freeze_support()

    from hrvstudio.cli.main import main

    sys.exit(main())
