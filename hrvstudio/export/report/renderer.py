"""What the report's matplotlib renderers share."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.backend_bases import FigureCanvasBase, GraphicsContextBase, RendererBase
from matplotlib.figure import Figure as Drawing
from matplotlib.font_manager import FontProperties
from matplotlib.path import Path
from matplotlib.transforms import Transform

from hrvstudio.export.report import fonts

_IMAGE_PIXELS_PER_POINT = 5.0


def draw_with(renderer: RendererBase, drawing: Drawing) -> None:
    _Surface(drawing, renderer)
    drawing.draw(renderer)


class _Surface(FigureCanvasBase):
    """Makes matplotlib measure text with the renderer that will draw it."""

    def __init__(self, drawing: Drawing, renderer: RendererBase) -> None:
        super().__init__(drawing)
        self._renderer = renderer

    def get_renderer(self) -> RendererBase:
        return self._renderer


class VectorRenderer(RendererBase):
    """For a drawing with 72 dots to the inch, so that a dot is a point."""

    def __init__(self, width: float, height: float) -> None:
        super().__init__()
        self.size = (width, height)

    def flipy(self) -> bool:
        return False

    def get_canvas_width_height(self) -> tuple[float, float]:
        return self.size

    def get_image_magnification(self) -> float:
        return _IMAGE_PIXELS_PER_POINT

    def get_text_width_height_descent(self, s: str, prop: FontProperties, ismath: Any) -> tuple[float, float, float]:
        return fonts.extent(s, prop.get_size_in_points())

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
        places = trans.transform(np.asarray(path.vertices))
        places = places[((places >= 0) & (places <= self.size)).all(axis=1)]
        self.draw_dots(gc, places.tolist(), marker_path.get_extents(marker_trans).width, rgbFace)

    def draw_dots(self, gc: GraphicsContextBase, places: list[list[float]], diameter: float, color: Any) -> None:
        """As round-ended lines of next to no length, which take far less room in a file than circles."""
        raise NotImplementedError

    def segments(self, path: Path, transform: Transform, *, is_filled: bool) -> Any:
        """The path's points and codes, as straight lines."""
        clip = None if is_filled else (0.0, 0.0, *self.size)
        return path.iter_segments(transform, clip=clip, simplify=False, curves=False)

    @staticmethod
    def fill(gc: GraphicsContextBase, color: Any) -> tuple[float, ...]:
        """Red, green, blue and opacity."""
        return (*color[:3], gc.get_alpha() if gc.get_forced_alpha() or len(color) < 4 else color[3])
