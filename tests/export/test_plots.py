import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from matplotlib.backends.backend_agg import FigureCanvasAgg

from hrvstudio.analysis.figures import Axis
from hrvstudio.export.report.document import Plot
from hrvstudio.export.report.plots import draw_plot, plot_style
from hrvstudio.export.report.ticks import axis_ticks
from hrvstudio.export.report.trend import trend_plot
from hrvstudio.model import Snapshot, Span, SpanKind
from tests.helpers import make_recording


def test_nothing_leaves_the_drawing_and_no_legend_meets_the_axes(every_figure):
    for figure in every_figure:
        with plot_style():
            drawing = draw_plot(Plot(figure), 242, 112, 3600.0)
            drawing.set_dpi(300)
            renderer = FigureCanvasAgg(drawing).get_renderer()
            boxes = [axes.get_tightbbox(renderer) for axes in drawing.axes]
            legends = [legend.get_window_extent(renderer) for legend in drawing.legends]
        page = drawing.bbox.padded(8)
        assert all(page.contains(*box.min) and page.contains(*box.max) for box in boxes + legends), figure.title
        assert not any(legend.overlaps(box) for legend in legends for box in boxes), figure.title
        if figure.square:
            across, up = np.diff(drawing.axes[0].transData.transform([(0, 0), (1, 1)]), axis=0)[0]
            assert across == pytest.approx(up)


@given(st.floats(-1e6, 1e6), st.floats(1e-3, 1e6))
def test_a_tick_says_where_it_stands(low, length):
    _, ticks = axis_ticks(Axis("x"), (low, low + length), 6, None)
    assert len(ticks) >= 2
    for place, label in ticks:
        assert float(label.replace("−", "-").replace(",", "")) == pytest.approx(place, abs=1e-4 * length)


def test_clock_ticks_fall_on_round_times_across_midnight():
    title, ticks = axis_ticks(Axis("Time", time=True), (0, 3 * 3600), 3, 22.5 * 3600)
    assert (title, ticks) == ("Time (clock)", [(1800, "23:00"), (5400, "00:00"), (9000, "01:00")])


def test_the_trend_is_the_rate_and_breaks_at_an_excluded_span():
    recording = make_recording([1.0] * 1000 + [0.5] * 2000, spans=[Span(SpanKind.EXCLUDED, 900, 1100)])
    line = trend_plot(Snapshot.from_recording(recording), []).figure.layers[-1]
    np.testing.assert_allclose(line.y, np.select([line.x < 900, line.x > 1100], [60, 120], np.nan))


def test_a_crowded_rhythm_band_gives_each_rhythm_its_share():
    kinds = ((0, 3, "N"), (3, 4, "B"))
    spans = [Span(SpanKind.RHYTHM, k + start, k + end, code) for k in range(0, 4000, 4) for start, end, code in kinds]
    plot = trend_plot(Snapshot.from_recording(make_recording([1.0] * 4000, spans=spans)), [])
    with plot_style():
        stairs = [patch.get_data() for patch in draw_plot(plot, 500, 100, None).axes[1].patches]
    assert [np.mean(each.values - each.baseline) for each in stairs] == pytest.approx([0.75, 0.25])
