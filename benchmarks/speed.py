"""Time HRV Studio beside other tools: python benchmarks/speed.py DATA_FOLDER [--only CONTEST ...]

The folder holds PhysioNet's `mitdb`, `nsrdb`, `ltafdb` and `iafdb`. The other tools come with the `bench` extra.
Each side has one thread and first runs once to warm up; that run's result is checked. Then the sides take turns, and
the best time of each counts. The exit status is 1 if a result is wrong or a target is missed.
"""

import argparse
import importlib
import math
import os
import platform
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from peers import Contest

CONTESTS = (
    "recurrence",
    "point_process",
    "sample_entropy",
    "leaders",
    "scattering",
    "hrv",
    "beat_detection",
    "annotations",
)
THREAD_LIMITS = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "NUMBA_NUM_THREADS")
# In its turn a side runs again and again for this long, or once if it takes longer.
TURN_S = 0.5
# No tool takes longer than this to warm up. One that is far behind the fastest even so is not run again.
WARMING_S = 2.0

Clock = Callable[[], float]


def best_of_turn(run: Callable[[], object], clock: Clock) -> float:
    times_s: list[float] = []
    while sum(times_s) < TURN_S:
        start_s = clock()
        run()
        times_s.append(clock() - start_s)
    return min(times_s)


def duration(time_s: float) -> str:
    return f"{time_s:.3g} s" if time_s >= 0.9995 else f"{1000 * time_s:.3g} ms"


def race(contest: "Contest", rounds: int, clock: Clock) -> bool:
    """Print the contest's row, and say whether its target is met."""
    ours, theirs, peers_s = contest.ours(), {}, {}
    for name, run in contest.peers.items():
        start_s = clock()
        theirs[name] = run()
        peers_s[name] = clock() - start_s
    try:
        checked = contest.check(ours, theirs)
    except AssertionError as failure:
        print(f"| {contest.work} | | | | {contest.target:g} | WRONG: {' '.join(str(failure).split())} |", flush=True)
        return False
    rivals = [name for name, time_s in peers_s.items() if time_s < 2 * min(peers_s.values()) + WARMING_S]
    ours_s = math.inf
    for _ in range(rounds):
        ours_s = min(ours_s, best_of_turn(contest.ours, clock))
        for name in rivals:
            peers_s[name] = min(peers_s[name], best_of_turn(contest.peers[name], clock))
    ratio = min(peers_s.values()) / ours_s
    cells = [
        f"{name}: {duration(peers_s[name] / contest.units)}{'' if name in rivals else ' (one run)'}"
        for name in sorted(peers_s, key=peers_s.get)
    ]
    verdict = f"{contest.target:g}{'' if ratio >= contest.target else ' MISSED'}"
    row = (contest.work, duration(ours_s / contest.units), "; ".join(cells), f"{ratio:.1f}", verdict, checked)
    print(f"| {' | '.join(row)} |", flush=True)
    return ratio >= contest.target


def hardware() -> str:
    listing = Path("/proc/cpuinfo")
    lines = listing.read_text().splitlines() if listing.exists() else []
    names = [line.partition(":")[2].strip() for line in lines if line.startswith("model name")]
    processor = names[0] if names else platform.processor()
    return f"{processor}, {os.cpu_count()} cores, {platform.system()}, Python {platform.python_version()}"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path, metavar="DATA_FOLDER")
    parser.add_argument("--only", nargs="+", choices=CONTESTS, default=CONTESTS, help="the contests to run")
    parser.add_argument("--rounds", type=int, choices=range(1, 10), default=3, help="turns that each side gets")
    parser.add_argument("--cpu-time", action="store_true", help="count processor time, for a machine that is busy")
    arguments = parser.parse_args()
    if not arguments.folder.is_dir():
        parser.error(f"{arguments.folder} is not a folder")

    # Libraries read these when they load, so nothing numeric is imported before this.
    os.environ.update(dict.fromkeys(THREAD_LIMITS, "1"))
    from threadpoolctl import threadpool_limits

    sys.path.append(str(Path(__file__).resolve().parents[1]))  # The tests have the slow twins.
    try:
        modules = [importlib.import_module(f"peers.{name}") for name in arguments.only]
    except ModuleNotFoundError as error:
        parser.error(f'{error.name} is not installed; run pip install -c constraints.txt -e ".[bench]"')
    clock, kind = (time.process_time, "processor") if arguments.cpu_time else (time.perf_counter, "elapsed")
    print(f"{hardware()}; one thread each, {kind} time.\n")
    print("| Work | HRV Studio | Other tools | Times as fast | Target | Our result |\n|---|--:|---|--:|--:|---|")
    with threadpool_limits(1):
        met = [race(module.prepare(arguments.folder), arguments.rounds, clock) for module in modules]
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
