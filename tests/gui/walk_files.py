"""Small recordings of every kind, for the random walk."""

import numpy as np
import wfdb

from hrvstudio.formats import simulate_holter
from tests.gui.cohort import write_cohort


def write_recordings(folder):
    """Returns the recordings. A cohort with its clinical table goes in `cohort` beside them."""
    holter, random = simulate_holter(), np.random.default_rng(0)
    signals = np.column_stack([channel.read(0, 180)[1] for channel in holter.channels])
    leads = {"sig_name": ["II", "V1"], "units": ["mV"] * 2, "fmt": ["16"] * 2, "write_dir": str(folder)}
    samples = np.round(holter.beats.times_s[holter.beats.times_s < 179] * 250).astype(int)
    labels = list(random.choice(list("NVAFQ"), len(samples), p=[0.86, 0.06, 0.06, 0.01, 0.01]))
    wfdb.wrsamp("ecg", 250, p_signal=signals, **leads)
    wfdb.wrann("ecg", "atr", samples, labels, write_dir=str(folder))
    wfdb.wrann("ecg", "qrs", samples[::2] + 3, labels[::2], write_dir=str(folder))
    wfdb.wrsamp("raw", 250, p_signal=signals[:15_000], **leads)
    signals[5000:9000], signals[20_000:22_000, 0] = np.nan, np.nan
    wfdb.wrsamp("dropouts", 250, p_signal=signals, **leads)
    wfdb.wrann("dropouts", "atr", samples[samples > 9000], ["N"] * sum(samples > 9000), write_dir=str(folder))

    intervals_ms = np.concatenate([random.normal(800, 25, 400), random.uniform(350, 1000, 300)])
    intervals_ms[[50, 120, 121, 300]] = 1600, 300, 500, 4000
    np.savetxt(folder / "rest.txt", intervals_ms, "%.0f")
    np.savetxt(folder / "few.txt", [800, 810, 790], "%.0f")
    np.savetxt(folder / "two columns.csv", random.normal(800, 25, (90, 2)), "%.0f", ",", header="rr,ibi", comments="")

    lag_ms = (np.arange(6000)[:, None] - 5 * np.arange(12)) % 400 - 200
    (1000 * np.exp(-((lag_ms / 3) ** 2))).astype("<i2").tofile(folder / "map.dat")
    lines = [f"map.dat 16 1000/mV 16 0 0 0 0 CS{number}\n" for number in range(12)]
    (folder / "map.hea").write_text("".join(["map 12 1000 6000 23:59:57\n", *lines]))

    _write_interrupted(folder / "gaps.edf", np.nan_to_num(signals[10_000:25_000, 1]))
    write_cohort(folder / "cohort")
    names = ("ecg.hea", "rest.txt", "raw.hea", "gaps.edf", "few.txt", "map.hea", "dropouts.hea", "two columns.csv")
    return [folder / name for name in names]


def _write_interrupted(path, signal_mv):
    """EDF+D whose last ten records come half a minute late."""
    import edfio

    signal = edfio.EdfSignal(signal_mv, 250, label="ECG", physical_dimension="mV")
    edfio.Edf([signal], annotations=[edfio.EdfAnnotation(1, None, "start")]).write(path)
    content = path.read_bytes().replace(b"EDF+C", b"EDF+D")
    for second in range(50, 60):
        content = content.replace(b"+%d\x14\x14" % second, b"+%d\x14\x14" % (second + 30))
    path.write_bytes(content)
