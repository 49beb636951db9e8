"""One figure as an SVG or PNG file, drawn as in the report."""

from __future__ import annotations

from pathlib import Path

from hrvstudio.analysis.figures import Figure
from hrvstudio.errors import ExportError
from hrvstudio.export.files import write_whole
from hrvstudio.export.report.document import Plot

_WIDTH, _AXES_HEIGHT = 420.0, 200.0
_TITLE_SIZE, _TITLE_ROOM = 8.5, 20.0
_DOTS_PER_INCH = 300


def save_figure(figure: Figure, path: Path, start_of_day_s: float | None = None) -> None:
    """Write it under its title, on white, as SVG or PNG by the suffix: whole or not at all, from any thread."""
    suffix = path.suffix.lower()
    if suffix not in (".svg", ".png"):
        raise ExportError(f"{path} could not be written: a figure is SVG or PNG; end its name with .svg or .png")
    try:
        content = _content(figure, suffix, start_of_day_s)
    except (ValueError, TypeError, ArithmeticError) as error:
        raise ExportError(f"{path} could not be written: the figure could not be drawn ({error})") from error
    with write_whole(path) as file:
        file.write(content)


def _content(figure: Figure, suffix: str, start_of_day_s: float | None) -> bytes:
    # Imported here because matplotlib and ReportLab take most of a second to load.
    from hrvstudio.export.report import fonts
    from hrvstudio.export.report.plots import draw_plot, plot_style
    from hrvstudio.export.report.png_renderer import to_png
    from hrvstudio.export.report.svg_renderer import to_svg

    with plot_style():
        width = _AXES_HEIGHT + 70 if figure.square else _WIDTH
        drawing = draw_plot(Plot(figure), width, _AXES_HEIGHT, start_of_day_s)
        title = fonts.shortened(figure.title, _TITLE_SIZE, width - 12)
        height = drawing.bbox.height + _TITLE_ROOM
        drawing.text(0.5, 1 + 6 / drawing.bbox.height, title, size=_TITLE_SIZE, horizontalalignment="center")
        if suffix == ".png":
            return to_png(drawing, height, _DOTS_PER_INCH)
        return to_svg(drawing, figure.title, "figure", page_height=height).encode()
