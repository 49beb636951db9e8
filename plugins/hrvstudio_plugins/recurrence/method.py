"""States, the networks that link near ones at 60 thresholds, and the mean of the networks' spectral moments."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from hrvstudio.plugin import CannotAnalyze, Feature, Parameters, Progress, Result, Segment, Table, progress_part
from hrvstudio_plugins.recurrence import LEAST_STATES, THRESHOLD_COUNT
from hrvstudio_plugins.recurrence.distances import Floats, density_thresholds
from hrvstudio_plugins.recurrence.figures import moments_figure, network_figures
from hrvstudio_plugins.recurrence.moments import network_moments
from hrvstudio_plugins.recurrence.sources import Source, choose_source, listed
from hrvstudio_plugins.recurrence.states import States, read_networks

# eps0 + k Delta for k = -29..30, in SD.
_PAPER_THRESHOLDS = 0.05 + 0.0005 * np.arange(-29.0, 31.0)
_NEARLY_EMPTY = 1e-4
_TOLERATED_SHORTFALL = 0.1
_MOMENTS = {"m2": "M2 (links per state)", "m3": "M3 (closed loops of 3)", "m5": "M5 (closed loops of 5)"}


@dataclass
class _Networks:
    """What is kept of the networks, whose states are read one at a time."""

    first: States | None = None
    thresholds: list[Floats] = field(default_factory=list)
    moments: list[Floats] = field(default_factory=list)
    incomplete: int = 0
    unused_channels: set[str] = field(default_factory=set)


def analyze(segment: Segment, parameters: Parameters, progress: Progress) -> Result:
    densities = _densities(parameters)
    source = choose_source(segment, parameters, progress_part(progress, 0.0, 0.05))
    if len(source) < LEAST_STATES:
        raise CannotAnalyze(f"needs at least {LEAST_STATES} states, and got {len(source)} from {source.description}")
    starts = source.network_starts(parameters["states"], parameters["networks"])

    networks = _Networks()
    for number, states in enumerate(read_networks(source, starts, parameters["states"])):
        part = progress_part(progress, 0.05 + 0.9 * number / len(starts), 0.05 + 0.9 * (number + 1) / len(starts))
        thresholds, moments = network_moments(states.values, _threshold_rule(densities, states), part)
        networks.first = networks.first or states
        networks.thresholds.append(thresholds)
        networks.moments.append(moments)
        networks.incomplete += states.incomplete
        networks.unused_channels.update(states.unused_channels)
    if (first := networks.first) is None:
        raise CannotAnalyze(f"needs {LEAST_STATES} states with no missing sample, which {source.description} lack")

    thresholds, moments = np.mean(networks.thresholds, axis=0), np.mean(networks.moments, axis=0)
    size, shown = len(first.values), parameters["shown_threshold"] - 1
    several = len(networks.moments) > 1
    linked = moments[:, 0] / (size - 1)
    columns = {"threshold": thresholds, **dict(zip(_MOMENTS, moments.T, strict=True))}
    return Result(
        [
            *(Feature(name, columns[name][shown], label=label) for name, label in _MOMENTS.items()),
            Feature("threshold", thresholds[shown], "SD", "Threshold, mean" if several else "Threshold"),
            Feature("density_pct", 100 * linked[shown], "%", "Pairs linked"),
            Feature("from_channels", bool(source.channels), label="From channels (1 or 0)", detail=True),
            Feature("dimension", max(len(source.channels), first.values.shape[1]), label="Values in a state"),
            Feature("states", size, label="States in a network"),
            Feature("networks", len(networks.moments), label="Networks averaged"),
            *_features_by_threshold(columns),
        ],
        figures=[
            moments_figure(thresholds, moments, source, len(networks.moments)),
            *network_figures(first, networks.thresholds[0][shown], source, several, progress_part(progress, 0.95, 1.0)),
        ],
        tables=[Table("moments", columns)],
        warnings=[
            *source.warnings,
            *_state_warnings(networks, first, parameters["states"]),
            *_link_warnings(linked, densities),
        ],
        exclusions=[*source.exclusions, *_exclusions(source, networks, len(starts), size)],
    )


def _densities(parameters: Parameters) -> Floats | None:
    """The shares of the pairs to link; None for the paper's fixed thresholds."""
    if parameters["thresholds"] == "paper":
        return None
    lowest, highest = parameters["lowest_density_pct"], parameters["highest_density_pct"]
    if lowest >= highest:
        raise CannotAnalyze(f"needs a highest density above the lowest, and got {lowest:g}% to {highest:g}%")
    return np.linspace(lowest / 100, highest / 100, THRESHOLD_COUNT, dtype=np.float64)


def _threshold_rule(densities: Floats | None, states: States) -> Floats | Callable[[Floats], Floats]:
    if densities is None:
        return _PAPER_THRESHOLDS
    return partial(density_thresholds, densities=densities, resolution=states.resolution)


def _features_by_threshold(columns: dict[str, Floats]) -> Iterator[Feature]:
    for name in _MOMENTS:
        for k, value in enumerate(columns[name], 1):
            yield Feature(f"{name}_{k:02d}", value, label=f"{name.upper()} at threshold {k}", detail=True)
    for k, value in enumerate(columns["threshold"], 1):
        yield Feature(f"threshold_{k:02d}", value, "SD", f"Threshold {k}", detail=True)


def _state_warnings(networks: _Networks, first: States, wanted: int) -> Iterator[str]:
    if len(first.values) < wanted:
        yield f"the network has {len(first.values):,} states, not {wanted:,}; compare moments only at equal sizes"
    if np.ptp(first.values) == 0:
        yield "the intervals of the first network are constant, so all its states coincide"
    if networks.unused_channels:
        names = listed(sorted(networks.unused_channels))
        yield f"channels were left out of the networks in which they are flat or mostly missing: {names}"


def _link_warnings(linked: Floats, densities: Floats | None) -> Iterator[str]:
    if densities is None:
        if linked[0] < _NEARLY_EMPTY:
            yield (
                f"the paper's thresholds link only {100 * linked[0]:.4f}% to {100 * linked[-1]:.4f}% of the pairs, "
                "so the moments say little; use thresholds by density"
            )
    elif short := np.count_nonzero(linked < (1 - _TOLERATED_SHORTFALL) * densities):
        yield (
            f"many distances are equal, as with coarsely sampled values, so {short} of the {THRESHOLD_COUNT} "
            f"thresholds link over {_TOLERATED_SHORTFALL:.0%} fewer pairs than asked"
        )


def _exclusions(source: Source, networks: _Networks, planned: int, size: int) -> Iterator[str]:
    built = len(networks.moments)
    if networks.incomplete:
        yield f"{networks.incomplete:,} of the states left out: a sample is missing"
    if built < planned:
        yield f"{planned - built} of {planned} networks left out: the signal is flat or missing"
    if unread := len(source) - built * size - networks.incomplete:
        layout = f"{built} evenly spread networks" if built > 1 else "the one network"
        yield f"{unread:,} of {len(source):,} states left out: outside {layout} of {size:,} states"
