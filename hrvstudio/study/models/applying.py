"""Applying a model to a segment of a new recording."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from hrvstudio import text
from hrvstudio.analysis.contract import CannotAnalyze, Parameters, Plugin, Progress, progress_part
from hrvstudio.analysis.discovery import Catalog
from hrvstudio.analysis.figures import Axis, Bars, Figure
from hrvstudio.analysis.outcome import Outcome, Task
from hrvstudio.analysis.result import Feature, Result
from hrvstudio.errors import InputError, UsageError
from hrvstudio.model import Segment
from hrvstudio.study.cohort import FloatArray
from hrvstudio.study.models.model import Model, analysis_of
from hrvstudio.version import __version__

NOTICE = "This is a lab's own research model, never a diagnosis; its scores are not calibrated probabilities."

_LENGTH_RATIO = 1.25
_FAR_SD = 2.0


@dataclass(frozen=True, eq=False, kw_only=True)
class Prediction:
    label: str
    """The class with the highest score."""
    scores: Mapping[str, float]
    """By class. They sum to 1, as if the classes were equally common, and are not calibrated probabilities."""
    warnings: Sequence[str]
    outcomes: Sequence[Outcome]
    """The analyses that were run for it."""


def apply_model(model: Model, segment: Segment, catalog: Catalog, progress: Progress = lambda _: None) -> Prediction:
    """Run the analyses with the model's settings and classify. Raises InputError if most features are missing."""
    tasks, warnings = _tasks(model, segment, catalog)
    outcomes = [
        task.run(progress_part(progress, place / len(tasks), (place + 1) / len(tasks)))
        for place, task in enumerate(tasks)
    ]
    measured = {name: value for outcome in outcomes for name, value in outcome.features.items()}
    values = np.array([measured.get(name) for name in model.features], dtype=np.float64)
    warnings += [f"{outcome.plugin.name}: {each}" for outcome in outcomes for each in _relevant(outcome, model)]
    missing = [name for name, value in zip(model.features, values, strict=True) if np.isnan(value)]
    if 2 * len(missing) > len(values):
        lack = (
            f"no prediction: {len(missing)} of the model's {text.count(len(values), 'feature')} could not be measured"
        )
        raise InputError("; ".join([f"{lack} ({text.some(missing)})", *warnings]))
    if missing:
        warnings.append(f"the training median stands in for what could not be measured: {text.some(missing)}")
    scores = model.scores(values[None])[0]
    return Prediction(
        label=model.classes[int(scores.argmax())],
        scores=dict(zip(model.classes, scores.tolist(), strict=True)),
        warnings=(*_unlike_training(model, segment, values), *warnings),
        outcomes=outcomes,
    )


def as_plugin(model: Model, catalog: Catalog, name: str = "model") -> Plugin:
    """The model as an analysis, with the columns `<name>_class` (from 1) and `<name>_score_<class number>`."""

    def run(segment: Segment, parameters: Parameters, progress: Progress) -> Result:
        try:
            return _result(model, apply_model(model, segment, catalog, progress))
        except InputError as error:
            raise CannotAnalyze(str(error)) from error

    return Plugin(
        name=name,
        title=f"Study model: {model.outcome_name}",
        run=run,
        summary=f"{_description(model)} {NOTICE}",
        columns=("class", *(f"score_{number}" for number in range(1, len(model.classes) + 1))),
    )


def _tasks(model: Model, segment: Segment, catalog: Catalog) -> tuple[list[Task], list[str]]:
    tasks, warnings = [], []
    for name in dict.fromkeys(analysis_of(each, [*model.parameters, *catalog.plugins]) for each in model.features):
        if (plugin := catalog.plugins.get(name)) is None:
            warnings.append(f"the model needs the analysis {name!r}, which is not installed")
            continue
        if name not in model.parameters:
            warnings.append(f"the settings of {name} in training are unknown, so its defaults were used")
        try:
            tasks.append(Task(plugin, segment, plugin.resolve(model.parameters.get(name, {}))))
        except UsageError as error:
            raise InputError(
                f"the model's settings do not fit the installed analysis: {error}; train it again"
            ) from None
    return tasks, warnings


def _relevant(outcome: Outcome, model: Model) -> list[str]:
    """An analysis's warnings, less those on features that the model does not read."""
    if outcome.error:
        return [outcome.error]
    read = (each for each in outcome.result.features if f"{outcome.plugin.name}_{each.name}" in model.features)
    return [*outcome.result.warnings, *dict.fromkeys(each.reason for each in read if each.reason)]


def _unlike_training(model: Model, segment: Segment, values: FloatArray) -> Iterator[str]:
    training, scaling = model.training, model.scaling
    if training.length_s and not 1 / _LENGTH_RATIO <= segment.duration_s / training.length_s <= _LENGTH_RATIO:
        yield (
            f"this segment lasts {text.duration(segment.duration_s)}, but the model was trained on about "
            f"{text.duration(training.length_s)}; choose a segment of that length"
        )
    far = np.maximum(scaling.lowest - values, values - scaling.highest) > _FAR_SD * scaling.spread
    if far.any():
        names = text.some([model.features[place] for place in np.flatnonzero(far).tolist()])
        yield f"far outside the range seen in training, so the prediction is unreliable: {names}"
    if training.corrected:
        yield "the model was trained on automatically corrected intervals; correct these too, if you have not"
    if training.detected:
        yield "the model was trained on beats that were detected afresh, not on stored ones"
    if training.version not in ("", __version__):
        yield f"the training features were measured by version {training.version}, and these by {__version__}"


def _description(model: Model) -> str:
    training = model.training
    return (
        f"Trained ({model.classifier}) on {text.count(len(model.features), 'feature')} of "
        f"{text.count(training.subjects, 'subject')}. Balanced accuracy "
        f"{text.number(training.scores.get('balanced_accuracy'))} in {training.protocol}."
    )


def _result(model: Model, prediction: Prediction) -> Result:
    numbered = list(enumerate(model.classes, 1))
    key = ", ".join(f"{number} is “{name}”" for number, name in numbered)
    parts = [outcome.result for outcome in prediction.outcomes]
    figure = Figure(
        "Score of each class",
        Axis(model.outcome_name, ticks=numbered),
        Axis("Score", limits=(0, 1)),
        [Bars([number for number, _ in numbered], list(prediction.scores.values()))],
        caption=f"The highest score wins. {_description(model)}",
    )
    return Result(
        [
            Feature("class", model.classes.index(prediction.label) + 1, label=f"Predicted class ({key})"),
            *(
                Feature(f"score_{number}", prediction.scores[name], label=f"Score of {name}")
                for number, name in numbered
            ),
        ],
        figures=[figure],
        warnings=[f"Predicted {model.outcome_name}: {prediction.label}. {NOTICE.rstrip('.')}", *prediction.warnings],
        exclusions=list(dict.fromkeys(each for part in parts for each in part.exclusions)),
        lead_in_s=max(part.lead_in_s for part in parts),
        lead_out_s=max(part.lead_out_s for part in parts),
    )
