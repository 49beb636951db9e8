"""Spectral moments of recurrence networks (Bai 2013)."""

from hrvstudio.plugin import Channels, Choice, Integer, Number, Parameters, Plugin, Progress, Result, Segment
from hrvstudio_plugins.recurrence.meanings import MEANINGS

THRESHOLD_COUNT = 60
LEAST_STATES = 100


def run(segment: Segment, parameters: Parameters, progress: Progress) -> Result:
    from hrvstudio_plugins.recurrence.method import analyze

    return analyze(segment, parameters, progress)


plugin = Plugin(
    name="recurrence",
    title="Recurrence network",
    summary="How often, and in what pattern, the heart's electrical activity returns to a state it was in before. "
    "Made for several electrograms at once; it also takes one channel, or the intervals.",
    reading="Higher moments mean that the activity returns to the same states more often. They grow with the "
    "number of states, so compare only networks of equal size.",
    citation="Bai B, Wang Y, Yang C. Predicting atrial fibrillation inducibility in a canine model by "
    "multi-threshold spectra of the recurrence complex network. Med Eng Phys 2013.",
    run=run,
    meanings=MEANINGS,
    parameters=(
        Choice(
            "source",
            "auto",
            choices=("auto", "channels", "intervals"),
            label="States from",
            help="auto takes the channels where the recording has signals, and else the intervals.",
        ),
        Channels("channels", (), label="Channels", help="By default all electrogram and ECG channels, less flat ones."),
        Choice(
            "thresholds",
            "density",
            choices=("density", "paper"),
            label="Thresholds",
            help="density links fixed shares of the pairs of states; paper uses distances of 0.0355 to 0.065 SD.",
        ),
        Integer(
            "shown_threshold",
            THRESHOLD_COUNT,
            minimum=1,
            maximum=THRESHOLD_COUNT,
            label="Threshold shown",
            help="Which of the 60 gives the recurrence plot, the spectral density and the headline values.",
        ),
        Integer(
            "states",
            1000,
            minimum=LEAST_STATES,
            maximum=4000,
            label="States in a network",
            help="Moments grow with this number, so keep it the same in a comparison.",
            advanced=True,
        ),
        Integer(
            "networks",
            50,
            minimum=1,
            maximum=50,
            label="Most networks",
            help="A long segment gives the mean of this many, evenly spread.",
            advanced=True,
        ),
        Number(
            "lowest_density_pct",
            0.1,
            minimum=0.01,
            maximum=50,
            label="Lowest density",
            unit="%",
            help="The share of pairs linked at the first threshold.",
            advanced=True,
        ),
        Number(
            "highest_density_pct",
            5,
            minimum=0.01,
            maximum=50,
            label="Highest density",
            unit="%",
            help="The share of pairs linked at the last threshold.",
            advanced=True,
        ),
        Integer(
            "dimension",
            3,
            minimum=1,
            maximum=20,
            label="Embedding dimension",
            help="For intervals or one channel: how many delayed values make a state.",
            advanced=True,
        ),
        Integer(
            "delay_beats",
            1,
            minimum=1,
            maximum=100,
            label="Delay for intervals",
            unit="beats",
            help="The distance between the intervals of a state.",
            advanced=True,
        ),
        Number(
            "delay_ms",
            10,
            minimum=0.1,
            maximum=2000,
            label="Delay for one channel",
            unit="ms",
            help="The time between the samples of a state, rounded to one or more whole samples.",
            advanced=True,
        ),
        Choice(
            "intervals",
            "nn",
            choices=("nn", "all"),
            label="Intervals",
            help="Only intervals between two normal beats (nn), or those of ectopic beats too (all).",
            advanced=True,
        ),
    ),
    columns=(
        *("m2", "m3", "m5", "threshold", "density_pct", "from_channels", "dimension", "states", "networks"),
        *(f"{name}_{k:02d}" for name in ("m2", "m3", "m5", "threshold") for k in range(1, THRESHOLD_COUNT + 1)),
    ),
    presets={"Bai 2013": {"source": "channels", "thresholds": "paper"}},
)
