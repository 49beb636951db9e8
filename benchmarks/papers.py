"""Reproduce two papers' findings on public recordings: python benchmarks/papers.py DATA_FOLDER

The folder holds PhysioNet's `ltafdb` and `afdb`; their headers and annotation files are enough.
The exit status is 1 if a pooled finding does not hold.
"""

import argparse
import sys
from pathlib import Path

import numpy as np

import hrvstudio

AF = "AFIB"
FINE, COARSE = np.arange(2, 9), np.arange(9, 14)


def two_regimes(headers: list[Path]) -> bool:
    print("Leonarduzzi 2016: slopes of log2 S1 on ltafdb, in records of over 20 h with over 99% AF")
    print(f"{'record':<14}{'j = 2..8':>10}{'j = 9..13':>11}")
    curves, slopes = [], []
    for header in headers:
        review = hrvstudio.open_recording(header, annotator="atr")
        if review.recording.duration_s <= 20 * 3600:
            continue
        # Some records have no annotations for their first 20 minutes.
        (outcome,) = hrvstudio.analyze(
            review, "scattering", start_s=review.beats.times_s[0], parameters={"scattering": {"beats": "all"}}
        )
        rhythm, share = outcome.segment.main_rhythm
        if rhythm != AF or share <= 0.99:
            continue
        if outcome.error:
            print(f"{header.stem:<14}left out: {outcome.error}")
            continue
        curves.append([outcome.features[f"scattering_s1_{j}"] for j in (*FINE, *COARSE)])
        slopes.append([outcome.features[f"scattering_slope_{regime}"] for regime in ("fine", "coarse")])
        print(f"{header.stem:<14}{slopes[-1][0]:>+10.2f}{slopes[-1][1]:>+11.2f}")
    if not curves:
        print("no record is in permanent AF")
        return False
    median = np.median(curves, axis=0)
    fine, coarse = np.polyfit(FINE, median[: len(FINE)], 1)[0], np.polyfit(COARSE, median[len(FINE) :], 1)[0]
    print(f"{'median curve':<14}{fine:>+10.2f}{coarse:>+11.2f}")
    print(f"The coarse slope is the higher in {sum(low < high for low, high in slopes)} of {len(slopes)} records.\n")
    # White noise has a slope of -0.5, and 1/f fluctuation 0.
    return bool(fine < -0.25 < coarse)


def narrower_in_af(headers: list[Path]) -> bool:
    print("Gadhoumi 2018: median width of the spectrum on afdb, in 5-minute windows of one rhythm")
    print(f"{'record':<14}{'AF windows':>11}{'width':>7}{'other windows':>15}{'width':>7}")
    all_af, all_other, narrower, mixed, refused = [], [], [], 0, 0
    for header in headers:
        review = hrvstudio.open_recording(header, annotator="qrs")
        af, other = [], []
        for outcome in hrvstudio.analyze(review, "multifractal", window_s=300):
            if not outcome.segment.is_pure:
                mixed += 1
            elif outcome.error:
                refused += 1
            else:
                (af if outcome.segment.main_rhythm[0] == AF else other).append(outcome.features["multifractal_width"])
        print_widths(header.stem, af, other)
        all_af += af
        all_other += other
        if af and other:
            narrower.append(np.median(af) < np.median(other))
    print_widths("pooled", all_af, all_other)
    print(f"AF is the narrower in {sum(narrower)} of the {len(narrower)} records that have both.")
    print(f"Left out: {mixed} windows not of one marked rhythm, and {refused} that the analysis refused.")
    return bool(all_af and all_other and np.median(all_af) < np.median(all_other))


def print_widths(name: str, af: list[float], other: list[float]) -> None:
    in_af, otherwise = (f"{np.median(widths):.2f}" if widths else "-" for widths in (af, other))
    print(f"{name:<14}{len(af):>11}{in_af:>7}{len(other):>15}{otherwise:>7}")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data_folder", type=Path)
    folder = parser.parse_args().data_folder
    headers = {name: sorted((folder / name).glob("*.hea")) for name in ("ltafdb", "afdb")}
    for name, found in headers.items():
        if not found:
            parser.error(f"{folder / name} has no .hea files; put PhysioNet's {name} there")
    try:
        held = [two_regimes(headers["ltafdb"]), narrower_in_af(headers["afdb"])]
    except hrvstudio.HrvStudioError as error:
        parser.error(str(error))
    return 0 if all(held) else 1


if __name__ == "__main__":
    sys.exit(main())
