"""A simulated cohort, for the tests of the Study view and the manual's picture."""

import numpy as np


def write_cohort(folder, subjects=12):
    """Ten minutes of intervals each, less variable with a stroke. Returns the clinical table beside them."""
    folder.mkdir()
    random, lines = np.random.default_rng(3), ["recording,stroke,treated"]
    for number in range(subjects):
        stroke = number % 2
        breathing = random.normal(22 if stroke else 45, 4) * np.sin(np.arange(750) * random.uniform(1.1, 1.4))
        intervals = random.normal(820, 40) + breathing + random.normal(0, random.uniform(6, 14), 750)
        np.savetxt(folder / f"{number:03d}.txt", intervals, "%.0f")
        lines.append(f"{number:03d},{'yes' if stroke else 'no'},{number // 2 % 2}")
    table = folder / "clinical.csv"
    table.write_text("\n".join(lines) + "\n")
    return table
