import gc

import numpy as np
import pytest


@pytest.fixture(scope="session")
def application(qapp):
    from PySide6.QtCore import Qt

    from hrvstudio.gui.application import prepare

    qapp.setAttribute(Qt.ApplicationAttribute.AA_DontUseNativeDialogs)
    prepare(qapp)
    yield qapp
    gc.enable()


@pytest.fixture
def user(application, qtbot):
    """A user at a new window, which must leave no widget behind when it closes."""
    from PySide6.QtCore import QEvent

    from hrvstudio.gui import theme
    from hrvstudio.gui.page import ReviewPage
    from hrvstudio.gui.window import MainWindow
    from tests.gui.user import User

    gc.disable()
    if theme.current() is not theme.LIGHT:  # left by another test
        theme.apply("light")
    window = MainWindow()
    yield User(window)
    window.close()
    window.deleteLater()
    application.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    assert not [widget for widget in application.allWidgets() if isinstance(widget, MainWindow | ReviewPage)]
    gc.enable()


@pytest.fixture
def rr_file(tmp_path):
    """Twenty minutes of intervals in ms."""
    path = tmp_path / "rest.txt"
    beats = np.arange(1500)
    np.savetxt(path, 800 + 40 * np.sin(beats / 2) + np.random.default_rng(1).normal(0, 12, len(beats)), "%.0f")
    return path


@pytest.fixture
def ecg_file(tmp_path):
    """Five minutes of the simulated Holter's two leads, with a normal beat wherever it has one."""
    import wfdb

    from hrvstudio.formats import simulate_holter

    holter = simulate_holter()
    signals = np.column_stack([channel.read(0, 300)[1] for channel in holter.channels])
    names = {"sig_name": ["II", "V1"], "units": ["mV"] * 2, "fmt": ["16"] * 2}
    wfdb.wrsamp("ecg", 250, p_signal=signals, write_dir=str(tmp_path), **names)
    samples = np.round(holter.beats.times_s[holter.beats.times_s < 299] * 250).astype(int)
    wfdb.wrann("ecg", "atr", samples, ["N"] * len(samples), write_dir=str(tmp_path))
    return tmp_path / "ecg.hea"
