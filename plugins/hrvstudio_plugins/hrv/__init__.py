"""The standard measures of heart-rate variability. See docs/analyses/hrv.md."""

from hrvstudio.plugin import Integer, Number, Parameters, Plugin, Progress, Result, Segment
from hrvstudio_plugins.hrv.meanings import MEANINGS


def _run(segment: Segment, parameters: Parameters, progress: Progress) -> Result:
    from hrvstudio_plugins.hrv.method import run

    return run(segment, parameters, progress)


def _limit(name: str, label: str, description: str) -> Number:
    return Number(name, "none", label=label, unit="ms", help=description, minimum=0, maximum=60_000, words=("none",))


def _edge(name: str, default_hz: float, label: str, description: str) -> Number:
    return Number(name, default_hz, label=label, unit="Hz", help=description, minimum=0.001, maximum=5, advanced=True)


plugin = Plugin(
    name="hrv",
    title="Standard HRV",
    summary="The usual time-domain, spectral and nonlinear measures of the intervals between normal beats.",
    reading="SDNN is overall variability and grows with the length analysed; RMSSD and HF power follow vagal "
    "activity. Compare only segments of like length, in sinus rhythm.",
    citation="Task Force of the ESC and NASPE. Heart rate variability: standards of measurement, physiological "
    "interpretation and clinical use. Circulation 1996;93:1043-1065.",
    run=_run,
    meanings=MEANINGS,
    parameters=(
        _limit("min_interval_ms", "Shortest interval", "Shorter NN intervals are left out."),
        _limit("max_interval_ms", "Longest interval", "Longer NN intervals are left out."),
        _edge("vlf_low_hz", 0.003, "VLF from", "Where the very-low-frequency band starts."),
        _edge("lf_low_hz", 0.04, "LF from", "Where the VLF band ends and the low-frequency band starts."),
        _edge("hf_low_hz", 0.15, "HF from", "Where the LF band ends and the high-frequency band starts."),
        _edge("hf_high_hz", 0.4, "HF up to", "Where the high-frequency band ends."),
        Number(
            "window_s",
            300.0,
            label="Spectral window",
            unit="s",
            minimum=10,
            maximum=1800,
            advanced=True,
            help="Spectra are averaged over windows of this length, which overlap by half or more.",
        ),
        Number(
            "bridge_s",
            5.0,
            label="Longest step bridged",
            unit="s",
            minimum=1,
            maximum=30,
            advanced=True,
            help="No spectral window or DFA box spans a longer step from one NN interval to the next.",
        ),
        Integer(
            "rate_intervals",
            5,
            label="Heart-rate average",
            unit="intervals",
            minimum=1,
            maximum=100,
            advanced=True,
            help="The lowest and highest heart rate are averages over this many adjacent NN intervals.",
        ),
        Integer(
            "dfa_split",
            11,
            label="DFA α1 up to",
            unit="beats",
            minimum=6,
            maximum=32,
            advanced=True,
            help="α1 is fitted over boxes from 4 beats to this size, and α2 over larger ones up to 64.",
        ),
        Integer(
            "entropy_dimension",
            2,
            label="Entropy pattern length",
            unit="intervals",
            minimum=1,
            maximum=5,
            advanced=True,
            help="The length m of the patterns that sample entropy compares.",
        ),
        Number(
            "entropy_tolerance",
            0.2,
            label="Entropy tolerance",
            unit="SD",
            minimum=0.01,
            maximum=1,
            advanced=True,
            help="The distance r within which two intervals match, as a fraction of their standard deviation.",
        ),
    ),
    columns=("mean_nn_ms", "sdnn_ms", "rmssd_ms", "lf_ms2", "hf_ms2"),
    presets={"Task Force 1996": {}},
)
