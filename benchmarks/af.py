"""Score the af analysis on public recordings: python benchmarks/af.py DATA_FOLDER

The folder holds PhysioNet's `afdb` and `mitdb`, on which nothing was trained or tuned. The parts are `beats` (the
default detector), `multifractal` (the shipped trees) and `paper` (table 1 of Gadhoumi 2018; needs scikit-learn).
The exit status is 1 if a target is missed.
"""

import argparse
import sys
from collections import Counter
from pathlib import Path

import numpy as np

import hrvstudio

PARTS = ("beats", "multifractal", "paper")
ANNOTATORS = {"afdb": "qrs", "mitdb": "atr"}
TARGETS = {"afdb": {"sensitivity": 97.5, "specificity": 98.5}, "mitdb": {"sensitivity": 95.0, "predictivity": 70.0}}
SEEDS = range(10)
# The columns of each set of features, and the paper's accuracy.
FEATURE_SETS = {"multifractal": (slice(0, 4), 80.4), "moments": (slice(4, 7), 93.1), "both": (slice(0, 7), 94.9)}


def percent(part: float, whole: float) -> float:
    return 100 * part / whole if whole else np.nan


def edges_s(spans, label: str) -> np.ndarray:
    """A row of start and end for each episode of a rhythm; spans that meet are one episode."""
    rows = []
    for span in spans:
        if span.label == label and rows and rows[-1][1] == span.start_s:
            rows[-1][1] = span.end_s
        elif span.label == label:
            rows.append([span.start_s, span.end_s])
    return np.array(rows).reshape(-1, 2)


def inside(times_s: np.ndarray, episodes: np.ndarray) -> np.ndarray:
    return np.searchsorted(episodes.ravel(), times_s, "right") % 2 == 1


def overlapped(episodes: np.ndarray, others: np.ndarray) -> np.ndarray:
    return ((episodes[:, :1] < others[:, 1]) & (episodes[:, 1:] > others[:, 0])).any(axis=1)


def confusion(truth: np.ndarray, found: np.ndarray) -> Counter:
    cells = {"tp": truth & found, "fn": truth & ~found, "fp": ~truth & found, "tn": ~truth & ~found}
    return Counter({name: int(cell.sum()) for name, cell in cells.items()})


def beat_scores(counts: Counter) -> dict[str, float]:
    return {
        "sensitivity": percent(counts["tp"], counts["tp"] + counts["fn"]),
        "specificity": percent(counts["tn"], counts["tn"] + counts["fp"]),
        "predictivity": percent(counts["tp"], counts["tp"] + counts["fp"]),
    }


def score_database(name: str, headers: list[Path], method: str) -> dict[str, float]:
    """Print the scores of each record and of all. A beat that was not judged counts as called not AF."""
    print(f"\n{name}, .{ANNOTATORS[name]} beats, method={method}; scores in %")
    titles = ("sensitivity", "specificity", "predictivity", "true burden", "proposed", "error")
    print(f"{'record':<8}" + "".join(f"{title:>13}" for title in titles))
    beats, without_flutter, episodes, errors, unjudged = Counter(), Counter(), Counter(), {}, 0
    for header in headers:
        review = hrvstudio.open_recording(header, annotator=ANNOTATORS[name])
        (outcome,) = hrvstudio.analyze(review, "af", parameters={"af": {"method": method}})
        if outcome.error:
            raise hrvstudio.HrvStudioError(f"{header}: {outcome.error}")
        table = next(table.columns for table in outcome.result.tables if table.name == "beats")
        times_s, rhythms = review.beats.times_s[1:], outcome.segment.rhythms
        true, proposed = edges_s(rhythms, "AFIB"), edges_s(outcome.result.spans, "AFIB")
        truth, flutter = inside(times_s, true), inside(times_s, edges_s(rhythms, "AFL"))
        found = np.isin(times_s, table["time_s"][table["af"] == 1])
        unjudged += len(times_s) - len(table["time_s"])
        beats += (counts := confusion(truth, found))
        without_flutter += confusion(truth[~flutter], found[~flutter])
        for shortest_s in (0, 30):
            for side, own, others in (("true", true, proposed), ("proposed", proposed, true)):
                hits = overlapped(own[own[:, 1] - own[:, 0] >= shortest_s], others)
                episodes.update({(shortest_s, side, "hit"): int(hits.sum()), (shortest_s, side, "all"): len(hits)})
        burdens = outcome.features["af_confirmed_burden_pct"], outcome.features["af_burden_pct"]
        errors[header.stem] = burdens[1] - burdens[0]
        cells = (*beat_scores(counts).values(), *burdens, errors[header.stem])
        print(f"{header.stem:<8}" + "".join(f"{'-':>13}" if np.isnan(cell) else f"{cell:>13.2f}" for cell in cells))

    for title, counts in (("flutter as not AF", beats), ("flutter left out", without_flutter)):
        named = ", ".join(f"{score} {value:.2f}%" for score, value in beat_scores(counts).items())
        print(f"{counts.total():,} beats, {title}: {named}")
    print(f"{unjudged:,} beats were not judged, and count as called not AF")
    for shortest_s, title in ((0, "All episodes"), (30, "Episodes of 30 s or more")):
        shares = []
        for score, side in (("sensitivity", "true"), ("predictivity", "proposed")):
            hit, count = episodes[shortest_s, side, "hit"], episodes[shortest_s, side, "all"]
            shares.append(f"{score} {percent(hit, count):.1f}% ({hit} of {count})")
        print(f"{title}, by any overlap: {', '.join(shares)}")
    worst, median = max(errors, key=lambda record: abs(errors[record])), np.median(np.abs(list(errors.values())))
    print(f"Error of burden in points: median size {median:.2f}, worst {errors[worst]:+.2f} (record {worst})")
    return beat_scores(beats)


def paper_table(headers: list[Path]) -> float:
    """Print the paper's table 1 by its own split and by patient, and return the first's combined accuracy."""
    from sklearn.model_selection import GroupKFold, cross_val_predict, train_test_split
    from train_af_trees import SCORES, bagged_trees, labelled_windows, scores

    rows = [row for header in headers for row in labelled_windows(header, "qrs")]
    features, af, records = map(np.array, zip(*rows, strict=True))

    def at_random(columns: slice, seed: int) -> np.ndarray:
        train, test = train_test_split(np.arange(len(af)), test_size=0.25, random_state=seed)
        model = bagged_trees(seed).fit(features[train, columns], af[train])
        return scores(af[test], model.predict_proba(features[test, columns])[:, 1])

    def by_patient(columns: slice, seed: int) -> np.ndarray:
        folds = GroupKFold(4, shuffle=True, random_state=seed).split(features, af, records)
        held_out = cross_val_predict(bagged_trees(seed), features[:, columns], af, cv=folds, method="predict_proba")
        return scores(af, held_out[:, 1])

    print(f"\nGadhoumi 2018, table 1: {len(af):,} five-minute windows of one rhythm in afdb, {af.mean():.1%} in AF")
    print(f"In %, the mean (range) over {len(SEEDS)} seeds; trained on 75% of the windows or of the patients")
    print(f"{'split':<12}{'features':<14}{'paper':>6}" + "".join(f"{score:>20}" for score in SCORES))
    accuracy = {}
    for title, split in (("at random", at_random), ("by patient", by_patient)):
        for name, (columns, published) in FEATURE_SETS.items():
            runs = np.array([split(columns, seed) for seed in SEEDS])
            cells = "".join(f"{f'{each.mean():.1f} ({each.min():.1f}-{each.max():.1f})':>20}" for each in runs.T)
            print(f"{title:<12}{name:<14}{published if split is at_random else '-':>6}{cells}")
            accuracy[title, name] = runs[:, 0].mean()
    return accuracy["at random", "both"]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data_folder", type=Path)
    parser.add_argument("--parts", nargs="+", choices=PARTS, default=PARTS)
    parser.add_argument("--databases", nargs="+", choices=ANNOTATORS, default=list(ANNOTATORS))
    parser.add_argument("--records", nargs="+", help="only these records; targets are then not checked")
    arguments = parser.parse_args()
    headers = {}
    for name in arguments.databases:
        found = sorted((arguments.data_folder / name).glob("*.hea"))
        if not found:
            parser.error(f"{arguments.data_folder / name} has no .hea files; put PhysioNet's {name} there")
        if chosen := [header for header in found if not arguments.records or header.stem in arguments.records]:
            headers[name] = chosen
    if not headers:
        parser.error(f"no record of {' or '.join(arguments.databases)} has such a name")
    if "paper" in arguments.parts and (arguments.records or "afdb" not in headers):
        parser.error("the paper's table needs all of afdb; choose other parts with --parts")

    checks = []
    try:
        for method in (part for part in arguments.parts if part != "paper"):
            for name, chosen in headers.items():
                reached = score_database(name, chosen, method)
                if method == "beats" and not arguments.records:
                    checks += [(f"{name} {score}", reached[score], least) for score, least in TARGETS[name].items()]
        if "paper" in arguments.parts:
            checks.append(("table 1, combined accuracy", paper_table(headers["afdb"]), FEATURE_SETS["both"][1]))
    except hrvstudio.HrvStudioError as error:
        parser.error(str(error))
    print()
    for title, value, least in checks:
        print(f"{title}: {value:.2f}%, target {least}%: {'met' if value >= least else 'MISSED'}")
    return 0 if all(value >= least for _, value, least in checks) else 1


if __name__ == "__main__":
    sys.exit(main())
