import csv
import io
import shutil
from pathlib import Path

import numpy as np
import pytest
from pypdf import PdfReader

from hrvstudio.cli.main import main

ROOT = Path(__file__).parents[1]
EXAMPLE = ROOT / "examples" / "large_steps.py"


def _running(body, description="title='Faulty'"):
    return (
        "import sys\nfrom hrvstudio.plugin import *\nA = Axis('a')\n"
        f"def run(segment, parameters, progress):\n    {body}\n"
        f"plugin = Plugin(name='NAME', run=run, {description})\n"
    )


def _drawing(layer, axis="A"):
    return _running(f"return Result(figures=[Figure('Plot', {axis}, A, [{layer}])])")


# Each plugin's source, and words of the reason that the user must get.
FAIL_AT_IMPORT = {
    "syntax": ("def (", "SyntaxError"),
    "missing": ("import a_module_nobody_has", "a_module_nobody_has"),
    "leaves": ("import sys\nsys.exit(3)", "SystemExit"),
    "untitled": (_running("pass", "title=None"), "must be text"),
    "columns": (_running("1 / 0", "title='Faulty', columns=['Bad name']"), "column name"),
}
FAIL_AT_RUN = {
    "raises": (_running("1 / 0"), "ZeroDivisionError"),
    "exits": (_running("sys.exit('enough')"), "SystemExit: enough"),
    "nothing": (_running("return 5"), "not a Result"),
    "value": (_running("return Result([Feature('a', 'high')])"), "real number, not str"),
    "unit": (_running("return Result([Feature('a', 1, 5)])"), "must be text"),
    "lead": (_running("return Result(lead_in_s=float('nan'))"), "lead-in"),
    "words": (_drawing("Line(['a', 'b'], [1, 2])"), "must be real numbers"),
    "layer": (_drawing("([1, 2], [1, 2])"), "must be Line, Points"),
    "color": (_drawing("Line([1], [1], color='red')"), "place in the palette"),
    "edges": (_drawing("HeatMap([[1]], 0, 1)"), "edges of a heat map"),
    "axis": (_drawing("", "'Time'"), "be an Axis"),
    "limits": (_drawing("", "Axis('a', limits=(0, None))"), "limits of an axis"),
    "ticks": (_drawing("", "Axis('a', ticks=[1, 2])"), "each tick"),
}


def install(user_folder, faulty=()):
    """The example, and beside it these faulty plugins."""
    folder = user_folder / "plugins"
    folder.mkdir()
    shutil.copy(EXAMPLE, folder)
    for name, (source, _) in dict(faulty).items():
        (folder / f"{name}.py").write_text(source.replace("NAME", name))


def share_pct(path, limit_ms):
    return pytest.approx(100 * np.mean(np.abs(np.diff(np.loadtxt(path))) > limit_ms))


def pdf_text(path):
    return " ".join(" ".join(page.extract_text() for page in PdfReader(path).pages).split())


@pytest.fixture
def night(tmp_path):
    np.savetxt(tmp_path / "night.txt", np.random.default_rng(0).normal(800, 30, 600), fmt="%d")
    return tmp_path / "night.txt"


@pytest.fixture
def analyze(night, capsys):
    def run(*words):
        status = main(["analyze", str(night), *map(str, words)])
        out, err = capsys.readouterr()
        return status, next(csv.DictReader(io.StringIO(out))), err

    return run


def test_the_manual_lists_the_example_as_it_is():
    assert f"```python\n{EXAMPLE.read_text()}```" in (ROOT / "docs" / "plugins.md").read_text(encoding="utf-8")
    assert len(EXAMPLE.read_text().splitlines()) <= 35


def test_the_example_gets_its_settings_columns_and_report_section(user_folder, night, analyze, tmp_path):
    install(user_folder)
    status, row, _ = analyze("-a", "steps", "--set", "steps.limit_ms=30", "--report", tmp_path / "out.pdf")
    assert status == 0 and float(row["steps_share_pct"]) == share_pct(night, 30)
    assert float(row["steps_median_ms"]) == np.median(np.abs(np.diff(np.loadtxt(night))))
    report = pdf_text(tmp_path / "out.pdf")
    for words in ("Large steps", "Median step", "Steps over each limit", "Limit (ms)"):
        assert words in report


def test_the_example_keeps_its_columns_on_too_short_a_segment(user_folder, analyze):
    install(user_folder)
    _, row, _ = analyze("-a", "steps", "--end", 4)
    assert row["steps_share_pct"] == "" and "needs 10 pairs" in row["warnings"]


def test_installed_plugins_run_and_a_broken_one_is_reported(night, analyze, tmp_path, monkeypatch):
    shutil.copy(EXAMPLE, tmp_path / "lab_steps.py")
    (about := tmp_path / "lab-1.dist-info").mkdir()
    (about / "METADATA").write_text("Name: lab\nVersion: 1\n")
    (about / "entry_points.txt").write_text("[hrvstudio.plugins]\ngone = lab_gone:plugin\nsteps = lab_steps:plugin\n")
    monkeypatch.syspath_prepend(tmp_path)
    _, row, err = analyze("-a", "steps")
    assert float(row["steps_share_pct"]) == share_pct(night, 20)
    assert "lab_gone:plugin could not be loaded" in err


def test_faulty_plugins_are_reported_and_stop_nothing(user_folder, night, analyze, tmp_path):
    install(user_folder, FAIL_AT_IMPORT | FAIL_AT_RUN)
    _, row, err = analyze("-a", ",".join([*FAIL_AT_RUN, "steps"]), "--report", tmp_path / "out.pdf")
    assert float(row["steps_share_pct"]) == share_pct(night, 20)
    for name, (_, reason) in FAIL_AT_IMPORT.items():
        assert any(f"{name}.py" in line and reason in line for line in err.splitlines())
    report = pdf_text(tmp_path / "out.pdf")
    assert "Steps over each limit" in report
    for _, reason in FAIL_AT_RUN.values():
        assert reason in row["warnings"] and reason in report
