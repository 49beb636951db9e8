"""Train the trees of the af analysis' multifractal method: python benchmarks/train_af_trees.py DATA_FOLDER

The folder holds PhysioNet's `ltafdb` and `nsrdb`; their headers and annotation files are enough. It needs
scikit-learn. It prints the scores of a validation by patient, and replaces the trees that the plugin ships.
"""

import argparse
from pathlib import Path

import numpy as np
from sklearn.ensemble import RandomForestClassifier
from sklearn.metrics import roc_auc_score
from sklearn.model_selection import GroupKFold, cross_val_predict

import hrvstudio
from hrvstudio_plugins.af.windows import FEATURES, TREES_PATH, WINDOW_S, window_features

SEED = 0
TREES = 30
SCORES = ("accuracy", "sensitivity", "specificity", "AUC")


def bagged_trees(seed: int, **limits: int) -> RandomForestClassifier:
    # A forest that may split on every feature is plain bagging.
    return RandomForestClassifier(TREES, max_features=None, random_state=seed, **limits)


def labelled_windows(header: Path, annotator: str, every: slice = slice(None)) -> list[tuple[np.ndarray, bool, str]]:
    """Features, AF or not, and record, of the windows of one rhythm. A record with no rhythm marked has no AF."""
    whole = hrvstudio.open_recording(header, annotator=annotator).snapshot.whole()
    rows = []
    for window in whole.windows(WINDOW_S)[every]:
        if window.is_pure or not len(whole.rhythms):
            features = window_features(window.intervals(normal_only=False).values_s)
            if features is not None:
                rows.append((features, window.main_rhythm[0] == "AFIB", header.stem))
    return rows


def scores(af: np.ndarray, probability: np.ndarray) -> np.ndarray:
    """The values of `SCORES`, in percent."""
    right = (probability > 0.5) == af
    return 100 * np.array([right.mean(), right[af].mean(), right[~af].mean(), roc_auc_score(af, probability)])


def as_arrays(model: RandomForestClassifier) -> dict[str, np.ndarray]:
    trees = [each.tree_ for each in model.estimators_]
    roots = np.cumsum([0, *(tree.node_count for tree in trees[:-1])], dtype=np.int32)

    def children(side: str) -> np.ndarray:
        own = [np.where(tree.children_left < 0, np.arange(tree.node_count), getattr(tree, side)) for tree in trees]
        return np.concatenate([root + nodes for root, nodes in zip(roots, own, strict=True)], dtype=np.int32)

    return {
        "roots": roots,
        "left": children("children_left"),
        "right": children("children_right"),
        "feature": np.concatenate([np.maximum(tree.feature, 0) for tree in trees], dtype=np.int8),
        "threshold": np.concatenate([tree.threshold for tree in trees]),
        "probability": np.concatenate([tree.value[:, 0, 1] for tree in trees], dtype=np.float32),
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data_folder", type=Path)
    folder = parser.parse_args().data_folder
    headers = {name: sorted((folder / name).glob("*.hea")) for name in ("ltafdb", "nsrdb")}
    for name, found in headers.items():
        if not found:
            parser.error(f"{folder / name} has no .hea files; put PhysioNet's {name} there")

    rows = [row for header in headers["nsrdb"] for row in labelled_windows(header, "atr")]
    for header in headers["ltafdb"]:
        # Reviewed and unaudited beats by turns, since the trees will meet both.
        rows += labelled_windows(header, "atr", slice(0, None, 2)) + labelled_windows(header, "qrs", slice(1, None, 2))
    features, af, records = map(np.array, zip(*rows, strict=True))
    print(f"{len(af):,} windows of {len(set(records))} records, {af.mean():.1%} in AF; {', '.join(FEATURES)}")

    model = bagged_trees(SEED, max_leaf_nodes=128, min_samples_leaf=10)
    held_out = cross_val_predict(model, features, af, groups=records, cv=GroupKFold(5), method="predict_proba")[:, 1]
    named = zip(SCORES, scores(af, held_out), strict=True)
    print("Five folds by patient:", ", ".join(f"{name} {value:.1f}%" for name, value in named))

    arrays = as_arrays(model.fit(features, af))
    np.savez_compressed(TREES_PATH, **arrays)
    print(f"{TREES} trees, {len(arrays['left']):,} nodes, {TREES_PATH.stat().st_size / 1000:.0f} kB: {TREES_PATH}")


if __name__ == "__main__":
    main()
