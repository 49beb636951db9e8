"""`hrvstudio plugins`: each analysis with its parameters."""

from __future__ import annotations

import argparse
import textwrap
from collections.abc import Iterator
from typing import TextIO

from hrvstudio.analysis.contract import Plugin
from hrvstudio.analysis.discovery import discover
from hrvstudio.cli.streams import say

_WIDTH = 100


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("names", nargs="*", metavar="NAME", help="list only these")


def run(arguments: argparse.Namespace, output: TextIO) -> int:
    catalog = discover()
    say(*(f"hrvstudio: {problem}" for problem in catalog.problems))
    plugins = catalog.select(arguments.names or catalog.plugins)
    print("\n\n".join("\n".join(_describe(plugin)) for plugin in plugins), file=output)
    return 0


def _describe(plugin: Plugin) -> Iterator[str]:
    yield f"{plugin.name}: {plugin.title}"
    yield from _wrap(plugin.summary, 2)
    yield from _wrap(plugin.citation, 2)
    defaults = plugin.resolve({})
    for parameter in plugin.parameters:
        unit = f", in {parameter.unit}" if parameter.unit else ""
        yield f"    {plugin.name}.{parameter.name}={parameter.format(defaults[parameter.name])}"
        yield from _wrap(f"{parameter.title}{unit}: {parameter.accepts}. {parameter.help}", 8)
    for title, changes in plugin.presets.items():
        values = plugin.resolve(changes)
        changed = [each for each in plugin.parameters if each.name in changes]
        settings = " ".join(f"--set {plugin.name}.{each.name}={each.format(values[each.name])}" for each in changed)
        yield f"  Preset {title!r}: {settings or 'the defaults'}"


def _wrap(paragraph: str, indent: int) -> list[str]:
    return textwrap.wrap(paragraph, _WIDTH, initial_indent=" " * indent, subsequent_indent=" " * indent)
