"""Write days of generated three-lead ECG as a WFDB record: python benchmarks/long_recording.py OUT.hea [--days N]

Each day is the demo's simulated day, and takes 130 MB. The record has no annotations, so opening it detects its beats.
"""

import argparse
from pathlib import Path

import numpy as np

from hrvstudio.formats import simulate_holter

_LEADS = ("II", "V1", "V5")
_UNITS_PER_MV = 1000
_BLOCK_FRAMES = 2**18


def write_long_recording(header: Path, days: int = 14) -> Path:
    """Write the header and, beside it, the signal file. Memory does not grow with the days."""
    second, chest = simulate_holter().channels
    day_frames = second.sample_count
    signal_file = header.with_suffix(".dat")
    with signal_file.open("wb") as file:
        for first in range(0, day_frames, _BLOCK_FRAMES):
            one, other = (lead.read_samples(first, first + _BLOCK_FRAMES) for lead in (second, chest))
            frames = np.round(_UNITS_PER_MV * np.column_stack((one, other, 0.6 * one - 0.5 * other))).astype("<i2")
            for day in range(days):
                file.seek((day * day_frames + first) * frames[0].nbytes)
                file.write(frames.tobytes())
    lines = [
        f"{header.stem} {len(_LEADS)} {second.rate_hz:g} {days * day_frames} 08:30:00",
        *(f"{signal_file.name} 16 {_UNITS_PER_MV}/mV 16 0 0 0 0 {name}" for name in _LEADS),
        "# Simulated; from no patient.",
    ]
    header.write_text("\n".join(lines) + "\n")
    return header


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("header", type=Path)
    parser.add_argument("--days", type=int, default=14)
    arguments = parser.parse_args()
    write_long_recording(arguments.header, arguments.days)
