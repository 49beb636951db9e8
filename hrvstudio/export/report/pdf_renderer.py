"""A matplotlib renderer that draws on a ReportLab page, so that figures are vectors and share the report's fonts."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.backend_bases import FigureCanvasBase, GraphicsContextBase, RendererBase
from matplotlib.figure import Figure as Drawing
from matplotlib.font_manager import FontProperties
from matplotlib.path import Path
from matplotlib.transforms import Transform
from PIL import Image
from reportlab.lib.utils import ImageReader

from hrvstudio.export.report import fonts

_IMAGE_PIXELS_PER_POINT = 5.0


def render(drawing: Drawing, canvas: Any) -> None:
    """Draw at the canvas's origin. The drawing must have 72 dots to the inch, so that a dot is a point."""
    renderer = _Renderer(canvas, drawing.bbox.width, drawing.bbox.height)
    _Surface(drawing, renderer)
    drawing.draw(renderer)


class _Surface(FigureCanvasBase):
    """Makes matplotlib measure text with the renderer that will draw it."""

    def __init__(self, drawing: Drawing, renderer: RendererBase) -> None:
        super().__init__(drawing)
        self._renderer = renderer

    def get_renderer(self) -> RendererBase:
        return self._renderer


class _Renderer(RendererBase):
    def __init__(self, canvas: Any, width: float, height: float) -> None:
        super().__init__()
        self._canvas = canvas
        self._size = (width, height)

    def flipy(self) -> bool:
        return False

    def get_canvas_width_height(self) -> tuple[float, float]:
        return self._size

    def get_image_magnification(self) -> float:
        return _IMAGE_PIXELS_PER_POINT

    def get_text_width_height_descent(self, s: str, prop: FontProperties, ismath: Any) -> tuple[float, float, float]:
        size = prop.get_size_in_points()
        return fonts.width(s, size), 0.97 * size, 0.21 * size

    def draw_path(self, gc: GraphicsContextBase, path: Path, transform: Transform, rgbFace: Any = None) -> None:
        if outline := self._outline(path, transform, is_filled=rgbFace is not None):
            paint = self._begin(gc, rgbFace)
            self._canvas.addLiteral(f"{outline} {paint}")
            self._canvas.restoreState()

    def draw_markers(
        self,
        gc: GraphicsContextBase,
        marker_path: Path,
        marker_trans: Transform,
        path: Path,
        trans: Transform,
        rgbFace: Any = None,
    ) -> None:
        is_dot = np.array_equal(marker_path.vertices, Path.unit_circle().vertices)
        if not is_dot or rgbFace is None or gc.get_linewidth():
            super().draw_markers(gc, marker_path, marker_trans, path, trans, rgbFace)
            return
        # A round-ended line of next to no length takes far less room in the file than a circle.
        places = trans.transform(np.asarray(path.vertices))
        places = places[((places >= 0) & (places <= self._size)).all(axis=1)]
        self._begin(gc, None)
        self._canvas.setStrokeColorRGB(*rgbFace)
        self._canvas.setLineWidth(marker_path.get_extents(marker_trans).width)
        self._canvas.setLineCap(1)
        self._canvas.setDash()
        self._canvas.addLiteral("\n".join(f"{x:.2f} {y:.2f} m {x + 0.01:.2f} {y:.2f} l S" for x, y in places.tolist()))
        self._canvas.restoreState()

    def draw_image(self, gc: GraphicsContextBase, x: float, y: float, im: Any, transform: Any = None) -> None:
        height, width = np.array(im.shape[:2]) / _IMAGE_PIXELS_PER_POINT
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
        canvas.setFillColorRGB(*fill[:3], gc.get_alpha() if gc.get_forced_alpha() or len(fill) < 4 else fill[3])
        return "B" if is_stroked else "f"

    def _outline(self, path: Path, transform: Transform, *, is_filled: bool) -> str:
        clip = None if is_filled else (0.0, 0.0, *self._size)
        steps = []
        for points, code in path.iter_segments(transform, clip=clip, simplify=False, curves=False):
            operator = "m" if code == Path.MOVETO else "l"
            steps.append("h" if code == Path.CLOSEPOLY else f"{points[0]:.2f} {points[1]:.2f} {operator}")
        return "\n".join(steps)
