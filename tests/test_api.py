import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import hrvstudio
import hrvstudio.plugin

DOCS = Path(__file__).parents[1] / "docs"


@pytest.fixture
def night(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    np.savetxt("night.txt", np.random.default_rng(0).normal(800, 30, 900), fmt="%d")
    return "night.txt"


def test_the_public_names_are_these_and_each_is_documented():
    assert " ".join(hrvstudio.__all__) == (
        "HrvStudioError __version__ analyses analyze open_demo open_recording "
        "write_beats write_features write_report write_tables"
    )
    page = (DOCS / "python.md").read_text(encoding="utf-8")
    assert [name for name in hrvstudio.__all__ if not (getattr(hrvstudio, name) and f"`{name}" in page)] == []
    assert not hasattr(hrvstudio, "run_plan")


def test_the_names_that_a_plugin_may_import_are_these():
    assert " ".join(hrvstudio.plugin.__all__) == (
        "Axis Band Bars BeatClass CannotAnalyze Channel ChannelKind Channels Choice Feature Figure Flag HeatMap "
        "Integer Intervals Line Number Parameters Plugin Points Progress Result Segment Span SpanKind Table Text "
        "Trace "
        "format_duration format_time kernel progress_part"
    )


def test_importing_the_package_imports_no_library():
    code = "import sys, hrvstudio; sys.exit('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


def test_the_examples_of_the_manual_run(night):
    names = {}
    for example in re.findall(r"```python\n(.*?)```", (DOCS / "python.md").read_text(encoding="utf-8"), re.DOTALL):
        exec(example, names)
    assert names["sdnn_ms"] == pytest.approx(np.loadtxt(night).std(ddof=1))
    assert [outcome.error for outcome in names["outcomes"]] == ["", ""]
    for name in ("features.csv", "beats.csv", "report.pdf", "tables/night/multifractal_spectrum.csv"):
        assert Path(name).stat().st_size


def test_a_report_refuses_the_outcomes_of_another_recording(night):
    with pytest.raises(hrvstudio.HrvStudioError, match="its own review"):
        hrvstudio.write_report(hrvstudio.open_recording(night), hrvstudio.analyze(night, "hrv"), "report.pdf")


def test_a_broken_plugin_is_a_warning(user_folder):
    (user_folder / "plugins").mkdir()
    (user_folder / "plugins" / "broken.py").write_text("def (")
    with pytest.warns(UserWarning, match="broken.py"):
        assert "hrv" in hrvstudio.analyses()
