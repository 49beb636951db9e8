"""Check what an installation wrote in the current folder against the checkout named as the argument."""

import csv
import importlib
import sys
from pathlib import Path

checkout = Path(sys.argv[1])
window = importlib.import_module("hrvstudio.gui.application")
assert not Path(window.__file__).is_relative_to(checkout), "the checkout was imported, not the installation"

installed = Path(window.__file__).parents[1]
for resource in (checkout / "hrvstudio" / "resources").rglob("*.*"):
    if "__pycache__" not in resource.parts:
        assert (installed / resource.relative_to(checkout / "hrvstudio")).exists(), f"the installation lacks {resource}"

assert (installed / "resources" / "manual" / "installing.md").exists(), "the installation lacks the manual"

with Path("features.csv").open(newline="", encoding="utf-8-sig") as file:
    (row,) = csv.DictReader(file)
analyses = sorted(path.parent.name for path in checkout.glob("plugins/hrvstudio_plugins/*/__init__.py"))
assert analyses, "the checkout has no analyses"
for name in analyses:
    assert any(value for column, value in row.items() if column.startswith(f"{name}_")), f"{name} gave no value"
assert Path("report.pdf").read_bytes().startswith(b"%PDF"), "the report is no PDF"
print(f"It ran {', '.join(analyses)} and wrote a report.")
