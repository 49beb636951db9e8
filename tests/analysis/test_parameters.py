import pytest

from hrvstudio.errors import UsageError
from hrvstudio.plugin import Channels, Choice, Flag, Integer, Number, Plugin, Text

PLUGIN = Plugin(
    name="sample",
    title="Sample",
    run=None,
    parameters=[
        Number("rate_hz", 4, minimum=1, maximum=10, words=("auto",)),
        Integer("order", 9, minimum=1),
        Choice("method", "Welch", choices=("Welch", "Lomb")),
        Flag("detrend", False),
        Text("note", ""),
        Channels("channels", ()),
    ],
)


@pytest.mark.parametrize(
    ("name", "given", "value"),
    [
        ("rate_hz", " 2.5 ", 2.5),
        ("rate_hz", "AUTO", "auto"),
        ("order", "3.0", 3),
        ("method", "lomb", "Lomb"),
        ("detrend", "Yes", True),
        ("note", 7, "7"),
        ("channels", "CS12, CS34,CS12,", ("CS12", "CS34")),
    ],
)
def test_text_becomes_a_typed_value_that_formats_and_reads_back(name, given, value):
    resolved = PLUGIN.resolve({name: given})
    assert resolved[name] == value
    assert type(resolved[name]) is type(value)
    assert PLUGIN.resolve({each.name: each.format(resolved[each.name]) for each in PLUGIN.parameters}) == resolved


@pytest.mark.parametrize(
    ("name", "given", "allowed"),
    [
        ("rate_hz", 11, "a number from 1 to 10, or auto"),
        ("rate_hz", "nan", "a number"),
        ("rate_hz", None, "a number"),
        ("order", 2.5, "a whole number from 1"),
        ("order", "inf", "a whole number"),
        ("method", "Burg", "one of Welch, Lomb"),
        ("detrend", "maybe", "yes or no"),
        ("channels", 3, "channel names"),
    ],
)
def test_a_refused_value_is_told_what_is_allowed(name, given, allowed):
    with pytest.raises(UsageError, match=f"sample.{name} must be {allowed}"):
        PLUGIN.resolve({name: given})


def test_an_unknown_parameter_is_told_the_known_ones():
    with pytest.raises(UsageError, match="it has: rate_hz, order"):
        PLUGIN.resolve({"rate": 4})


def test_a_bad_preset_is_found_when_the_plugin_is_made():
    with pytest.raises(UsageError, match="no parameter"):
        Plugin(name="sample", title="Sample", run=None, presets={"paper": {"order": 1}})
