"""Multifractal spectrum of the intervals, from wavelet leaders (Gadhoumi 2018)."""

from hrvstudio.plugin import Choice, Integer, Number, Parameters, Plugin, Progress, Result, Segment
from hrvstudio_plugins.multifractal.meanings import MEANINGS

_BIORTHOGONAL = ("1.3", "1.5", "2.2", "2.4", "2.6", "2.8", "3.1", "3.3", "3.5", "3.7", "3.9", "4.4", "5.5", "6.8")
_WAVELETS = (
    *(f"bior{orders}" for orders in _BIORTHOGONAL),
    "haar",
    *(f"db{order}" for order in range(1, 11)),
    *(f"sym{order}" for order in range(2, 11)),
    *(f"coif{order}" for order in range(1, 6)),
)


def run(segment: Segment, parameters: Parameters, progress: Progress) -> Result:
    from hrvstudio_plugins.multifractal.method import analyze

    return analyze(segment, parameters, progress)


plugin = Plugin(
    name="multifractal",
    title="Multifractal spectrum",
    summary="How rough the interval series is, and how much that roughness changes from moment to moment. "
    "The spectrum tends to be narrower in atrial fibrillation than in sinus rhythm.",
    reading="The spectrum peaks at the usual regularity, which is lower for a rougher series, and its width is "
    "how much that varies. Compare only segments of like length.",
    citation="Gadhoumi K, Do D, Badilini F, Pelter MM, Hu X. Wavelet leader multifractal analysis of heart rate "
    "variability in atrial fibrillation. J Electrocardiol 2018.",
    run=run,
    meanings=MEANINGS,
    parameters=(
        Choice(
            "intervals",
            "nn",
            choices=("nn", "all"),
            label="Intervals",
            help="Only intervals between two normal beats (nn), or those of ectopic beats too (all).",
        ),
        Integer(
            "first_level",
            3,
            minimum=1,
            maximum=20,
            label="First level",
            help="The finest scale of the fit. Level j is a scale of 2^j beats.",
        ),
        Integer(
            "last_level",
            "auto",
            minimum=2,
            maximum=24,
            words=("auto",),
            label="Last level",
            help="The coarsest scale of the fit; auto is the last with 6 leaders, or with 16 for confidence intervals. "
            "Fix it to compare unequal segments.",
        ),
        Integer(
            "resamples",
            "off",
            minimum=50,
            maximum=10_000,
            words=("off",),
            label="Bootstrap resamples",
            help="A number, such as 500, adds confidence intervals. They need about 400 intervals or more.",
        ),
        Number(
            "confidence_percent",
            95,
            minimum=50,
            maximum=99.9,
            label="Confidence level",
            unit="%",
            help="How often a confidence interval should hold the true value.",
            advanced=True,
        ),
        Integer(
            "seed",
            0,
            minimum=0,
            maximum=999_999,
            label="Bootstrap seed",
            help="The same seed gives the same confidence intervals.",
            advanced=True,
        ),
        Choice(
            "wavelet",
            "bior1.5",
            choices=_WAVELETS,
            label="Wavelet",
            help="Longer wavelets ignore smooth trends better, and need more intervals.",
            advanced=True,
        ),
        Number(
            "p",
            "inf",
            minimum=0.1,
            maximum=20,
            words=("inf",),
            label="Leader norm p",
            help="inf takes the largest detail nearby (leaders); a number takes their p-norm (p-leaders).",
            advanced=True,
        ),
        Number(
            "integration",
            0,
            minimum=0,
            maximum=3,
            label="Order of integration",
            help="Smooths a series too rough for leaders. It raises h and c1 by about as much.",
            advanced=True,
        ),
        Number(
            "q_min",
            -5,
            minimum=-20,
            maximum=0,
            label="Lowest q",
            help="Negative moments weigh the calmest stretches.",
            advanced=True,
        ),
        Number(
            "q_max",
            5,
            minimum=0,
            maximum=20,
            label="Highest q",
            help="Positive moments weigh the most abrupt changes.",
            advanced=True,
        ),
        Number(
            "q_step",
            1,
            minimum=0.1,
            maximum=5,
            label="Step of q",
            help="The spectrum has a point at each multiple of this, and at both ends of the range.",
            advanced=True,
        ),
    ),
    columns=("width", "c1", "c2", "c3", "c4", "h_min", "h_max", "last_level"),
    presets={
        "Gadhoumi 2018": {},
        "p-leaders": {"wavelet": "db3", "p": 1, "integration": 1},
        "With confidence intervals": {"resamples": 500},
    },
)
