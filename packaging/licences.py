"""Gathering the licence of everything that was bundled."""

import re
import shutil
import subprocess
import sys
import sysconfig
from collections.abc import Iterator
from importlib.metadata import Distribution, distributions
from pathlib import Path

from contents import ROOT

_LICENCE_FILE = re.compile(r"(?i)(^|/)(licenses/|[^/]*(licen[cs]e|copying|notice)[^/]*$)")
_COVERED_BY_NOTICE = ("pyside6_essentials", "shiboken6")


def gather(sources: list[Path], folder: Path) -> None:
    """Fill the folder, given the files that the bundle was made from."""
    shutil.copytree(ROOT / "packaging" / "notices", folder)
    shutil.copyfile(ROOT / "LICENSE", folder / "LICENSE.txt")
    lines = []
    for name, version, texts in (_python(), *_distributions(set(sources)), *_system_packages(sources)):
        if not texts and name.lower() not in _COVERED_BY_NOTICE:
            sys.exit(f"{name} is bundled but has no licence text; leave it out, or cover it in packaging/notices")
        for place, text in texts.items():
            (folder / name / place).parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(text, folder / name / place)
        lines.append(f"{name} {version}\n")
    (folder / "CONTENTS.txt").write_text("".join(sorted(lines, key=str.lower)), encoding="utf-8")


_Component = tuple[str, str, dict[str, Path]]
"""A name, a version, and licence files by their place in the component's folder."""


def _python() -> _Component:
    places = (Path(sysconfig.get_path("stdlib"), "LICENSE.txt"), Path(sys.base_prefix, "LICENSE.txt"))
    return "Python", sys.version.split()[0], {path.name: path for path in places if path.exists()}


def _distributions(sources: set[Path]) -> Iterator[_Component]:
    for distribution in distributions():
        files = _files(distribution)
        # PyInstaller's loader is in the program itself.
        if distribution.name == "pyinstaller" or (distribution.name != "hrvstudio" and sources & {*files.values()}):
            texts = {
                re.sub(r"^[^/]*\.dist-info/(licenses/)?", "", place): path
                for place, path in files.items()
                if _LICENCE_FILE.search(place) and path.suffix not in (".py", ".pyc") and "DarkGarden" not in place
            }
            yield distribution.name, distribution.version, texts


def _files(distribution: Distribution) -> dict[str, Path]:
    return {file.as_posix(): Path(file.locate()) for file in distribution.files or ()}


def _system_packages(sources: list[Path]) -> Iterator[_Component]:
    """On Linux. Elsewhere the libraries beside Python come from its installer, and its licence file covers them."""
    if sys.platform != "linux":
        return
    libraries = [path for path in sources if re.fullmatch(r"(/usr)?/lib/[^/]+/lib[^/]+", str(path))]
    for package in {owner(path) for path in libraries if not path.name.startswith("libpython")}:
        version = subprocess.check_output(["dpkg-query", "--show", "--showformat=${Version}", package], text=True)
        name = package.partition(":")[0]
        yield name, version, {"copyright": Path("/usr/share/doc", name, "copyright")}


def owner(library: Path) -> str:
    """The Debian package, with its architecture, that installed a library, in /lib or /usr/lib."""
    pattern = f"*/{library.parent.name}/{library.name}"
    return subprocess.check_output(["dpkg-query", "--search", pattern], text=True).partition(": ")[0]
