"""Long random walks through the window, and its memory over many openings and closings of one recording.

python benchmarks/endurance.py [--seeds 40] [--actions 500] [--recording DAY.hea] [--openings 50]

Run it from a checkout, with the test dependencies. Memory is read from /proc, so that part needs Linux.
"""

import argparse
import os
import shutil
import sys
import tempfile
import time
from pathlib import Path

from machine import hardware
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

sys.path.insert(0, str(Path(__file__).parents[1]))

from hrvstudio.gui import settings
from hrvstudio.gui.application import prepare
from hrvstudio.gui.window import MainWindow
from tests.gui.census import census, visit
from tests.gui.user import User
from tests.gui.walk_files import write_recordings
from tests.gui.walker import Walker, faults_caught, turn
from tests.gui.walks import walk_recording, walk_study


def new_user(folder: Path) -> User:
    os.environ["HRVSTUDIO_DATA"] = str(folder / "user")
    settings.put("export_folder", str(folder))
    return User(MainWindow())


def leave(user: User) -> None:
    user.window.close()
    user.window.deleteLater()
    turn()


def walk(seeds: int, actions: int) -> None:
    used: set[str] = set()
    offered: set[str] = set()
    started = time.perf_counter()
    for seed in range(seeds):
        with tempfile.TemporaryDirectory() as name, faults_caught() as faults:
            folder = Path(name)
            walker = Walker(new_user(folder), folder, write_recordings(folder), seed)
            (walk_study if seed % 9 == 8 else walk_recording)(walker, actions, faults)
            leave(walker.user)
        used |= set(walker.used)
        offered |= walker.offered
    used, offered = ({name for name in names if "Open recent" not in name} for names in (used, offered))
    print(f"| Random actions without a fault | {seeds * actions:,} in {time.perf_counter() - started:.0f} s |")
    print(f"| Commands used, of those that were on offer | {len(used)} of {len(offered)} |")


def reopen(recording: Path, openings: int) -> None:
    """On a copy, since each opening saves an edit."""
    with tempfile.TemporaryDirectory() as name:
        for file in recording.parent.glob(f"{recording.stem}.*"):
            shutil.copyfile(file, Path(name, file.name))
        user = new_user(Path(name))
        for count in range(1, openings + 1):
            visit(user, Path(name, recording.name))
            if count in (1, 5) or count % 10 == 0:
                census(user.window)
                resident = int(Path("/proc/self/statm").read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE")
                print(f"| Resident memory after closing {count} | {resident / 1e6:.0f} MB |", flush=True)
        leave(user)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=40)
    parser.add_argument("--actions", type=int, default=500, help="for each seed")
    parser.add_argument("--recording", type=Path, help="a day-long recording with beats, for the memory")
    parser.add_argument("--openings", type=int, default=50)
    arguments = parser.parse_args()
    application = QApplication([])
    application.setAttribute(Qt.ApplicationAttribute.AA_DontUseNativeDialogs)
    prepare(application)
    print(f"{hardware()}\n\n| Measure | Result |\n|---|---|")
    if arguments.recording:
        reopen(arguments.recording, arguments.openings)
    if arguments.seeds:
        walk(arguments.seeds, arguments.actions)


if __name__ == "__main__":
    main()
