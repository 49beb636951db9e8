"""Non-Gaussian multiscale indices from wavelet p-leaders (Catrambone 2019). See docs/analyses/nongaussian.md."""

from hrvstudio.plugin import Choice, Integer, Number, Parameters, Plugin, Progress, Result, Segment
from hrvstudio_plugins.nongaussian.meanings import MEANINGS
from hrvstudio_plugins.nongaussian.moments import Moments


def _run(segment: Segment, parameters: Parameters, progress: Progress) -> Result:
    from hrvstudio_plugins.nongaussian.method import run

    return run(segment, parameters, progress)


plugin = Plugin(
    name="nongaussian",
    title="Non-Gaussian indices",
    summary="How far the variability at each time scale comes in bursts rather than evenly, in the intervals and in "
    "the point-process mean. In the paper, the latter told rest from cold-pressor stress.",
    reading="Further below 0 is burstier. Gaussian intervals do not give 0 either, so read each curve against its"
    " grey band; one point outside it is no finding.",
    citation="Catrambone V, Wendt H, Scilingo EP, Barbieri R, Abry P, Valenza G. Heartbeat dynamics analysis under "
    "cold-pressure test using wavelet p-leader non-Gaussian multiscale expansions. IEEE EMBC, 2019.",
    run=_run,
    meanings=MEANINGS,
    parameters=(
        Choice(
            "beats",
            "normal",
            label="Beats",
            choices=("normal", "all"),
            help="Intervals between two normal beats, or between any two. The point process always takes every beat.",
        ),
        Number(
            "rate_hz",
            4.0,
            label="Sampling rate",
            unit="Hz",
            minimum=1,
            maximum=1000,
            help="Of both series. Level j is a scale of 2^j samples, so the rate sets what each level means.",
        ),
        Number(
            "window_s",
            60.0,
            label="Point-process window",
            unit="s",
            minimum=5,
            maximum=600,
            help="The point-process mean starts after this much of the recording. Shorten it for short records.",
        ),
        Integer(
            "order",
            9,
            label="Point-process order",
            minimum=1,
            maximum=30,
            help="How many past intervals predict the next. A shorter window needs a lower order.",
        ),
        Integer(
            "surrogates",
            "auto",
            label="Gaussian surrogates",
            minimum=0,
            maximum=999,
            words=("auto",),
            advanced=True,
            help="How many make the band: 19 give 90%, 39 or more 95%. 'auto' is 19, and none in a run over windows.",
        ),
        Integer(
            "seed",
            0,
            label="Seed",
            minimum=0,
            maximum=1_000_000,
            advanced=True,
            help="The same seed gives the same band. The indices do not depend on it.",
        ),
        Moments(
            "moments",
            "",
            label="Further indices",
            advanced=True,
            help="Pairs of moments for LQ3 and on. The pairs of one index are summed, and a semicolon starts the "
            "next: (-1, 1) + (0.5, 3); (1, 4).",
        ),
        Choice(
            "wavelet",
            "db3",
            label="Wavelet",
            choices=tuple(f"db{order}" for order in range(1, 11)),
            advanced=True,
            help="Longer wavelets ignore smooth trends better, and need a longer segment.",
        ),
        Number(
            "p",
            1.0,
            label="Leader norm p",
            minimum=0.25,
            maximum=20,
            words=("inf",),
            advanced=True,
            help="A leader is this norm of the details nearby; inf takes the largest.",
        ),
        Number(
            "integration",
            1.0,
            label="Order of integration",
            minimum=0,
            maximum=3,
            advanced=True,
            help="A higher order gives a leader's own scale more weight against the finer ones.",
        ),
        Integer(
            "max_level",
            14,
            label="Coarsest level",
            minimum=6,
            maximum=22,
            advanced=True,
            help="Every level up to this has its columns, which are empty where the segment is too short.",
        ),
        Number(
            "max_bridge_s",
            5.0,
            label="Longest bridge",
            unit="s",
            minimum=0,
            maximum=60,
            advanced=True,
            help="The spline crosses left-out ectopic beats for up to this long. A longer run breaks the series.",
        ),
    ),
    columns=tuple(f"{index}_{source}_{j}" for index in ("lq1", "lq2") for source in ("rr", "pp") for j in (2, 4, 6)),
    presets={"Catrambone 2019": {"beats": "all", "rate_hz": 200}, "Short record": {"window_s": 30, "order": 4}},
)
