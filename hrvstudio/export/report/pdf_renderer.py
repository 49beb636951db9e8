"""A matplotlib renderer that draws on a ReportLab page, so that figures are vectors and share the report's fonts."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.backend_bases import GraphicsContextBase
from matplotlib.figure import Figure as Drawing
from matplotlib.font_manager import FontProperties
from matplotlib.path import Path
from matplotlib.transforms import Transform
from PIL import Image
from reportlab.lib.utils import ImageReader

from hrvstudio.export.report import fonts
from hrvstudio.export.report.renderer import VectorRenderer, draw_with


def render(drawing: Drawing, canvas: Any) -> None:
    """Draw at the canvas's origin. The drawing must have 72 dots to the inch, so that a dot is a point."""
    draw_with(_Renderer(canvas, drawing.bbox.width, drawing.bbox.height), drawing)


class _Renderer(VectorRenderer):
    def __init__(self, canvas: Any, width: float, height: float) -> None:
        super().__init__(width, height)
        self._canvas = canvas

    def draw_path(self, gc: GraphicsContextBase, path: Path, transform: Transform, rgbFace: Any = None) -> None:
        if outline := self._outline(path, transform, is_filled=rgbFace is not None):
            paint = self._begin(gc, rgbFace)
            self._canvas.addLiteral(f"{outline} {paint}")
            self._canvas.restoreState()

    def draw_dots(self, gc: GraphicsContextBase, places: list[list[float]], diameter: float, color: Any) -> None:
        self._begin(gc, None)
        self._canvas.setStrokeColorRGB(*color)
        self._canvas.setLineWidth(diameter)
        self._canvas.setLineCap(1)
        self._canvas.setDash()
        self._canvas.addLiteral("\n".join(f"{x:.2f} {y:.2f} m {x + 0.01:.2f} {y:.2f} l S" for x, y in places))
        self._canvas.restoreState()

    def draw_image(self, gc: GraphicsContextBase, x: float, y: float, im: Any, transform: Any = None) -> None:
        height, width = np.array(im.shape[:2]) / self.get_image_magnification()
        self._begin(gc, None)
        self._canvas.drawImage(ImageReader(Image.fromarray(im[::-1])), x, y, width, height, mask="auto")
        self._canvas.restoreState()

    def draw_text(
        self,
        gc: GraphicsContextBase,
        x: float,
        y: float,
        s: str,
        prop: FontProperties,
        angle: float,
        ismath: Any = False,
        mtext: Any = None,
    ) -> None:
        self._begin(gc, gc.get_rgb())
        self._canvas.translate(x, y)
        self._canvas.rotate(angle)
        text = self._canvas.beginText(0, 0)
        for font, part in fonts.runs(s):
            text.setFont(font, prop.get_size_in_points())
            text.textOut(part)
        self._canvas.drawText(text)
        self._canvas.restoreState()

    def _begin(self, gc: GraphicsContextBase, fill: Any) -> str:
        """Save the canvas's state and set the clip, pen and fill. Returns the operator that paints with them."""
        canvas = self._canvas
        canvas.saveState()
        if (clip := gc.get_clip_rectangle()) is not None:
            canvas.addLiteral("{:.2f} {:.2f} {:.2f} {:.2f} re W n".format(*clip.bounds))
        is_stroked = gc.get_linewidth() > 0 and gc.get_rgb()[3] > 0
        if is_stroked:
            canvas.setStrokeColorRGB(*gc.get_rgb())
            canvas.setLineWidth(gc.get_linewidth())
            canvas.setLineJoin(1)
            offset, dashes = gc.get_dashes()
            if dashes is not None:
                canvas.setDash(np.asarray(dashes).tolist(), offset)
        if fill is None:
            return "S" if is_stroked else "n"
        canvas.setFillColorRGB(*self.fill(gc, fill))
        return "B" if is_stroked else "f"

    def _outline(self, path: Path, transform: Transform, *, is_filled: bool) -> str:
        steps = []
        for points, code in self.segments(path, transform, is_filled=is_filled):
            operator = "m" if code == Path.MOVETO else "l"
            steps.append("h" if code == Path.CLOSEPOLY else f"{points[0]:.2f} {points[1]:.2f} {operator}")
        return "\n".join(steps)
