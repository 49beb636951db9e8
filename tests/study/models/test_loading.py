import json
from pathlib import Path

import numpy as np
import pytest

from hrvstudio.errors import InputError
from hrvstudio.study.batch.provenance import Provenance
from hrvstudio.study.classifiers.fitting import TITLES
from hrvstudio.study.models import load_model
from tests.study.classifiers.planted import planted, run

SAMPLE = Path(__file__).parent / "samples" / "model-v1.json"


def test_version_1_still_loads():
    model = load_model(SAMPLE)
    assert model.classes == ("slow", "fast")
    np.testing.assert_allclose(
        model.scores(np.array([[700.0], [900.0], [np.nan]])), [[0, 1], [0.75, 0.25], [0.75, 0.25]]
    )


@pytest.mark.parametrize("kind", TITLES)
def test_a_saved_model_scores_the_same_and_names_nobody(kind, tmp_path):
    parameters = {"lab": {"p": float("inf"), "channels": ("a",)}, "unused": {"q": 1}}
    provenance = Provenance(parameters=parameters, paths={"patient0": Path("patient0.txt")})
    cohort, path = planted(30, classes=3), tmp_path / "model.json"
    _, model = run(cohort, provenance, classifier=kind, folds=2)
    model.save(path)
    loaded = load_model(path)
    np.testing.assert_allclose(loaded.scores(cohort.values), model.scores(cohort.values), atol=1e-12)
    assert loaded.training == model.training
    assert loaded.parameters == {"lab": {"p": "inf", "channels": ["a"]}}
    assert "patient" not in path.read_text()


def changed(tmp_path, place, value):
    part = content = json.loads(SAMPLE.read_text())
    *parents, name = place.split(".")
    for parent in parents:
        part = part[parent]
    part[name] = value
    (tmp_path / "bad.json").write_text(json.dumps(content))
    return tmp_path / "bad.json"


@pytest.mark.parametrize(
    ("place", "value", "message"),
    [
        ("format_version", 2, "newer HRV Studio"),
        ("format", "other", "not a model"),
        ("rule.left", [0, -1, -1], "leads back into itself"),
        ("rule.right", [9, -1, -1], "points at nothing"),
        ("rule.feature", [1, 0, 0], "points at nothing"),
        ("rule.threshold", [float("nan"), 0, 0], "finite numbers"),
        ("rule.shares", [[1, 0], [1], [0, 1]], "wrong shape"),
        ("rule.shares", [[1, 0], [0, 0], [0, 1]], "shares of the classes"),
        ("rule.form", "pickle", "unknown form"),
        ("scaling.mean", [1, 2], "wrong shape"),
        ("scaling.spread", [0], "above 0"),
        ("classes", ["a", "a"], "2 or more names"),
    ],
)
def test_an_absurd_file_is_refused_with_its_cause(tmp_path, place, value, message):
    with pytest.raises(InputError, match=rf"bad\.json.*{message}"):
        load_model(changed(tmp_path, place, value))


@pytest.mark.parametrize("value", [[], [[[]]], [None], [10**400], -1e308])
def test_no_entry_of_the_wrong_kind_gets_through(tmp_path, value):
    content = json.loads(SAMPLE.read_text())
    inner = [f"{name}.{key}" for name, part in content.items() if isinstance(part, dict) for key in part]
    for place in [*content, *inner]:
        with pytest.raises(InputError):
            load_model(changed(tmp_path, place, value))


@pytest.mark.parametrize(
    "content", [b"", b"\x80\x04\x95", b"[" * 100_000, SAMPLE.read_bytes()[:200], b"[]", None], ids=range(6)
)
def test_what_is_not_a_model_is_refused(tmp_path, content):
    if content is not None:
        (tmp_path / "bad.json").write_bytes(content)
    with pytest.raises(InputError, match=r"bad\.json"):
        load_model(tmp_path / "bad.json")
