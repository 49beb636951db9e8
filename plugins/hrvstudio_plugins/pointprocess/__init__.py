"""The inverse-Gaussian point-process model of the heartbeat (Barbieri 2005)."""

from hrvstudio.plugin import Flag, Integer, Number, Parameters, Plugin, Progress, Result, Segment
from hrvstudio_plugins.pointprocess.meanings import MEANINGS


def run(segment: Segment, parameters: Parameters, progress: Progress) -> Result:
    from hrvstudio_plugins.pointprocess.method import analyze

    return analyze(segment, parameters, progress)


plugin = Plugin(
    name="pointprocess",
    title="Point process",
    run=run,
    meanings=MEANINGS,
    summary="Follows the expected interval, its variability and its LF and HF power from moment to moment, "
    "and tests how well that model predicts each beat.",
    reading="A KS distance within its 95% limit means that the model fits; where it does not, read the curves "
    "with caution.",
    citation="Barbieri R, Matten EC, Alabi AA, Brown EN. A point-process model of human heartbeat intervals: "
    "new definitions of heart rate and heart rate variability. Am J Physiol Heart Circ Physiol 2005;288:H424-35.",
    parameters=(
        Integer(
            "order",
            9,
            label="Order",
            minimum=1,
            maximum=30,
            words=("auto",),
            help="How many past intervals predict the next. 'auto' chooses by Akaike's criterion on the first minutes.",
        ),
        Number(
            "window_s",
            60.0,
            label="Window",
            unit="s",
            minimum=5,
            maximum=600,
            help="The past that each estimate rests on. There is no estimate until this much has been recorded.",
        ),
        Number(
            "step_s",
            0.25,
            label="Output step",
            unit="s",
            minimum=0.001,
            maximum=60,
            help="Estimates are given at multiples of this. It does not change their values.",
        ),
        Flag(
            "censored",
            True,
            label="Right censoring",
            help="Also learn from the wait since the last beat, so that the estimate reacts before a late beat comes.",
            advanced=True,
        ),
        Number(
            "alpha_per_s",
            0.02,
            label="Forgetting rate",
            unit="1/s",
            minimum=0,
            maximum=0.2,
            help="An interval's weight falls as exp(-rate × age). 0 weighs the whole window equally.",
            advanced=True,
        ),
        Integer(
            "max_order",
            16,
            label="Highest order",
            minimum=1,
            maximum=30,
            help="The highest order that 'auto' tries.",
            advanced=True,
        ),
        *(
            Number(name, default, label=label, unit="Hz", minimum=0.001, maximum=10, help=meaning, advanced=True)
            for name, default, label, meaning in (
                ("lf_from_hz", 0.04, "LF from", "Where the VLF band ends and the LF band starts."),
                ("hf_from_hz", 0.15, "HF from", "Where the LF band ends and the HF band starts."),
                ("hf_to_hz", 0.4, "HF up to", "Where the HF band ends, or half the heart rate if that is lower."),
            )
        ),
    ),
    columns=("ks",),
    presets={"Catrambone 2019": {"step_s": 0.005}, "Short record": {"window_s": 30, "order": 4}},
)
