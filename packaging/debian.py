"""The .deb: the application in /opt/hrvstudio, with its command, menu entry, icon and file types."""

import re
import shutil
import subprocess
import tempfile
from pathlib import Path

import elf
import licences
from contents import ROOT
from hrvstudio.cli import display
from hrvstudio.version import DISCLAIMER, __version__

_LINUX = ROOT / "packaging" / "linux"


def build(application: Path, icons: Path) -> Path:
    architecture = subprocess.check_output(["dpkg", "--print-architecture"], text=True).strip()
    package = application.with_name(f"hrvstudio_{__version__}_{architecture}.deb")
    with tempfile.TemporaryDirectory(dir=application.parent) as scratch:
        tree = Path(scratch, "tree")
        _lay_out(tree, application, icons)
        (tree / "DEBIAN").mkdir()
        (tree / "DEBIAN" / "control").write_text(_control(application, architecture), encoding="utf-8")
        subprocess.run(["chmod", "-R", "u=rwX,go=rX", tree], check=True)
        subprocess.run(["dpkg-deb", "--root-owner-group", "-Zzstd", "-z9", "--build", tree, package], check=True)
    return package


def _lay_out(tree: Path, application: Path, icons: Path) -> None:
    """The desktop's own triggers take up these files and drop them again, so the package needs no scripts."""
    shutil.copytree(application, tree / "opt" / "hrvstudio", symlinks=True)
    shared = {
        "applications/hrvstudio.desktop": _LINUX / "hrvstudio.desktop",
        "mime/packages/hrvstudio.xml": _LINUX / "hrvstudio.xml",
        "icons/hicolor/256x256/apps/hrvstudio.png": icons / "hrvstudio.png",
        "doc/hrvstudio/copyright": ROOT / "LICENSE",
    }
    for place, source in shared.items():
        (tree / "usr/share" / place).parent.mkdir(parents=True)
        shutil.copyfile(source, tree / "usr/share" / place)
    (tree / "usr/share/doc/hrvstudio/licences").symlink_to("/opt/hrvstudio/licences")
    (tree / "usr/bin").mkdir()
    (tree / "usr/bin/hrvstudio").symlink_to("/opt/hrvstudio/hrvstudio")


def _control(application: Path, architecture: str) -> str:
    files = [path for path in application.rglob("*") if path.is_file() and not path.is_symlink()]
    return f"""\
Package: hrvstudio
Version: {__version__}
Architecture: {architecture}
Maintainer: The HRV Studio contributors
Section: science
Priority: optional
Installed-Size: {sum(path.stat().st_size for path in files) // 1024}
Depends: {", ".join(_dependencies(files))}
Recommends: xdg-utils
Description: review heartbeats and analyse their variability
 Opens Holter, electrogram and RR files, corrects their annotations, analyses
 them, and writes reports and feature tables, wholly offline.
 .
 {DISCLAIMER}
"""


def _dependencies(files: list[Path]) -> list[str]:
    """The packages of the libraries that the bundle links to, or that the window looks for, and does not carry."""
    headers = elf.headers(path for path in files if re.search(r"\.so(\.|$)", path.name))
    looked_for = {name for name, _, _ in display.needed_libraries(x11=True)}
    wanted = (elf.needed(headers) | looked_for) - {path.name for path in files}
    cache = subprocess.check_output(["/sbin/ldconfig", "--print-cache"], text=True)
    installed = dict(reversed(re.findall(r"(\S+) \(.*\) => (\S+)", cache)))
    if missing := wanted - installed.keys():
        raise SystemExit(f"the bundle links to {', '.join(sorted(missing))}, which this system lacks; install them")
    packages = {licences.owner(Path(installed[name])).partition(":")[0] for name in wanted}
    return [f"libc6 (>= {elf.newest_glibc(headers)})", *sorted(packages - {"libc6"}), "fonts-dejavu-core"]
