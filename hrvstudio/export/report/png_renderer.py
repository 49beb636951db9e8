"""A matplotlib drawing as a PNG, with its text set as in the report."""

from __future__ import annotations

from io import BytesIO
from typing import Any

import numpy as np
from matplotlib.backend_bases import GraphicsContextBase
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.figure import Figure as Drawing
from matplotlib.font_manager import FontProperties
from matplotlib.transforms import Affine2D
from PIL import Image

from hrvstudio.export.report import fonts
from hrvstudio.export.report.renderer import draw_with


def to_png(drawing: Drawing, page_height: float, dots_per_inch: int) -> bytes:
    """On a white page of `page_height` points, at whose foot the drawing stands."""
    drawing.set_dpi(dots_per_inch)
    renderer = _Renderer(round(drawing.bbox.width), round(page_height * dots_per_inch / 72), dots_per_inch)  # type: ignore[no-untyped-call]
    draw_with(renderer, drawing)
    ink = Image.fromarray(np.asarray(renderer.buffer_rgba()))  # type: ignore[no-untyped-call]
    page = Image.alpha_composite(Image.new("RGBA", ink.size, "white"), ink).convert("RGB")
    content = BytesIO()
    page.save(content, "PNG", dpi=(dots_per_inch, dots_per_inch))
    return content.getvalue()


class _Renderer(RendererAgg):
    def flipy(self) -> bool:
        return False

    def get_text_width_height_descent(self, s: str, prop: FontProperties, ismath: Any) -> tuple[float, float, float]:
        return fonts.extent(s, prop.get_size_in_points() * self.dpi / 72)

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
        gc.set_linewidth(0)
        gc.set_snap(False)
        place = Affine2D().scale(prop.get_size_in_points() * self.dpi / 72).rotate_deg(angle).translate(x, y)
        self.draw_path(gc, fonts.outline(s), place, gc.get_rgb())  # type: ignore[no-untyped-call]
