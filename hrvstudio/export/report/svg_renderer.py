"""A matplotlib renderer that writes compact SVG whose text is text, measured as in the PDF."""

from __future__ import annotations

from base64 import b64encode
from io import BytesIO
from typing import Any

import numpy as np
from matplotlib.backend_bases import GraphicsContextBase
from matplotlib.colors import to_hex
from matplotlib.figure import Figure as Drawing
from matplotlib.font_manager import FontProperties
from matplotlib.path import Path
from matplotlib.transforms import Affine2D, Transform
from PIL import Image

from hrvstudio.export.report.html_text import FONT_FAMILY, escaped
from hrvstudio.export.report.renderer import VectorRenderer, draw_with

_ANCHORS = {"left": (0.0, "start"), "center": (0.5, "middle"), "right": (1.0, "end")}


def to_svg(drawing: Drawing, title: str, key: str, page_height: float | None = None) -> str:
    """The `svg` element of a drawing with 72 dots to the inch. `key` sets its ids apart from others on a page.

    With `page_height`, in points, it stands at the foot of a white page.
    """
    width, height = drawing.bbox.width, page_height or drawing.bbox.height
    renderer = _Renderer(width, height, key)
    draw_with(renderer, drawing)
    page = '<rect width="100%" height="100%" fill="#fff"/>' if page_height else ""
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width:.2f}pt" height="{height:.2f}pt" '
        f'viewBox="0 0 {width:.2f} {height:.2f}" font-family="{FONT_FAMILY}" stroke-linejoin="round" '
        f'role="img" aria-label="{escaped(title)}">{page}{"".join(renderer.elements)}</svg>'
    )


class _Renderer(VectorRenderer):
    def __init__(self, width: float, height: float, key: str) -> None:
        super().__init__(width, height)
        self.elements: list[str] = []
        self._key = key
        self._downwards = Affine2D().scale(1, -1).translate(0, height)
        self._clips: dict[str, str] = {}

    def draw_path(self, gc: GraphicsContextBase, path: Path, transform: Transform, rgbFace: Any = None) -> None:
        steps = [
            "Z" if code == Path.CLOSEPOLY else f"{'M' if code == Path.MOVETO else 'L'}{points[0]:.2f} {points[1]:.2f}"
            for points, code in self.segments(path, transform + self._downwards, is_filled=rgbFace is not None)
        ]
        paint = 'fill="none"' if rgbFace is None else _paint("fill", self.fill(gc, rgbFace))
        if gc.get_linewidth() > 0 and gc.get_rgb()[3] > 0:
            paint += f' {_paint("stroke", gc.get_rgb())} stroke-width="{gc.get_linewidth():g}"'
            if (dashes := gc.get_dashes()[1]) is not None:
                paint += f' stroke-dasharray="{" ".join(f"{dash:g}" for dash in np.asarray(dashes))}"'
        if steps:
            self._add(gc, f'<path {paint} d="{"".join(steps)}"/>')

    def draw_dots(self, gc: GraphicsContextBase, places: list[list[float]], diameter: float, color: Any) -> None:
        # A path for each dot, so that translucent ones darken where they crowd.
        dots = "".join(f'<path d="M{x:.1f} {self.size[1] - y:.1f}h0"/>' for x, y in places)
        self._add(gc, f'<g {_paint("stroke", color)} stroke-width="{diameter:.2f}" stroke-linecap="round">{dots}</g>')

    def draw_image(self, gc: GraphicsContextBase, x: float, y: float, im: Any, transform: Any = None) -> None:
        height, width = np.array(im.shape[:2]) / self.get_image_magnification()
        content = BytesIO()
        Image.fromarray(im[::-1]).save(content, "PNG")
        box = f'x="{x:.2f}" y="{self.size[1] - y - height:.2f}" width="{width:.2f}" height="{height:.2f}"'
        self._add(gc, f'<image {box} href="data:image/png;base64,{b64encode(content.getvalue()).decode()}"/>')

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
        # Anchored where it is aligned, it stays in place in a viewer that has another font.
        share, anchor = _ANCHORS[mtext.get_horizontalalignment() if mtext else "center"]
        along = share * self.get_text_width_height_descent(s, prop, ismath)[0]
        turn = f" rotate({-angle:g})" if angle else ""
        self.elements.append(
            f'<text transform="translate({x:.2f} {self.size[1] - y:.2f}){turn}" x="{along:.2f}" text-anchor="{anchor}" '
            f'font-size="{prop.get_size_in_points():g}" {_paint("fill", gc.get_rgb())}>{escaped(s)}</text>'
        )

    def _add(self, gc: GraphicsContextBase, element: str) -> None:
        if (clip := gc.get_clip_rectangle()) is not None:
            top = self.size[1] - clip.y1
            box = f'x="{clip.x0:.2f}" y="{top:.2f}" width="{clip.width:.2f}" height="{clip.height:.2f}"'
            if box not in self._clips:
                self._clips[box] = f"{self._key}-{len(self._clips)}"
                self.elements.append(f'<clipPath id="{self._clips[box]}"><rect {box}/></clipPath>')
            element = f'<g clip-path="url(#{self._clips[box]})">{element}</g>'
        self.elements.append(element)


def _paint(part: str, color: Any) -> str:
    opacity = f' {part}-opacity="{color[3]:.3g}"' if len(color) > 3 and color[3] < 1 else ""
    return f'{part}="{to_hex(color)}"{opacity}'
