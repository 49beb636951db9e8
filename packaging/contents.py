"""What goes into the standalone application, and what stays out."""

import hashlib
import re
from collections.abc import Iterator
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
_PACKAGES = (ROOT / "hrvstudio", ROOT / "plugins" / "hrvstudio_plugins")

_SCIPY = "cluster constants fft integrate interpolate io linalg ndimage optimize signal sparse spatial special stats"
FOR_USERS_PLUGINS = ["numba", "numba.typed", "numpy", "pywt", *(f"scipy.{name}" for name in _SCIPY.split())]
# matplotlib imports these by name, as a figure is saved.
BACKENDS = ["agg", "svg"]

LEFT_OUT_MODULES = [
    *("aiohttp", "dask", "distributed", "torch"),
    "readline",  # GPL
    *("curses", "tkinter", "pydoc_data", "setuptools", "pkg_resources", "pytest", "PyInstaller"),
    *("pyqtgraph.examples", "pyqtgraph.opengl", "PIL.AvifImagePlugin", "PIL.ImageQt", "PIL.ImageTk"),
    *(f"PySide6.Qt{name}" for name in ("DBus", "Network", "Qml", "Quick", "Test", "UiTools")),
]
_LEFT_OUT_FILES = re.compile(
    r"/Qt/translations/|PySide6/translations/"
    r"|/plugins/(egldeviceintegrations|generic|networkinformation|tls|xcbglintegrations|wayland-graphics[^/]*)/"
    r"|q(eglfs|linuxfb|minimal|minimalegl|vkkhrdisplay|vnc|gtk3|pdf|tga|tiff|wbmp|webp|virtualkeyboardplugin)\.(so|dll|dylib)"
    r"|direct_url\.json|opengl32sw\.dll|/tests/|/sample_data/|^sklearn/datasets/(data|descr|images)/|^statsmodels/datasets/"
    r"|numba/np/ufunc/tbbpool"  # needs a library that numba does not bring
    r"|^reportlab/fonts/(?!Vera|bitstream)"  # unused, and one is GPL
    r"|\.(pyi|pxd|pyx|tp|c|cpp|h)$"
)


def own_modules() -> list[str]:
    """All of them, since commands and analyses are imported by name."""
    return [name for name, _ in _sources()]


def kernel_modules() -> list[str]:
    """numba keeps a kernel for the next launch, from any folder, only if its source is a file."""
    return [name for name, path in _sources() if re.search(r"@kernel\b|\bkernel\(", path.read_text(encoding="utf-8"))]


def source_digest() -> str:
    return hashlib.sha256(b"".join(path.read_bytes() for _, path in _sources())).hexdigest()


def own_data() -> list[tuple[str, str]]:
    """Models, resources and the manual: each file with its folder in the bundle."""
    files = [
        (path, path.parent.relative_to(package.parent))
        for package in _PACKAGES
        for path in package.rglob("*")
        if path.is_file() and path.suffix not in (".py", ".pyc")
    ]
    docs = ROOT / "docs"
    files += [
        (path, "hrvstudio/resources/manual" / path.parent.relative_to(docs))
        for path in (*docs.rglob("*.md"), *docs.glob("images/**/*.*"))
    ]
    return [(str(path), str(folder)) for path, folder in files]


def is_wanted(name: str) -> bool:
    """Whether to keep a file that PyInstaller collected under this name."""
    return not _LEFT_OUT_FILES.search(name.replace("\\", "/"))


def _sources() -> Iterator[tuple[str, Path]]:
    for package in _PACKAGES:
        for path in sorted(package.rglob("*.py")):
            name = ".".join(path.relative_to(package.parent).with_suffix("").parts)
            yield name.removesuffix(".__init__"), path
