"""The manual's pages as text: their order, their titles, and searching them."""

from __future__ import annotations

import re
from dataclasses import dataclass
from pathlib import Path

_LINK = re.compile(r"!?\[([^\]]*)\]\(([^)#]*)[^)]*\)")
_HEADING_OR_CODE = re.compile(r"^```.*?^```|^#+ ([^\n]+)", re.MULTILINE | re.DOTALL)


@dataclass(frozen=True)
class Page:
    path: Path
    markdown: str

    @property
    def title(self) -> str:
        return next(iter(self.sections()), self.path.stem)

    def sections(self) -> dict[str, str]:
        """The words under each heading, with the heading's own."""
        headings = [match for match in _HEADING_OR_CODE.finditer(self.markdown) if match[1]]
        ends = [*(match.start() for match in headings[1:]), len(self.markdown)]
        return {
            _plain(match[1]): _plain(self.markdown[match.start() : end])
            for match, end in zip(headings, ends, strict=False)
        }


@dataclass(frozen=True)
class Hit:
    page: Page
    heading: str


def read_pages(folder: Path) -> list[Page]:
    """The index first, then the pages in the order of its links, then any others."""
    pages = {path.resolve(): path.read_text("utf-8") for path in sorted(folder.rglob("*.md"))}
    index = (folder / "index.md").resolve()
    linked = [(folder / target).resolve() for _, target in _LINK.findall(pages.get(index, ""))]
    return [Page(path, pages[path]) for path in dict.fromkeys([index, *linked, *pages]) if path in pages]


def search(pages: list[Page], query: str) -> list[Hit]:
    """The sections that hold every word: first those with most in their heading, then those that use them most."""
    words, scored = query.casefold().split(), []
    for page in pages:
        for heading, body in page.sections().items():
            counts = [body.casefold().count(word) for word in words]
            if all(counts):
                scored.append(((sum(word in heading.casefold() for word in words), sum(counts)), Hit(page, heading)))
    return [hit for _, hit in sorted(scored, key=lambda pair: pair[0], reverse=True)]


def anchor_of(heading: str) -> str:
    """As links between Markdown pages spell it."""
    return re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-")


def _plain(markdown: str) -> str:
    return " ".join(_LINK.sub(r"\1", markdown).replace("`", "").split())
