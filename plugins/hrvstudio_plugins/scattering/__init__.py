"""The scattering transform of the heart-rate series. See docs/analyses/scattering.md."""

from hrvstudio.plugin import Integer, Parameters, Plugin, Progress, Result, Segment
from hrvstudio_plugins.scattering.meanings import MEANINGS
from hrvstudio_plugins.scattering.series import SERIES_PARAMETERS


def _run(segment: Segment, parameters: Parameters, progress: Progress) -> Result:
    from hrvstudio_plugins.scattering.method import run

    return run(segment, parameters, progress)


plugin = Plugin(
    name="scattering",
    title="Scattering transform",
    summary="How much the intervals vary at each time scale from a second to an hour (S1), and how that variation "
    "itself waxes and wanes (S2). Made for day-long recordings in atrial fibrillation.",
    reading="A higher S1 is larger swings at that scale, and a higher S2 is swings that come and go more. These "
    "are research measures, with no normal range or cut-off.",
    citation="Leonarduzzi R, Abry P, Wendt H, et al. Scattering transform of heart rate variability for the "
    "prediction of ischemic stroke in patients with atrial fibrillation. 8th International Workshop on "
    "Biosignal Interpretation, 2016:2-5.",
    run=_run,
    meanings=MEANINGS,
    parameters=(
        *SERIES_PARAMETERS,
        Integer(
            "max_scale",
            13,
            label="Coarsest scale J",
            minimum=2,
            maximum=16,
            advanced=True,
            help="Scale j is about 2^j / 2 seconds. A segment with under 8 × 2^J samples gets fewer scales.",
        ),
    ),
    columns=("sg1", "sg2", "sg3", "sg4"),
    presets={"Leonarduzzi 2016": {"beats": "all"}},
)
