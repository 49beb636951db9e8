from hrvstudio.gui.timeline.paper import gain_text


def test_a_high_gain_is_written_without_an_exponent():
    assert [gain_text(gain, "mV") for gain in (0.625, 10, 2560)] == ["0.625 mm/mV", "10 mm/mV", "2560 mm/mV"]
