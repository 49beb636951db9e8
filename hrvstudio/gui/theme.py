"""The light and the dark look."""

from __future__ import annotations

from dataclasses import asdict, dataclass
from string import Template

from PySide6.QtCore import QByteArray, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QFont, QIcon, QPainter, QPalette, QPixmap
from PySide6.QtSvg import QSvgRenderer
from PySide6.QtWidgets import QApplication

from hrvstudio import resources


@dataclass(frozen=True)
class Theme:
    name: str
    window: str
    panel: str
    border: str
    grid: str
    text: str
    muted: str
    accent: str
    tint: str
    notice: str
    alarm: str
    danger: str
    paper: str
    paper_fine: str
    paper_bold: str


LIGHT = Theme(
    "light", "#f4f6f8", "#ffffff", "#d5dbe2", "#e9edf1", "#1d2733", "#5f6b78", "#0b6bb5",
    "#dcebf8", "#fdf3d7", "#fbe3e0", "#b3261e", "#fffcfb", "#faecea", "#efc6c2",
)  # fmt: skip
DARK = Theme(
    "dark", "#171b20", "#1f252c", "#38424d", "#2a323b", "#e2e7ec", "#97a4b1", "#62b0ee",
    "#24405a", "#463c1c", "#55282a", "#ff9088", "#1b1f24", "#25282e", "#473a3d",
)  # fmt: skip

_current = LIGHT


def current() -> Theme:
    return _current


def apply(name: str) -> None:
    """Use the theme `light` or `dark`; any other name follows the system."""
    global _current
    application = QApplication.instance()
    assert isinstance(application, QApplication)
    system = DARK if application.styleHints().colorScheme() == Qt.ColorScheme.Dark else LIGHT
    _current = theme = {"light": LIGHT, "dark": DARK}.get(name, system)
    role = QPalette.ColorRole
    palette = QPalette(QColor(theme.panel), QColor(theme.window))
    for roles, value in (
        ((role.WindowText, role.Text, role.ButtonText, role.ToolTipText), theme.text),
        ((role.Base, role.Button, role.ToolTipBase, role.HighlightedText), theme.panel),
        ((role.Highlight, role.Link, role.Accent), theme.accent),
        ((role.AlternateBase,), theme.window),
        ((role.PlaceholderText,), theme.muted),
    ):
        for each in roles:
            palette.setColor(each, QColor(value))
    for each in (role.WindowText, role.Text, role.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, each, faded(theme.muted, 0.6))
    application.setPalette(palette)
    application.setStyleSheet(Template((resources.FOLDER / "window.qss").read_text("utf-8")).substitute(asdict(theme)))


def faded(color: str | QColor, opacity: float) -> QColor:
    result = QColor(color)
    result.setAlphaF(opacity)
    return result


def ink(color: str) -> QColor:
    """A colour of the data palette, lightened where the background is dark."""
    return QColor(color).lighter(135) if _current is DARK else QColor(color)


def small_font(bold: bool = False) -> QFont:
    font = QApplication.font()
    font.setPointSizeF(font.pointSizeF() * 0.88)
    font.setBold(bold)
    return font


def icon(name: str) -> QIcon:
    """A line icon, in a grey that reads on both themes."""
    drawing = (resources.FOLDER / "icons" / f"{name}.svg").read_bytes().replace(b"currentColor", b"#778492")
    pixmap = QPixmap(QSize(128, 128))
    pixmap.fill(Qt.GlobalColor.transparent)
    with QPainter(pixmap) as painter:
        QSvgRenderer(QByteArray(drawing)).render(painter, QRectF(pixmap.rect()))
    return QIcon(pixmap)
