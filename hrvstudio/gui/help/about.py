"""About: the version, the licence, the papers, and the libraries of others."""

from __future__ import annotations

import html
import re
from collections.abc import Iterable, Iterator
from importlib import metadata

from PySide6.QtWidgets import QWidget

from hrvstudio.analysis.contract import Plugin
from hrvstudio.gui import dialogs
from hrvstudio.version import DISCLAIMER, NAME, __version__

# A longer `License` field is the licence's whole text.
_LONGEST_LICENCE_NAME = 80


def show_about(parent: QWidget, plugins: Iterable[Plugin]) -> None:
    papers = "".join(
        f"<p><b>{html.escape(plugin.title)}.</b> {html.escape(plugin.citation)}</p>"
        for plugin in plugins
        if plugin.citation
    )
    libraries = "".join(
        f"<tr>{''.join(f'<td>{html.escape(cell)}</td>' for cell in row)}</tr>" for row in sorted(_libraries())
    )
    page = (
        f"<h2>{NAME} {__version__}</h2><p><b>{DISCLAIMER}</b></p>"
        "<p>Reviews heartbeats and analyses their variability, wholly offline.</p>"
        "<p>Free software under the MIT licence, with no warranty of any kind.</p>"
        f"<h3>Papers</h3><p>Please cite those of the analyses that you use.</p>{papers}"
        "<h3>Third-party software</h3><p>Qt and PySide are used under the LGPL, version 3, as shared libraries that "
        "you may replace. The standalone application has the full notices of all that it bundles in its folder "
        "<i>licences</i>; in a Python environment, each library has its own.</p>"
        f'<table cellpadding="2">{libraries}</table>'
    )
    dialogs.show_page(parent, f"About {NAME}", page, (660, 580))


def _libraries() -> Iterator[tuple[str, str, str]]:
    """The name, version and licence of each that we depend on, as far as the installation says."""
    try:
        requirements = metadata.requires("hrvstudio") or []
    except metadata.PackageNotFoundError:
        return
    for requirement in requirements:
        if "extra ==" not in requirement:
            for library in metadata.distributions(name=re.split(r"[^\w.-]", requirement)[0]):
                yield library.name.lower(), library.version, _licence(library.metadata)


def _licence(fields: metadata.PackageMetadata) -> str:
    named = [*fields.get_all("License-Expression", []), *fields.get_all("License", [])]
    named += [each.split(" :: ")[-1] for each in fields.get_all("Classifier", []) if each.startswith("License")]
    return next((name for name in named if len(name) <= _LONGEST_LICENCE_NAME), "see its licence file")
