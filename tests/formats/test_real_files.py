import fitdecode
import numpy as np
import pytest

from hrvstudio.errors import InputError
from hrvstudio.formats import read_recording

# Channels, beats and seconds, or a part of the message. Braces hold the files that open the same recording.
EXPECTED = {
    "bard/bard-avnrt.txt": (11, 0, 3.522),
    "biopac/physio-5.0.1-c.acq": (4, 0, 61.89),
    "edf/cortrium_c3.edf": (8, 0, 1022.58),
    "edf/eeg_with_ecg.edf": (21, 0, 62),
    "edf/short_psg.bdf": (7, 0, 300),
    "epicardial/Run0066-cs.mat": (247, 0, 0.57),
    "epicardial/Run0137.mat": (100, 0, 3.008),
    "fit/2017_hrv.FIT": (0, 8175, 3821.57),
    "ishne/1-300m.{ann,ecg}": (3, 1227, 1500),
    "labchart/no_ecg_excerpt.txt": (9, 0, 19.91),
    "mat/TestAFdata.mat": (2, 0, 300),
    "polar/10091901.hrm": "heart rate only",
    "polar/exercise_rri.hrm": (0, 4118, 2561.79),
    "polar/h10_ecg_130hz.txt": "give it with --rate",
    "polar/noisy_rri.hrm": (0, 3582, 2403.01),
    "polar/sensor_logger_rr.txt": (0, 135, 59.97),
    "prucka/prucka.{inf,txt}": (28, 0, 4027 / 977),
    "rr_text/000.txt": (0, 80442, 75887.09),
    "rr_text/103.ibi": (0, 355, 299.25),
    "rr_text/elite_hrv.txt": (0, 4202, 3089.55),
    "rr_text/empatica_IBI.csv": (0, 5202, 8934.05),
    "rr_text/example.ibi": (0, 2002, 1472.13),
    "rr_text/hrv_logger.csv": (0, 341, 339.78),
    "rr_text/rest_rri.txt": (0, 911, 963.43),
    "suunto/ambit.sml": (0, 5797, 2330.148),
    "wfdb/03700181.{dat,gqrsh,hea}": (3, 1150, 600),
    "wfdb/100{-no-len.hea,.dat}": (2, 0, 650_000 / 360),
    "wfdb/12726.{anI,hea,wqrs}": (0, 3653, 3250.57),
    "wfdb/310derive.{dat,hea}": (2, 0, 4.1),
    "wfdb/a103l.{hea,mat}": (3, 0, 330),
    "wfdb/flacformats.{d0,d1,d2,hea}": (3, 0, 2.495),
    "wfdb/mixedsignals{.hea,_e.dat,_p.dat,_r.dat}": (6, 0, 230.5),
    "wfdb/multi_segment/041s.hea": (7, 0, 16),
    "wfdb/multi_segment/041s0{1.dat,1.hea,2.dat,2.hea}": (7, 0, 8),
    "wfdb/nsr001.{ecg,hea}": (0, 106_460, 81191.34),
    "wfdb/s0010_re.{dat,hea,xyz}": (15, 0, 38.4),
    "wfdb/v102s.{dat,hea}": (4, 0, 300),
}
FILES = {
    names.partition("{")[0] + ending: expected
    for names, expected in EXPECTED.items()
    for ending in names.partition("{")[2].rstrip("}").split(",")
}


def test_the_table_lists_every_file(data):
    folder = data / "formats"
    assert {path.relative_to(folder).as_posix() for path in folder.rglob("*") if path.is_file()} == set(FILES)


@pytest.mark.parametrize(("name", "expected"), FILES.items(), ids=list(FILES))
def test_a_file_gives_its_counts_or_its_message(data, name, expected):
    if isinstance(expected, str):
        with pytest.raises(InputError, match=expected):
            read_recording(data / "formats" / name)
    else:
        recording = read_recording(data / "formats" / name)
        counts = (len(recording.channels), len(recording.beats), recording.duration_s)
        assert counts == pytest.approx(expected, abs=0.01)


def test_fit_intervals_are_those_of_fitdecode(data):
    path = data / "formats/fit/2017_hrv.FIT"
    with fitdecode.FitReader(path) as frames:
        lists = [
            frame.get_value("time")
            for frame in frames
            if isinstance(frame, fitdecode.FitDataMessage) and frame.name == "hrv"
        ]
    expected_s = [value for values in lists for value in values if value is not None]
    np.testing.assert_allclose(np.diff(read_recording(path).beats.times_s), expected_s)


def test_labchart_values_are_those_in_the_text(data):
    path = data / "formats/labchart/no_ecg_excerpt.txt"
    lines = [line.split("\t")[1:10] for line in path.read_text("latin-1").splitlines() if line[:1].isdigit()]
    channels = read_recording(path).channels
    values = np.column_stack([channel.read_samples(0, channel.sample_count) for channel in channels])
    # The first channel is in volts.
    np.testing.assert_allclose(values, np.array(lines, float) * [1000, *[1] * 8], rtol=1e-6)
    assert (channels[0].name, channels[0].kind, channels[0].rate_hz) == ("PushSWE", "other", 100)
