"""A view of the recording drawn anew under its name, since the picture that it keeps is of the screen's pixels."""

from __future__ import annotations

from PySide6.QtCore import QBuffer, QPoint, QRect, QSize, Qt
from PySide6.QtGui import QColor, QImage, QImageWriter, QPaintDevice, QPainter
from PySide6.QtSvg import QSvgGenerator

from hrvstudio.gui import theme
from hrvstudio.gui.groups.canvas import IntervalPlot
from hrvstudio.gui.timeline.lane import AXIS_HEIGHT, Lane
from hrvstudio.gui.timeline.strip import Strip
from hrvstudio.gui.timeline.trace_lane import TraceLane
from hrvstudio.gui.timeline.trend_lane import TrendLane

View = Lane | IntervalPlot

_PNG_SCALE = 3
_TITLE_HEIGHT = 22
_INCHES_PER_METRE = 1 / 0.0254


def svg(view: View) -> bytes:
    # The later version of the format is the one that can clip.
    buffer, drawing = QBuffer(), QSvgGenerator(QSvgGenerator.SvgVersion.Svg11)
    drawing.setOutputDevice(buffer)
    drawing.setResolution(view.logicalDpiX())
    drawing.setSize(_size(view))
    drawing.setViewBox(QRect(QPoint(), _size(view)))
    drawing.setTitle(view.accessibleName())
    drawing.setDescription(view.accessibleName())
    _paint(view, drawing)
    return bytes(buffer.data().data())


def image(view: View) -> QImage:
    picture = QImage(_size(view) * _PNG_SCALE, QImage.Format.Format_RGB32)
    picture.setDevicePixelRatio(_PNG_SCALE)
    picture.setDotsPerMeterX(round(view.logicalDpiX() * _INCHES_PER_METRE))
    picture.setDotsPerMeterY(round(view.logicalDpiY() * _INCHES_PER_METRE))
    _paint(view, picture)
    return picture


def png(picture: QImage) -> bytes:
    """For any thread."""
    buffer = QBuffer()
    QImageWriter(buffer, b"png").write(picture)
    return bytes(buffer.data().data())


def _lacks_times(view: View) -> bool:
    """A lane under the tachogram goes by the tachogram's."""
    return isinstance(view, TrendLane | TraceLane)


def _size(view: View) -> QSize:
    return view.size() + QSize(0, _TITLE_HEIGHT + AXIS_HEIGHT * _lacks_times(view))


def _paint(view: View, device: QPaintDevice) -> None:
    title = view.accessibleName() + (f", {view.speed_mm_s:g} mm/s" if isinstance(view, Strip) else "")
    with QPainter(device) as painter:
        painter.fillRect(QRect(QPoint(), _size(view)), QColor(theme.current().panel))
        painter.setFont(theme.small_font(bold=True))
        painter.setPen(QColor(theme.current().text))
        painter.drawText(QRect(0, 0, view.width(), _TITLE_HEIGHT), Qt.AlignmentFlag.AlignCenter, title)
        painter.translate(0, _TITLE_HEIGHT)
        painter.setFont(theme.small_font())
        painter.save()
        view.paint_picture(painter)
        painter.restore()
        if isinstance(view, IntervalPlot):
            view.paint_overlay(painter, [])
            return
        if _lacks_times(view):
            view.paint_time_axis(painter, grid=False)
        view.paint_overlay(painter)
