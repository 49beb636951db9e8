"""What the beat benchmarks share: de Chazal's halves of the MIT-BIH Arrhythmia Database, and beat matching."""

import numpy as np

from hrvstudio.model.arrays import FloatArray, IntArray

# de Chazal, O'Dwyer and Reilly 2004. DS1 is for development, DS2 for reporting; neither has the paced records.
DS1 = (
    "101", "106", "108", "109", "112", "114", "115", "116", "118", "119", "122",
    "124", "201", "203", "205", "207", "208", "209", "215", "220", "223", "230",
)  # fmt: skip
DS2 = (
    "100", "103", "105", "111", "113", "117", "121", "123", "200", "202", "210",
    "212", "213", "214", "219", "221", "222", "228", "231", "232", "233", "234",
)  # fmt: skip
PACED = ("102", "104", "107", "217")


def match(reference_s: FloatArray, found_s: FloatArray, tolerance_s: float = 0.15) -> tuple[IntArray, IntArray]:
    """Pair two sorted series of beats one to one, the closest pairs first; the pairs' positions in each."""
    firsts = np.searchsorted(found_s, reference_s - tolerance_s, side="left")
    stops = np.searchsorted(found_s, reference_s + tolerance_s, side="right")
    close = sorted(
        (abs(found_s[found] - time_s), reference, found)
        for reference, time_s in enumerate(reference_s)
        for found in range(firsts[reference], stops[reference])
    )
    partners = np.full(len(reference_s), -1, dtype=np.int64)
    taken = np.zeros(len(found_s), dtype=bool)
    for _, reference, found in close:
        if partners[reference] < 0 and not taken[found]:
            partners[reference], taken[found] = found, True
    paired = np.flatnonzero(partners >= 0)
    return paired, partners[paired]
