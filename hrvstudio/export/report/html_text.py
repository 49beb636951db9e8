"""Plain text in HTML and SVG."""

from __future__ import annotations

import re
from html import escape

FONT_FAMILY = "Embedded, 'DejaVu Sans', Verdana, 'Segoe UI', sans-serif"

# What XML does not allow, controls, and the surrogates of a file name that is not valid in the system's encoding.
_UNPRINTABLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


def escaped(text: str) -> str:
    """Safe as content and within an attribute's quotes."""
    return escape(_UNPRINTABLE.sub(lambda found: f"[U+{ord(found[0]):04X}]", text))


def element(tag: str, text: str, kind: str = "") -> str:
    """An element of the class `kind` that holds the text, in the text's own direction."""
    attribute = f' class="{kind}"' if kind else ""
    return f'<{tag}{attribute} dir="auto">{escaped(text)}</{tag}>'


def css_string(text: str) -> str:
    """Quoted, with no character that could end the string or the style sheet."""
    return '"' + re.sub(r"[^A-Za-z0-9 .,]", lambda found: f"\\{ord(found[0]):06x} ", text) + '"'
