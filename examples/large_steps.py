"""An example plugin: pNNx, the share of successive NN intervals that differ by more than a limit."""

import numpy as np

from hrvstudio.plugin import Axis, CannotAnalyze, Feature, Figure, Line, Number, Plugin, Result


def run(segment, parameters, progress):
    intervals = segment.intervals()
    steps_ms = np.round(1000 * np.abs(np.diff(intervals.values_s)), 6)[intervals.adjacent]
    if len(steps_ms) < 10:
        raise CannotAnalyze(f"needs 10 pairs of adjacent NN intervals, and got {len(steps_ms)}")
    limits_ms = np.arange(101)
    curve = Line(limits_ms, [100 * np.mean(steps_ms > limit_ms) for limit_ms in limits_ms])
    return Result(
        [
            Feature("share_pct", 100 * np.mean(steps_ms > parameters["limit_ms"]), "%", "Steps over the limit"),
            Feature("median_ms", np.median(steps_ms), "ms", "Median step"),
        ],
        figures=[Figure("Steps over each limit", Axis("Limit", "ms"), Axis("Steps", "%"), [curve])],
        exclusions=intervals.exclusions,
    )


plugin = Plugin(
    name="steps",
    title="Large steps",
    summary="How often an NN interval differs from the one before by more than a limit.",
    run=run,
    parameters=[Number("limit_ms", 20, label="Limit", unit="ms", minimum=0, maximum=500)],
    columns=["share_pct", "median_ms"],
    presets={"pNN50": {"limit_ms": 50}},
)
