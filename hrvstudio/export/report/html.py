"""Writing a document as one HTML file, which runs nothing and fetches nothing."""

from __future__ import annotations

from base64 import b64encode
from collections.abc import Iterator
from importlib.resources import files
from string import Template
from typing import BinaryIO

from hrvstudio.analysis.contract import Progress
from hrvstudio.export.report import document as colors
from hrvstudio.export.report.document import Document, Heading, PageBreak
from hrvstudio.export.report.html_blocks import block_html
from hrvstudio.export.report.html_text import FONT_FAMILY, css_string, element, escaped
from hrvstudio.export.report.plots import plot_style
from hrvstudio.export.report.typefaces import own_subsets
from hrvstudio.version import DISCLAIMER, NAME, __version__

_POLICY = (
    "default-src 'none'; style-src 'unsafe-inline'; img-src data:; font-src data:; base-uri 'none'; form-action 'none'"
)
_FOOTER = f"{NAME} {__version__} · {DISCLAIMER}"
_PAPER_HEIGHTS = {"A4": "297mm", "Letter": "11in"}


def write_html(document: Document, file: BinaryIO, progress: Progress) -> None:
    with plot_style():
        body = "\n".join(_body(document, progress))
    head = "\n".join(_head(document, body))
    file.write(
        f'<!DOCTYPE html>\n<html lang="en">\n<head>\n{head}\n</head>\n<body>\n{body}\n</body>\n</html>\n'.encode()
    )
    progress(1.0)


def _head(document: Document, body: str) -> Iterator[str]:
    yield '<meta charset="utf-8">'
    yield f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">'
    yield '<meta name="viewport" content="width=device-width, initial-scale=1">'
    yield f"<title>{escaped(document.title)}: {escaped(document.subject)}</title>"
    yield f"<style>\n{_style(document)}"
    # For a reader whose computer has no font for a name's script.
    for characters, font in own_subsets(body):
        codes = ", ".join(f"U+{ord(character):X}" for character in characters)
        source = f"url(data:font/ttf;base64,{b64encode(font).decode()})"
        yield f"@font-face {{ font-family: Embedded; unicode-range: {codes}; src: {source}; }}"
    yield "</style>"


def _body(document: Document, progress: Progress) -> Iterator[str]:
    yield _contents(document)
    fits = any(isinstance(block, PageBreak) and block.fit for block in document.blocks)
    yield f"<main>\n<header>{element('span', NAME)}{element('strong', document.mark)}</header>"
    yield '<section class="one-page">' if fits else "<section>"
    yield element("h1", document.title)
    yield f'<p class="subject">{escaped(document.subject_kind)}: {element("bdi", document.subject)}</p>'
    for place, block in enumerate(document.blocks):
        progress(place / len(document.blocks))
        yield block_html(block, _key(place), document.start_of_day_s)
    yield f"</section>\n{element('footer', _FOOTER)}\n</main>"


def _key(place: int) -> str:
    return f"part{place}"


def _contents(document: Document) -> str:
    """What the bookmarks are to the PDF."""
    links = [
        f'<a href="#{_key(place)}">{element("span", block.text, f"level{block.level}")}</a>'
        for place, block in enumerate(document.blocks)
        if isinstance(block, Heading)
    ]
    return f'<nav aria-label="Contents">{"".join(links)}</nav>' if links else ""


def _style(document: Document) -> str:
    sheet = Template(files("hrvstudio.resources").joinpath("report.css").read_text("utf-8"))
    return sheet.substitute(
        vars(colors),
        family=FONT_FAMILY,
        paper=document.paper,
        paper_height=_PAPER_HEIGHTS[document.paper],
        name=css_string(NAME),
        running=css_string(f"{NAME} · {document.subject[:80]}"),
        mark=css_string(document.mark),
        footer=css_string(_FOOTER),
    )
