"""Which shared libraries a Linux bundle carries, and which it takes from the system."""

import re
import subprocess
import sys
from collections.abc import Iterable
from pathlib import Path

# What Python itself was built with, and Qt's small helpers, which many desktops lack. The rest (the C++ runtime,
# X11, fonts, D-Bus, graphics) must match the user's drivers and settings, so it is the system's.
_CARRIED = re.compile(
    r"lib(python[\d.]+|bz2|crypto|ssl|ffi|lzma|sqlite3|uuid|gomp|xcb-(cursor|icccm|image|keysyms|render-util|util))\.so"
)


def headers(files: Iterable[str | Path]) -> str:
    return subprocess.run(["objdump", "--private-headers", *files], capture_output=True, text=True, check=True).stdout


def needed(headers_text: str) -> set[str]:
    return set(re.findall(r"NEEDED +(\S+)", headers_text))


def newest_glibc(headers_text: str) -> str:
    return f"2.{max(map(int, re.findall(r'GLIBC_2[.]([0-9]+)', headers_text)))}"


def trimmed(binaries: list[tuple[str, str, str]]) -> list[tuple[str, str, str]]:
    """PyInstaller's list of binaries, without the system's own and the Qt libraries that nothing links to."""
    kept = [
        entry
        for entry in binaries
        if Path(entry[1]).is_relative_to(sys.prefix) or entry[2] != "BINARY" or _CARRIED.match(entry[0])
    ]
    while True:
        linked = needed(headers(source for _, source, kind in kept if kind != "SYMLINK"))
        unused = [entry for entry in kept if "/Qt/lib/" in entry[0] and Path(entry[0]).name not in linked]
        if not unused:
            return kept
        kept = [entry for entry in kept if entry not in unused]
