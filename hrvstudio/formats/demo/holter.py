"""The demo recording, put together from a day's plan, its beats and two leads."""

import datetime

import numpy as np

from hrvstudio.formats.demo.day import START_HOUR, Day, plan_day
from hrvstudio.formats.demo.lead import Lead
from hrvstudio.formats.demo.rhythm import LABELS, simulate_beats
from hrvstudio.formats.demo.waves import LEADS
from hrvstudio.model import Beats, Channel, ChannelKind, Recording, Span, SpanKind, Spans

_RATE_HZ = 250.0
_SHORTEST_S = 30.0


def simulate_holter(seed: int = 0, duration_s: float = 86400) -> Recording:
    """A two-lead Holter with ectopy, noise and paroxysmal AF. A shorter one holds the same day, compressed."""
    if not duration_s >= _SHORTEST_S:
        raise ValueError(f"a simulated Holter lasts at least {_SHORTEST_S:g} s")
    generator = np.random.default_rng(seed)
    day = plan_day(generator, float(duration_s))
    beats = simulate_beats(generator, day, _RATE_HZ)
    sample_count = int(duration_s * _RATE_HZ)
    return Recording(
        name="Simulated Holter (demo)",
        format="Simulation",
        duration_s=day.duration_s,
        beats=Beats(beats.samples / _RATE_HZ, LABELS[beats.origins]),
        spans=Spans([*_rhythms(day), *day.noise, *day.segments]),
        channels=tuple(
            Channel(name, _RATE_HZ, "mV", ChannelKind.ECG, sample_count, Lead(generator, number, day, beats, _RATE_HZ))
            for number, name in enumerate(LEADS)
        ),
        start_time=datetime.time(*divmod(round(START_HOUR * 60), 60)),
        labelled=True,
        simulated=True,
        notes=("this recording is simulated and comes from no patient",),
    )


def _rhythms(day: Day) -> list[Span]:
    """The episodes, with sinus rhythm around them."""
    episodes = Spans([*day.fibrillation, day.bigeminy])
    between = zip([0.0, *episodes.ends_s.tolist()], [*episodes.starts_s.tolist(), day.duration_s], strict=True)
    return [*episodes, *(Span(SpanKind.RHYTHM, start_s, end_s, "N") for start_s, end_s in between)]
