"""Catrambone 2019, figures 1 to 4: LQ1 and LQ2 by scale, from the intervals and from the point-process mean."""

from __future__ import annotations

import re
from collections.abc import Mapping

from hrvstudio.analysis.figures import Axis, Figure
from hrvstudio.study.cohort import FloatArray
from hrvstudio.study.sections import Cell, Section, Sheet
from hrvstudio.study.statistics.comparing import Comparison
from hrvstudio.study.statistics.curves import Curves, star_words, stars
from hrvstudio.study.statistics.differences import class_suffixes, spread
from hrvstudio.study.statistics.samples import Samples
from hrvstudio.study.statistics.wording import cell, class_labels, design_words, independence_warnings

_DEFAULT_RATE_HZ = 4.0
_SOURCES = {"rr": "the intervals", "pp": "the point-process mean"}


def nongaussian(
    samples: Samples, comparisons: Mapping[str, Comparison], alpha: float, rate_hz: float | None
) -> Section | None:
    found: dict[tuple[str, str], dict[int, Comparison]] = {}
    for name, comparison in comparisons.items():
        if match := re.fullmatch(r"nongaussian_(lq\d+)_(rr|pp)_([1-9]\d?)", name):
            found.setdefault((match[2], match[1].upper()), {})[int(match[3])] = comparison
    if not found:
        return None
    order = sorted(found, key=lambda key: (key[0] != "rr", key[1]))
    curves = {key: Curves(dict(sorted(found[key].items())), rate_hz or _DEFAULT_RATE_HZ) for key in order}
    sentences, figures = [design_words(samples)], []
    for (source, index), curve in curves.items():
        title = f"{index} of {_SOURCES[source]}"
        sentences.append(f"{title}: {_finding(curve, alpha)}.")
        layers = curve.layers(class_labels(samples), _deviation_limits, alpha)
        caption = f"Median and median absolute deviation of the {samples.noun}s. {star_words(alpha)}"
        figures.append(Figure(title, curve.axis("Scale", alpha), Axis(index), layers, caption=caption))
    if rate_hz is None:
        sentences.append(
            f"The sampling rate is not known here, so scales are for the default, {_DEFAULT_RATE_HZ:g} Hz. "
            "At another rate, level j is 2^j / rate seconds."
        )
    return Section(
        "Non-Gaussian indices (Catrambone 2019)",
        sentences=sentences,
        warnings=independence_warnings(samples),
        sheets=[_sheet(samples, curves)],
        figures=figures,
    )


def _deviation_limits(values: FloatArray) -> tuple[float, float]:
    median, _, _, deviation = spread(values)
    return median - deviation, median + deviation


def _finding(curve: Curves, alpha: float) -> str:
    if not any(one.test for one in curve.levels.values()):
        return "no scale could be tested"
    marks = {f"{2**level / curve.rate_hz:g} s": stars(one, alpha) for level, one in curve.levels.items()}
    if not any(marks.values()):
        return f"no scale has p < {alpha:g}"
    corrected = ", ".join(scale for scale, mark in marks.items() if mark == "**") or "no scale"
    return f"p < {alpha:g} at {', '.join(scale for scale, mark in marks.items() if mark)}; q < {alpha:g} at {corrected}"


def _sheet(samples: Samples, curves: Mapping[tuple[str, str], Curves]) -> Sheet:
    rows = []
    for (source, index), curve in curves.items():
        for level, one in curve.levels.items():
            row: list[Cell] = [index, source, level, 2**level / curve.rate_hz, cell(one.p_value), cell(one.q_value)]
            for group in one.groups:
                median, _, _, deviation = spread(group)
                row += [len(group), cell(median), cell(deviation)]
            rows.append([*row, one.test, one.reason])
    by_class = [f"{what}_{end}" for end in class_suffixes(samples.cohort.classes) for what in ("n", "median", "mad")]
    columns = ["index", "source", "level", "scale_s", "p_value", "q_value", *by_class, "test", "reason"]
    return Sheet("nongaussian_scales", "Indices by scale", columns, rows)
