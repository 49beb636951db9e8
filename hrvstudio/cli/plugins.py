"""`hrvstudio plugins`: each analysis with its parameters."""

from __future__ import annotations

import argparse
import textwrap
from collections.abc import Iterator
from typing import TextIO

from hrvstudio import api
from hrvstudio.analysis.contract import Plugin
from hrvstudio.analysis.discovery import discover
from hrvstudio.analysis.presets import presets_of
from hrvstudio.cli.streams import say
from hrvstudio.errors import UsageError

_WIDTH = 100


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("names", nargs="*", metavar="NAME", help="list only these")


def run(arguments: argparse.Namespace, output: TextIO) -> int:
    catalog = discover()
    say(*(f"hrvstudio: {problem}" for problem in catalog.problems))
    plugins = catalog.select(arguments.names or catalog.plugins)
    try:
        presets = [presets_of(plugin) for plugin in plugins]
    except UsageError as error:
        say(f"hrvstudio: {error}")
        presets = [dict(plugin.presets) for plugin in plugins]
    print("\n\n".join("\n".join(lines) for lines in map(_describe, plugins, presets)), file=output)
    return 0


def _describe(plugin: Plugin, presets: api.Settings) -> Iterator[str]:
    yield f"{plugin.name}: {plugin.title}"
    yield from _wrap(plugin.summary, 2)
    yield from _wrap(plugin.citation, 2)
    defaults = plugin.resolve({})
    for parameter in plugin.parameters:
        unit = f", in {parameter.unit}" if parameter.unit else ""
        yield f"    {plugin.name}.{parameter.name}={parameter.format(defaults[parameter.name])}"
        yield from _wrap(f"{parameter.title}{unit}: {parameter.accepts}. {parameter.help}", 8)
    for title, changes in presets.items():
        yield f'  --preset "{plugin.name}.{title}"'
        try:
            values = plugin.resolve(changes)
        except UsageError as error:
            yield from _wrap(f"no longer fits: {error}", 8)
            continue
        changed = [each for each in plugin.parameters if values[each.name] != defaults[each.name]]
        settings = ", ".join(f"{each.name}={each.format(values[each.name])}" for each in changed)
        yield from _wrap(settings or "the defaults", 8)


def _wrap(paragraph: str, indent: int) -> list[str]:
    return textwrap.wrap(paragraph, _WIDTH, initial_indent=" " * indent, subsequent_indent=" " * indent)
