import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
DOCS = sorted((ROOT / "docs").rglob("*.md"))


def links(page):
    prose = re.sub(r"```.*?```|`[^`\n]*`", "", page.read_text(encoding="utf-8"), flags=re.DOTALL)
    for target in re.findall(r"\]\((?!https?:)([^)\s]+)\)", prose):
        name, _, anchor = target.partition("#")
        yield (page.parent / name).resolve() if name else page, anchor


def anchors(file):
    text = file.read_text(encoding="utf-8") if file.suffix == ".md" else ""
    headings = ["", *re.findall(r"^#+ (.*)", text, flags=re.MULTILINE)]
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", [*sorted(ROOT.glob("*.md")), *DOCS], ids=lambda page: page.name)
def test_every_link_leads_somewhere(page):
    broken = [(file.name, anchor) for file, anchor in links(page) if not file.exists() or anchor not in anchors(file)]
    assert not broken


def test_the_index_lists_every_page_and_every_picture_is_shown():
    index = ROOT / "docs" / "index.md"
    assert {file for file, _ in links(index)} == set(DOCS) - {index}
    shown = {file for page in (ROOT / "README.md", *DOCS) for file, _ in links(page)}
    assert set((ROOT / "docs" / "images").iterdir()) <= shown
