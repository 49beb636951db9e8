"""The moments over thresholds, and one network as a recurrence plot and a spectral density."""

import numpy as np

from hrvstudio.plugin import Axis, Bars, Figure, HeatMap, Line, Progress, format_time, progress_part
from hrvstudio_plugins.recurrence.distances import Floats, pair_distances
from hrvstudio_plugins.recurrence.eigenvalues import network_eigenvalues
from hrvstudio_plugins.recurrence.sources import Source
from hrvstudio_plugins.recurrence.states import States

# Eigenvalues cost N^3, and a page shows no more cells than this.
_MOST_STATES_DRAWN = 1000
# Links between intervals lie scattered, and blur to a faint grey unless each has a pixel or so to itself.
_MOST_BEATS_PLOTTED = 150
_DENSITY_BINS = 60


def moments_figure(thresholds: Floats, moments: Floats, source: Source, networks: int) -> Figure:
    log = bool(moments.any())
    drawn = np.where(moments > 0, moments, np.nan) if log else moments
    mean = f", the mean of {networks} networks" if networks > 1 else ""
    return Figure(
        "Moments over thresholds",
        Axis("Threshold", "SD"),
        Axis("Moment", log=log),
        [Line(thresholds, drawn[:, column], label) for column, label in enumerate(("M2", "M3", "M5"))],
        caption=f"From {source.description}{mean}: M3 and M5 are high beside M2 where states gather in clusters.",
    )


def network_figures(
    states: States, threshold: float, source: Source, several: bool, progress: Progress
) -> list[Figure]:
    """Of the first network, at its own threshold; `several` says whether the features are means over more."""
    values = states.values[:_MOST_STATES_DRAWN]
    count = len(values)
    linked = np.zeros((count, count), dtype=bool)
    linked[~np.tri(count, dtype=bool)] = pair_distances(values) < threshold
    linked |= linked.T
    progress(0.1)

    eigenvalues = network_eigenvalues(linked, progress_part(progress, 0.1, 1.0))
    progress(1.0)
    # Many eigenvalues are whole numbers; rounding keeps each such heap in one bin.
    density, edges = np.histogram(np.round(eigenvalues, 9), _DENSITY_BINS, density=True)

    plotted = count if source.channels else min(count, _MOST_BEATS_PLOTTED)
    which = f"The first {plotted:,} states, from {format_time(states.start_s)} elapsed"
    own = " (this network's threshold; the features give the mean of all networks)" if several else ""
    axis = Axis("State", "samples" if source.channels else "beats")
    return [
        Figure(
            "Recurrence plot",
            axis,
            axis,
            [HeatMap(linked[:plotted, :plotted].copy(), (0, plotted), (0, plotted))],
            caption=f"{which}: dots are pairs nearer than {threshold:.3g} SD{own}, and diagonals are repeats.",
            square=True,
        ),
        Figure(
            "Spectral density",
            Axis("Eigenvalue"),
            Axis("Density"),
            [Bars((edges[:-1] + edges[1:]) / 2, density)],
            caption=f"Eigenvalues of the first {count:,} states' network; those far to the right mark clusters.",
        ),
    ]
