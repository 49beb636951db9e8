"""Reading a model's file. It is data, checked throughout; nothing in it is run."""

from __future__ import annotations

import json
import math
import os
from dataclasses import fields
from pathlib import Path
from typing import Any

import numpy as np

from hrvstudio.errors import InputError
from hrvstudio.study.cohort import FloatArray, IntArray
from hrvstudio.study.models.model import FORMAT, FORMAT_VERSION, Model, Training
from hrvstudio.study.models.rules import LEAF, Linear, Neighbours, Rule, SupportVectors, Trees
from hrvstudio.study.models.scaling import LARGEST, Scaling

_LARGEST_FILE_BYTES = 500_000_000


class _Damaged(Exception):
    """The message says which part is wrong."""


def load_model(path: str | os.PathLike[str]) -> Model:
    path = Path(path)
    content = _read(path)
    try:
        if (version := _Part(content).get("format_version", int)) > FORMAT_VERSION:
            raise InputError(f"{path} was saved by a newer HRV Studio (model format {version}); update to use it")
        _require(version == FORMAT_VERSION, "its format version is unknown")
        return _model(_Part(content))
    except _Damaged as error:
        raise InputError(f"{path} is damaged: {error}; save the model again from its study") from None


def _read(path: Path) -> dict[str, Any]:
    try:
        with path.open("rb") as file:
            fits = os.fstat(file.fileno()).st_size <= _LARGEST_FILE_BYTES
            content = json.loads(file.read()) if fits else None
    except OSError as error:
        raise InputError(f"{path} could not be read: {(error.strerror or str(error)).lower()}") from error
    except (ValueError, RecursionError):
        raise InputError(f"{path} is damaged or is not a model; choose a model that a study saved") from None
    if not isinstance(content, dict) or content.get("format") != FORMAT:
        raise InputError(f"{path} is not a model; choose a model that a study saved")
    return content


def _require(condition: object, otherwise: str) -> None:
    if not condition:
        raise _Damaged(otherwise)


class _Part:
    """A JSON object whose entries are handed out only if they are what is asked for."""

    def __init__(self, entries: dict[str, Any]) -> None:
        self.entries = entries

    def get(self, name: str, kind: type) -> Any:
        value = self.entries.get(name)
        _require(type(value) is kind, f"{name!r} is missing or of the wrong kind")
        return value

    def part(self, name: str) -> _Part:
        return _Part(self.get(name, dict))

    def names(self, name: str, fewest: int) -> tuple[str, ...]:
        names = self.get(name, list)
        is_text = all(isinstance(each, str) for each in names)
        _require(is_text and len(set(names)) == len(names) >= fewest, f"{name!r} must be {fewest} or more names")
        return tuple(names)

    def numbers(self, name: str, *shape: int | None) -> FloatArray:
        """An array of this shape, where None is any length but 0."""
        try:
            array = np.array(self.entries.get(name))
        except ValueError:
            raise _Damaged(f"{name!r} has the wrong shape") from None
        _require(array.dtype.kind in "if" and (np.abs(array) <= LARGEST).all(), f"{name!r} must be finite numbers")
        fits = array.ndim == len(shape) and all(
            want in (None, has) for want, has in zip(shape, array.shape, strict=True)
        )
        _require(fits and array.size, f"{name!r} has the wrong shape")
        return array.astype(np.float64)

    def positive(self, name: str) -> float:
        value = float(self.numbers(name))
        _require(value > 0, f"{name!r} must be above 0")
        return value

    def places(self, name: str, length: int | None, first: int, stop: int) -> IntArray:
        array = self.numbers(name, length)
        _require(((array >= first) & (array < stop) & (array % 1 == 0)).all(), f"{name!r} points at nothing")
        return array.astype(np.intp)

    def shares(self, name: str, length: int | None, classes: int) -> FloatArray:
        array = self.numbers(name, length, classes)
        _require((array >= 0).all() and array.any(axis=1).all(), f"{name!r} must be shares of the classes")
        return array


def _model(content: _Part) -> Model:
    classes, features = content.names("classes", 2), content.names("features", 1)
    scaling = Scaling(*(content.part("scaling").numbers(each.name, len(features)) for each in fields(Scaling)))
    _require((scaling.spread >= 1 / LARGEST).all(), "'spread' must be above 0")
    parameters = content.part("parameters")
    return Model(
        classifier=content.get("classifier", str),
        outcome_name=content.get("outcome_name", str),
        classes=classes,
        features=features,
        parameters={name: parameters.get(name, dict) for name in parameters.entries},
        training=_training(content.part("training")),
        scaling=scaling,
        rule=_rule(content.part("rule"), len(features), len(classes)),
    )


def _training(part: _Part) -> Training:
    scores = part.part("scores")
    return Training(
        rows=part.get("rows", int),
        subjects=part.get("subjects", int),
        length_s=None if part.entries.get("length_s") is None else part.positive("length_s"),
        corrected=part.get("corrected", bool),
        detected=part.get("detected", bool),
        protocol=part.get("protocol", str),
        scores={name: float(scores.numbers(name)) for name in scores.entries},
        version=part.get("version", str),
    )


def _rule(part: _Part, features: int, classes: int) -> Rule:
    match part.get("form", str):
        case Trees.form:
            return _trees(part, features, classes)
        case SupportVectors.form:
            vectors, pairs = part.numbers("vectors", None, features), math.comb(classes, 2)
            weights, intercepts = part.numbers("weights", len(vectors), pairs), part.numbers("intercepts", pairs)
            return SupportVectors(vectors, weights, intercepts, part.positive("gamma"), classes)
        case Neighbours.form:
            points, count = part.numbers("points", None, features), part.get("count", int)
            _require(1 <= count <= len(points), "'count' does not fit the points")
            return Neighbours(points, part.shares("votes", len(points), classes), count)
        case Linear.form:
            return Linear(part.numbers("weights", features, classes), part.numbers("intercepts", classes))
    raise _Damaged("its rule is of an unknown form")


def _trees(part: _Part, features: int, classes: int) -> Trees:
    threshold = part.numbers("threshold", None)
    count = len(threshold)
    left, right = part.places("left", count, LEAF, count), part.places("right", count, LEAF, count)
    descends = np.minimum(left, right) > np.arange(count)
    _require((descends | ((left == LEAF) & (right == LEAF))).all(), "a tree leads back into itself")
    roots, feature = part.places("roots", None, 0, count), part.places("feature", count, 0, features)
    return Trees(roots, left, right, feature, threshold, part.shares("shares", count, classes))
