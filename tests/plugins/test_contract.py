"""What every analysis promises, whatever it is given. A new plugin is tested here without a new line."""

import subprocess
import sys
from functools import cache

import numpy as np
import pytest

from hrvstudio.analysis.discovery import discover
from hrvstudio.analysis.outcome import Cancelled
from hrvstudio.plugin import CannotAnalyze, Feature, Span, SpanKind
from tests.helpers import make_channel, make_segment, run_plugin, values

CATALOG = discover()
every_plugin = pytest.mark.parametrize("plugin", CATALOG.plugins.values(), ids=list(CATALOG.plugins))


def sinus(count, mean_s=0.8):
    """Intervals with a slow wave, breathing and noise."""
    beat = np.arange(count)
    noise = np.random.default_rng(0).normal(0, 0.02, count)
    return mean_s * (1 + 0.04 * np.sin(beat / 2) + 0.03 * np.sin(1.3 * beat) + noise)


def gappy():
    intervals_s = sinus(1500)
    intervals_s[[300, 305, 900]] = 60, 5, 600
    times_s = np.concatenate(([0], np.cumsum(intervals_s)))
    labels = np.where(np.arange(len(times_s)) % 97 == 50, "V", "N")
    spans = [Span(SpanKind.GAP, times_s[i], times_s[i + 1]) for i in (300, 305, 900)]
    return make_segment(times_s=times_s, labels=labels, spans=[*spans, Span(SpanKind.EXCLUDED, 500, 520)])


INPUTS = {
    "no beats": lambda: make_segment(end_s=10),
    "1 beat": lambda: make_segment([]),
    "2 beats": lambda: make_segment([0.8]),
    "11 beats": lambda: make_segment(sinus(10)),
    "constant": lambda: make_segment(np.full(1000, 0.8)),
    "gappy": gappy,
    "all excluded": lambda: make_segment(sinus(500), spans=[Span(SpanKind.EXCLUDED, 0, 1000)]),
    "no normal beat": lambda: make_segment(sinus(500), labels="V"),
    "10 s first intervals": lambda: make_segment([10, 10, *sinus(1000)]),
    "rat": lambda: make_segment(sinus(3000, 0.19)),
    "flat signal": lambda: make_segment(channels=[make_channel("CS12", np.zeros(5000))]),
    "ordinary": lambda: make_segment(sinus(1500)),
    "a day": lambda: make_segment(sinus(108_000)),
}


@cache
def attempt(plugin, name):
    """The result, or the refusal, and each fraction reported. Any other exception fails the test."""
    fractions = []
    try:
        return plugin.run(INPUTS[name](), plugin.resolve({}), fractions.append), fractions
    except CannotAnalyze as refusal:
        return refusal, fractions


def test_every_plugin_loads():
    assert CATALOG.problems == ()
    assert {"hrv", "scattering", "multifractal", "pointprocess", "recurrence"} <= set(CATALOG.plugins)


def test_listing_plugins_imports_nothing_heavy():
    code = "import sys; from hrvstudio.cli.main import main; main(['plugins']); print(*sys.modules, file=sys.stderr)"
    listing = subprocess.run([sys.executable, "-c", code], capture_output=True, encoding="utf-8", check=True)
    imported = set(listing.stderr.split())
    assert "hrvstudio_plugins.hrv" in imported
    assert not imported & {"numba", "scipy", "pywt", "PySide6", "pyqtgraph", "wfdb", "matplotlib", "reportlab"}


@every_plugin
def test_a_plugin_describes_itself_and_its_parameters(plugin):
    assert plugin.title and plugin.summary and plugin.citation and plugin.columns
    assert [parameter.name for parameter in plugin.parameters if not parameter.help] == []


@every_plugin
@pytest.mark.parametrize("name", INPUTS)
def test_any_input_gives_the_fixed_columns_or_one_sentence_and_each_missing_value_a_reason(plugin, name):
    result, fractions = attempt(plugin, name)
    assert all(0 <= fraction <= 1 + 1e-9 for fraction in fractions)
    if isinstance(result, CannotAnalyze):
        assert str(result) and "\n" not in str(result) and not str(result).endswith(".")
        return
    assert set(plugin.columns) <= set(values(result))
    unexplained = Feature("any", None).reason
    assert [feature.name for feature in result.features if feature.reason == unexplained] == []


@every_plugin
@pytest.mark.parametrize("name", ["ordinary", "gappy", "10 s first intervals", "a day"])
def test_enough_beats_give_values_and_figures(plugin, name):
    result, _ = attempt(plugin, name)
    assert not isinstance(result, CannotAnalyze)
    assert any(values(result)[column] is not None for column in plugin.columns)
    assert result.figures
    assert all(figure.title and figure.x.label and figure.y.label for figure in result.figures)


@every_plugin
def test_what_was_left_out_is_stated(plugin):
    assert any("gap" in sentence for sentence in attempt(plugin, "gappy")[0].exclusions)


@every_plugin
def test_progress_is_reported_and_never_goes_back(plugin):
    _, fractions = attempt(plugin, "a day")
    assert len(fractions) >= 2
    assert np.diff(fractions).min() > -1e-9


@every_plugin
def test_cancelling_stops_the_run_at_once(plugin):
    calls = []

    def cancel_at_second_call(fraction):
        calls.append(fraction)
        if len(calls) >= 2:
            raise Cancelled

    with pytest.raises(Cancelled):
        plugin.run(INPUTS["a day"](), plugin.resolve({}), cancel_at_second_call)
    assert len(calls) == 2


@every_plugin
def test_the_same_input_gives_the_same_numbers(plugin):
    assert values(run_plugin(plugin, gappy())) == values(attempt(plugin, "gappy")[0])


@every_plugin
def test_a_noisy_excluded_second_half_gives_the_first_halfs_values(plugin):
    clean_s, noisy_s = sinus(750), np.random.default_rng(1).uniform(0.3, 1.8, 570)
    first_half = make_segment(clean_s)
    whole = make_segment([*clean_s, *noisy_s], spans=[Span(SpanKind.EXCLUDED, first_half.end_s, 2000)])
    found, expected = (
        {name: value for name, value in values(run_plugin(plugin, segment)).items() if value is not None}
        for segment in (whole, first_half)
    )
    assert expected
    assert found == pytest.approx(expected, rel=1e-9)
