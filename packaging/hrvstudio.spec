# PyInstaller's recipe, which build.py runs.
import json
import sys
from pathlib import Path

sys.path.insert(0, SPECPATH)
import contents
import elf

from hrvstudio.version import NAME, __version__

analysis = Analysis(
    [str(Path(SPECPATH, "entry.py"))],
    pathex=[str(contents.ROOT), str(contents.ROOT / "plugins")],
    datas=contents.own_data(),
    hiddenimports=[*contents.own_modules(), *contents.FOR_USERS_PLUGINS],
    excludes=contents.LEFT_OUT_MODULES,
    hooksconfig={"matplotlib": {"backends": contents.BACKENDS}},
    # bidi is under the LGPL, so it stays as files that a user can replace.
    module_collection_mode=dict.fromkeys([*contents.kernel_modules(), "bidi"], "py"),
)
binaries = [entry for entry in analysis.binaries if contents.is_wanted(entry[0])]
if sys.platform == "linux":
    binaries = elf.trimmed(binaries)
data = [entry for entry in analysis.datas if contents.is_wanted(entry[0])]
dropped = {name for name, _, _ in analysis.binaries} - {name for name, _, _ in binaries}
data = [entry for entry in data if entry[2] != "SYMLINK" or entry[1] not in dropped]

# The licences are gathered from what was really bundled.
sources = [source for _, source, kind in (*analysis.pure, *binaries, *data) if source and kind != "SYMLINK"]
Path(workpath, "sources.json").write_text(json.dumps(sources), encoding="utf-8")

modules = PYZ(analysis.pure)
icon = {"win32": "hrvstudio.ico", "darwin": "hrvstudio.icns"}.get(sys.platform)
icon = icon and str(Path(workpath).parent / "icons" / icon)


def program(name, console):
    # numba trusts its cache while the program is the same, so the program must change when a kernel's file does.
    options = [(f"X hrvstudio_sources={contents.source_digest()}", None, "OPTION")]
    return EXE(modules, analysis.scripts, options, exclude_binaries=True, name=name, console=console, icon=icon, upx=False)


programs = [program("hrvstudio", console=sys.platform != "darwin")]
if sys.platform == "win32":
    programs.append(program("hrvstudio-window", console=False))
folder = COLLECT(*programs, binaries, data, name="hrvstudio", upx=False)
if sys.platform == "darwin":
    BUNDLE(
        folder,
        name=f"{NAME}.app",
        icon=icon,
        version=__version__,
        bundle_identifier="org.hrvstudio.hrvstudio",
        info_plist={"NSHighResolutionCapable": True},
    )
