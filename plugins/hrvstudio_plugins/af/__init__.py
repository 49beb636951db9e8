"""Episodes and burden of atrial fibrillation, from the intervals alone."""

from hrvstudio.plugin import Choice, Number, Parameters, Plugin, Progress, Result, Segment
from hrvstudio_plugins.af.meanings import MEANINGS


def run(segment: Segment, parameters: Parameters, progress: Progress) -> Result:
    from hrvstudio_plugins.af.method import analyze

    return analyze(segment, parameters, progress)


plugin = Plugin(
    name="af",
    title="Atrial fibrillation",
    summary="Proposes episodes of atrial fibrillation from the irregularity of the intervals, and gives their burden "
    "beside that of the AF marked in the review. It does not see P waves, so check each episode on the ECG.",
    reading="Burden is the share of time in AF. Proposed values are the detector's alone, and frequent ectopy can"
    " raise them; confirmed values count only what is marked in the file or in review.",
    citation="The beat-by-beat detector is HRV Studio's own. The multifractal method: Gadhoumi K, Do D, Badilini F, "
    "Pelter MM, Hu X. Wavelet leader multifractal analysis of heart rate variability in atrial fibrillation. "
    "J Electrocardiol 2018.",
    run=run,
    meanings=MEANINGS,
    parameters=(
        Choice(
            "method",
            "beats",
            choices=("beats", "multifractal"),
            label="Method",
            help="beats judges every beat. multifractal is Gadhoumi's classifier of whole 5-minute windows, "
            "which misses short episodes.",
        ),
        Number(
            "shortest_s",
            30,
            minimum=0,
            maximum=3600,
            label="Shortest episode",
            unit="s",
            help="Shorter episodes are not proposed, except clear ones within 6 s of the limit. "
            "30 s is the clinical convention.",
        ),
    ),
    columns=(
        "burden_pct",
        "episodes",
        "longest_s",
        "time_s",
        "rate_in_bpm",
        "rate_out_bpm",
        "confirmed_burden_pct",
        "confirmed_episodes",
        "confirmed_longest_s",
        "judged_s",
    ),
    takes_raw_intervals=True,
    presets={"Gadhoumi 2018": {"method": "multifractal"}},
)
