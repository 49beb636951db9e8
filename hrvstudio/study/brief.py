"""A study in a few sentences, for the report's first page and the command's output."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any

from hrvstudio import text
from hrvstudio.study.classifiers.fitting import TITLES
from hrvstudio.study.study import Study


def brief(study: Study) -> Iterator[tuple[str, str]]:
    """Each topic, and what is to say of it."""
    summary = study.summary
    sizes = [size for size in summary["class_sizes"] if size["subgroup"] == "all"]
    classes = ", ".join(f"{size['subjects']:,} with {study.cohort.outcome_name} = {size['class']}" for size in sizes)
    left_out = study.sheets.get("left_out")
    yield (
        "Cohort",
        f"{text.count(summary['rows'], 'row')} of {text.count(summary['subjects'], 'subject')} "
        f"(by {summary['subject']}): {classes}."
        + (f" The positive class is {summary['positive']}." if summary["positive"] else "")
        + (f" Left out: {text.count(len(left_out.rows), 'row')}." if left_out else ""),
    )
    yield "Differences", _differences(study, summary)
    if "cv_protocol" in summary:
        yield "Classifier (optimistic)" if summary["optimistic"] else "Classifier", _classifier(summary)


def _differences(study: Study, summary: Mapping[str, Any]) -> str:
    if not summary["features_tested"]:
        return "No feature could be tested."
    tests = study.sheets["tests"]
    best = dict(zip(tests.columns, tests.rows[0], strict=True))
    return (
        f"{summary['features_significant']:,} of {text.count(summary['features_tested'], 'feature')} differed between "
        f"the classes at a false-discovery rate of {100 * study.settings.alpha:g}%. The smallest p is that of "
        f"{best['feature']}: p = {best['p_value']:.2g}, q = {best['q_value']:.2g} ({best['test']} test)."
    )


def _classifier(summary: Mapping[str, Any]) -> str:
    def stated(key: str) -> str:
        interval = summary[f"{key}_interval"]
        return f"{summary[key]:.2f}" + (" (95% interval {:.2f} to {:.2f})".format(*interval) if interval else "")

    auc = f"AUC {stated('cv_auc')}" if "cv_auc" in summary else f"mean AUC {stated('cv_mean_auc')}"
    kind = TITLES.get(summary["classifier"], "the best of several kinds")
    return (
        f"Balanced accuracy {stated('cv_balanced_accuracy')}, where chance is {1 / len(summary['classes']):.2f}; "
        f"{auc}. Model: {kind}, scored by {summary['cv_protocol']}."
    )
