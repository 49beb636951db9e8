"""A PDF's pages as pictures. Everything here may run on any thread."""

from __future__ import annotations

import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from PySide6.QtGui import QImage

from hrvstudio.export.files import explained

# PDFium allows one call at a time in a process, even on different documents.
_PDFIUM = threading.Lock()


@dataclass(frozen=True, eq=False)
class Pages:
    pdf: bytes
    count: int
    aspect: float
    """A page's height over its width."""

    @classmethod
    def from_pdf(cls, pdf: bytes) -> Pages:
        with _opened(pdf) as document:
            width, height = document.get_page_size(0)
            return cls(pdf, len(document), height / width)

    def pictures(self, numbers: Sequence[int], width_pixels: int) -> dict[int, QImage]:
        with _opened(self.pdf) as document:
            return {number: _picture(document, number, width_pixels) for number in numbers}


def bytes_written(name: str, write: Callable[[Path], object]) -> bytes:
    """What `write` would put in a file of this name. The draft is in a private folder, and is gone on return."""
    with explained(Path(name)), TemporaryDirectory(prefix="hrvstudio-") as folder:
        write(path := Path(folder, name))
        return path.read_bytes()


@contextmanager
def _opened(pdf: bytes) -> Iterator[Any]:
    """Each of PDFium's objects is closed under the lock, which the garbage collector would not take."""
    import pypdfium2  # kept off the way to the first window

    with _PDFIUM, closing(pypdfium2.PdfDocument(pdf)) as document:
        yield document


def _picture(document: Any, number: int, width_pixels: int) -> QImage:
    with (
        closing(document[number]) as page,
        closing(page.render(scale=width_pixels / page.get_width(), prefer_bgrx=True)) as bitmap,
    ):
        pixels = bytes(bitmap.buffer)
        return QImage(pixels, bitmap.width, bitmap.height, bitmap.stride, QImage.Format.Format_RGB32).copy()
