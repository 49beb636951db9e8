"""How fast the window is, as a user meets it.

python benchmarks/window.py DATA_FOLDER [--parts PART ...] [--fortnight RECORD.hea]

DATA_FOLDER holds PhysioNet's `ltafdb` and `mitdb`. `long_recording.py` writes the fortnight's record.
It needs a display; on a server, put `xvfb-run -a -s "-screen 0 1920x1080x24"` first.
"""

import argparse
import os
import statistics
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

from machine import hardware

PARTS = ("launch", "day", "demo", "spans", "strip", "first", "analyses")
Row = tuple[str, str, str]

_END_WHEN_PAINTED = """
import os
from PySide6 import QtCore, QtWidgets
class Watch(QtCore.QObject):
    def eventFilter(self, watched, event):
        if event.type() == QtCore.QEvent.Type.Paint:
            QtCore.QTimer.singleShot(0, lambda: (os.write(2, b"painted\\n"), os._exit(0)))
        return False
def run(application, original=QtWidgets.QApplication.exec):
    application.installEventFilter(Watch(application))
    return original()
QtWidgets.QApplication.exec = run
"""
_BARE = """
import pyqtgraph
application, window = QtWidgets.QApplication([]), QtWidgets.QMainWindow()
window.setCentralWidget(pyqtgraph.PlotWidget())
window.show()
application.exec()
"""
_OURS = "from hrvstudio.cli.main import main; main([])"


def launch_s(code: str, environment: dict[str, str]) -> float:
    began_s, command = time.perf_counter(), [sys.executable, "-c", _END_WHEN_PAINTED + code]
    with subprocess.Popen(command, env=os.environ | environment, stderr=subprocess.PIPE) as process:
        assert process.stderr is not None and b"painted\n" in process.stderr, "no window was painted"
        return time.perf_counter() - began_s


def launch(scratch: Path) -> list[Row]:
    kinds = ((_BARE, {}), (_OURS, {}), (_OURS, {"NUMBA_CACHE_DIR": str(scratch / "empty")}))
    # An installed package has its bytecode, which a checkout may lack. The first round writes it, and does not count.
    bytecode = {"PYTHONDONTWRITEBYTECODE": "", "PYTHONPYCACHEPREFIX": str(scratch / "bytecode")}
    rounds = [[launch_s(code, bytecode | settings) for code, settings in kinds] for _ in range(6)][1:]
    bare_s, *ours_s = map(statistics.median, zip(*rounds, strict=True))
    titles = ("Launch to the first painted window", "The same with no kernel compiled")
    aim = f"twice a bare PySide6 and pyqtgraph window's {bare_s:.2f} s"
    return [(title, f"{each_s:.2f} s", aim) for title, each_s in zip(titles, ours_s, strict=True)]


def measure(part: str, source: Path) -> list[Row]:
    """Each part has a process of its own, so that none finds its imports done or its memory used."""
    with tempfile.TemporaryDirectory() as folder:
        os.environ["HRVSTUDIO_DATA"] = folder
        if part == "launch":
            return launch(Path(folder))
        if part == "first":
            os.environ["NUMBA_CACHE_DIR"] = str(Path(folder, "kernels"))
        import window_parts
        from window_user import User

        user = User()
        rows = list(getattr(window_parts, part)(user, source, Path(folder)))
        user.window.close()
        return rows


def warm() -> None:
    from hrvstudio.analysis.warming import rehearse

    rehearse()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("data", type=Path)
    parser.add_argument("--parts", nargs="*", choices=PARTS, default=PARTS)
    parser.add_argument("--fortnight", type=Path)
    arguments = parser.parse_args()
    work = [(part, arguments.data) for part in arguments.parts]
    work += [("fortnight", arguments.fortnight)] if arguments.fortnight else []
    print(f"{hardware()}. A window of 1600 by 960; frames are medians, from the event to the painted window.")
    print("The strip's pages and channels are turned three times a second, all else without a pause.\n")
    print("| What | Measured | Aim, at most |\n|---|---|---|", flush=True)
    with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as pool:
        if "analyses" in arguments.parts or arguments.fortnight:
            pool.submit(warm).result()
        for part, source in work:
            for row in pool.submit(measure, part, source).result():
                print(f"| {' | '.join(row)} |", flush=True)


if __name__ == "__main__":
    main()
