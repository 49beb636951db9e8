"""Finding plugins: those that ship, those installed beside us, and those in the user's folder."""

from __future__ import annotations

import importlib
import importlib.metadata
import importlib.util
import pkgutil
import shutil
import sys
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from hrvstudio.analysis.contract import Plugin
from hrvstudio.analysis.figures import check_text
from hrvstudio.analysis.result import check_name
from hrvstudio.errors import UsageError
from hrvstudio.folders import plugin_folder

_BUILT_IN_PACKAGE = "hrvstudio_plugins"
_ENTRY_POINT_GROUP = "hrvstudio.plugins"
_READING_ORDER = ("hrv", "af", "scattering", "entropy", "multifractal", "pointprocess", "nongaussian")


@dataclass(frozen=True)
class Catalog:
    plugins: dict[str, Plugin]
    problems: tuple[str, ...]
    """A sentence for each plugin that could not be loaded."""

    def select(self, names: Iterable[str]) -> list[Plugin]:
        names = list(dict.fromkeys(names))
        for name in names:
            if name not in self.plugins:
                raise UsageError(f"there is no analysis {name!r}; choose from {', '.join(self.plugins)}")
        return [self.plugins[name] for name in names]


def discover() -> Catalog:
    """Load every plugin's description. One that fails is reported and stops nothing."""
    plugins: dict[str, Plugin] = {}
    problems = []
    for origin, load in _sources():
        try:
            loaded = load()
            plugin = loaded if isinstance(loaded, Plugin) else getattr(loaded, "plugin", None)
            if isinstance(plugin, Plugin):
                _check_description(plugin)
        except (Exception, SystemExit) as error:
            problems.append(f"plugin {origin} could not be loaded: {type(error).__name__}: {error}")
            continue
        if not isinstance(plugin, Plugin):
            problems.append(f"plugin {origin} was skipped: it has no `plugin = Plugin(...)`")
        elif plugin.name in plugins:
            problems.append(f"plugin {origin} was skipped: the name {plugin.name!r} is taken")
        else:
            plugins[plugin.name] = plugin
    return Catalog(plugins, tuple(problems))


def add_plugin(source: Path) -> tuple[Catalog, Plugin]:
    """Copy a file to the user's folder, and return the catalog with its plugin. One that does not load is not kept."""
    target, before = plugin_folder() / source.name, discover()
    if source.suffix != ".py" or source.name.startswith(("_", ".")):
        raise UsageError(f"{source.name}: a plugin is a .py file whose name does not start with _ or a dot")
    try:
        if target.exists():
            raise UsageError(f"{source.name} is in {target.parent} already; replace it there, or rename this one")
        target.parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(source, target)
    except OSError as error:
        raise UsageError(
            f"{source.name} could not be copied to {target.parent} ({error.strerror}); "
            "set HRVSTUDIO_PLUGINS to a folder that can be written"
        ) from error
    after = discover()
    if problems := [problem for problem in after.problems if problem not in before.problems]:
        target.unlink()
        raise UsageError(f"{source.name} was not added, since {problems[0]}")
    return after, next(plugin for name, plugin in after.plugins.items() if name not in before.plugins)


def built_in_plugins() -> list[Plugin]:
    """Those that ship. No code of the user's is run."""
    return [importlib.import_module(f"{_BUILT_IN_PACKAGE}.{name}").plugin for name in _built_in_names()]


def _check_description(plugin: Plugin) -> None:
    """What would otherwise fail later, in the form, the report or the CSV."""
    check_text("its title, summary and citation", plugin.title, plugin.summary, plugin.citation)
    check_text("the names of its presets", *plugin.presets)
    for parameter in plugin.parameters:
        check_text(f"the label, unit and help of {parameter.name}", parameter.label, parameter.unit, parameter.help)
    for name in plugin.columns:
        check_name(name, "column")


def _built_in_names() -> list[str]:
    names = {module.name for module in pkgutil.iter_modules(importlib.import_module(_BUILT_IN_PACKAGE).__path__)}
    return [name for name in _READING_ORDER if name in names] + sorted(names - set(_READING_ORDER))


def _sources() -> Iterator[tuple[str, Callable[[], object]]]:
    for name in _built_in_names():
        yield name, partial(importlib.import_module, f"{_BUILT_IN_PACKAGE}.{name}")
    for entry in importlib.metadata.entry_points(group=_ENTRY_POINT_GROUP):
        yield entry.value, entry.load
    folder = plugin_folder()
    for path in sorted([*folder.glob("*.py"), *folder.glob("*/__init__.py")]):
        entry_path = path.parent if path.parent != folder else path
        if not entry_path.name.startswith(("_", ".")):
            yield entry_path.name, partial(_import_file, path, entry_path.stem)


def _import_file(path: Path, name: str) -> object:
    spec = importlib.util.spec_from_file_location(f"hrvstudio_user_{name}", path)
    if spec is None or spec.loader is None:
        raise ImportError("not a Python module")
    module = importlib.util.module_from_spec(spec)
    sys.modules[spec.name] = module
    spec.loader.exec_module(module)
    return module
