"""Build the standalone application for this system, and its installers, into dist/."""

import argparse
import json
import os
import platform
import shutil
import subprocess
import sys
import tarfile
from pathlib import Path

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent
BUILD, DIST = ROOT / "build", ROOT / "dist"
_VENV = BUILD / "venv"
_MOST_ARCHIVE_MB = 200


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--no-installers", action="store_true", help="stop at the application's folder")
    parser.add_argument("--this-python", action="store_true", help="use the libraries at hand, not build/venv")
    arguments = parser.parse_args()
    if not arguments.this_python:
        sys.exit(subprocess.call([_clean_python(), __file__, "--this-python", *sys.argv[1:]]))
    application = _freeze()
    for path in (application, *(() if arguments.no_installers else _installers(application))):
        print(f"{path.relative_to(ROOT)}: {_size_mb(path):.0f} MB")


def _clean_python() -> Path:
    """An environment with the pinned libraries and no others, since PyInstaller bundles whatever it can import."""
    python = _VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
    if not python.exists():
        _run(sys.executable, "-m", "venv", "--clear", _VENV)
    _run(python, "-m", "pip", "install", "--quiet", "--no-compile", "-c", "constraints.txt", "-e", ".[package]")
    return python


def _freeze() -> Path:
    import icons
    import licences
    from hrvstudio.version import NAME

    icons.write(BUILD / "icons")
    options = ("--noconfirm", "--log-level=WARN", f"--workpath={BUILD}", f"--distpath={DIST}")
    _run(sys.executable, "-m", "PyInstaller", *options, HERE / "hrvstudio.spec")
    sources = [Path(name) for name in json.loads((BUILD / "hrvstudio" / "sources.json").read_bytes())]
    if sys.platform != "darwin":
        licences.gather(sources, DIST / "hrvstudio" / "licences")
        return DIST / "hrvstudio"
    application = DIST / f"{NAME}.app"
    licences.gather(sources, application / "Contents" / "Resources" / "licences")
    _run("codesign", "--force", "--sign", "-", application)  # adding the licences broke PyInstaller's seal
    return application


def _installers(application: Path) -> list[Path]:
    from hrvstudio.version import __version__

    stem = f"hrvstudio-{__version__}-{platform.system()}-{platform.machine()}".lower()
    make = {"win32": _for_windows, "darwin": _for_macos}.get(sys.platform, _for_linux)
    made = make(application, stem)
    if _size_mb(made[-1]) > _MOST_ARCHIVE_MB:
        sys.exit(f"{made[-1]} is over {_MOST_ARCHIVE_MB} MB; leave more out in packaging/contents.py")
    return made


def _for_linux(application: Path, stem: str) -> list[Path]:
    import debian

    return [debian.build(application, BUILD / "icons"), _archive(application, DIST / f"{stem}.tar.xz")]


def _archive(application: Path, path: Path) -> Path:
    def for_anyone(member: tarfile.TarInfo) -> tarfile.TarInfo:
        member.uid, member.gid, member.uname, member.gname = 0, 0, "", ""
        member.mode = 0o755 if member.mode & 0o100 else 0o644
        return member

    with tarfile.open(path, "w:xz", preset=1) as file:
        file.add(application, application.name, filter=for_anyone)
    return path


def _for_windows(application: Path, stem: str) -> list[Path]:
    from hrvstudio.version import __version__

    compiler = shutil.which("iscc") or shutil.which("iscc", path=rf"{os.environ['PROGRAMFILES(X86)']}\Inno Setup 6")
    if compiler is None:
        sys.exit("the installer needs Inno Setup 6.3 or later; install it, or build with --no-installers")
    _run(compiler, "/Q", f"/DVersion={__version__}", f"/O{DIST}", f"/F{stem}-setup", HERE / "hrvstudio.iss")
    return [DIST / f"{stem}-setup.exe", Path(shutil.make_archive(str(DIST / stem), "zip", DIST, application.name))]


def _for_macos(application: Path, stem: str) -> list[Path]:
    volume, image = BUILD / "volume", DIST / f"{stem}.dmg"
    shutil.rmtree(volume, ignore_errors=True)
    _run("ditto", application, volume / application.name)
    (volume / "Applications").symlink_to("/Applications")
    _run("hdiutil", "create", "-ov", "-format", "ULMO", "-volname", application.stem, "-srcfolder", volume, image)
    return [image]


def _size_mb(path: Path) -> float:
    return sum(file.lstat().st_size for file in (path, *path.rglob("*"))) / 1e6


def _run(*command: str | Path) -> None:
    if subprocess.call(command, cwd=ROOT):
        sys.exit(f"{' '.join(map(str, command[:3]))} failed, for the reason above")


if __name__ == "__main__":
    main()
