"""How near to the reference marks a click on the strip snaps.

python benchmarks/strip.py MITDB_FOLDER
"""

import sys
from pathlib import Path

import numpy as np

from hrvstudio.heartbeat import peaks
from hrvstudio.review import open_review


def score_snapping(folder: Path) -> None:
    """Each of 25 beats a record is taken away and put back by a click up to 80 ms off."""
    random, errors_ms = np.random.default_rng(0), []
    for header in sorted(folder.glob("*.hea")):
        review = open_review(header)
        times_s = review.beats.times_s
        for position in random.integers(len(times_s), size=25):
            click_s = times_s[position] + random.uniform(-0.08, 0.08)
            snapped_s = peaks.snap(review.recording.channels[0], click_s, np.delete(times_s, position))
            errors_ms.append(abs(snapped_s - times_s[position]) * 1000)
    within = np.mean(np.array(errors_ms) <= 10)
    print(f"{len(errors_ms)} clicks: median error {np.median(errors_ms):.1f} ms, {within:.1%} within 10 ms")


if __name__ == "__main__":
    score_snapping(Path(sys.argv[1]))
