"""The application's icon, in each system's format."""

from pathlib import Path

from PIL import Image
from PySide6.QtGui import QImage, QPainter
from PySide6.QtSvg import QSvgRenderer

from contents import ROOT

SOURCE = ROOT / "hrvstudio" / "resources" / "icons" / "application.svg"
_SIDE_PX = 1024


def write(folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    drawn = QImage(_SIDE_PX, _SIDE_PX, QImage.Format.Format_RGBA8888)
    drawn.fill(0)
    with QPainter(drawn) as painter:
        QSvgRenderer(str(SOURCE)).render(painter)
    image = Image.frombytes("RGBA", (_SIDE_PX, _SIDE_PX), bytes(drawn.constBits()))
    image.save(folder / "hrvstudio.ico")
    image.save(folder / "hrvstudio.icns")
    image.resize((256, 256), Image.Resampling.LANCZOS).save(folder / "hrvstudio.png")
