from types import SimpleNamespace

import numpy as np

from hrvstudio.formats import simulate_holter
from hrvstudio.heartbeat import suspicion
from hrvstudio.model import Snapshot, Span, SpanKind, Spans


def test_beats_do_not_look_supraventricular_in_marked_af(monkeypatch):
    def all_early(leads, times_s, progress):
        return SimpleNamespace(labels=np.full(len(times_s), "S"), confidence=np.ones(len(times_s)))

    monkeypatch.setattr(suspicion, "classify", all_early)
    recording = simulate_holter(duration_s=3600)
    snapshot = Snapshot(recording, recording.beats, Spans([Span(SpanKind.RHYTHM, 100, 200, "AFIB")]), 0)
    findings = suspicion.Suspicion().find(snapshot, lambda fraction: None)
    times_s = np.array([each.time_s for each in findings if each.detail == "now N"])
    assert (times_s < 100).any()
    assert not ((times_s > 100) & (times_s < 200)).any()
