from pathlib import Path

from hrvstudio.study.batch import collect, run_batch
from hrvstudio.study.batch.inputs import anonymised
from tests.study.batch.test_resuming import FEATURES, REQUEST, interrupt, resume

DICTIONARY = Path("features.dictionary.csv")


def test_the_dictionary_is_the_same_when_all_is_resumed_and_on_processes(cohort, probe):
    interrupt(REQUEST, cohort, probe, after=3)
    assert resume(REQUEST, cohort, probe)[0] == ""
    run_batch(REQUEST, cohort, Path("fresh.csv"), jobs=2)
    assert DICTIONARY.read_bytes() == Path("fresh.dictionary.csv").read_bytes()
    assert "hrv_sdnn_ms,ms,Standard HRV: SDNN. The sample" in DICTIONARY.read_text("utf-8")
    assert "probe_beats,,Probe: beats." in DICTIONARY.read_text("utf-8")


def test_a_folder_scan_passes_over_the_dictionary_without_a_word(cohort, probe):
    run_batch(REQUEST, cohort, Path("cohort/features.csv"))
    notes = []
    assert collect([Path("cohort")], on_note=notes.append) == cohort and not notes


def test_an_anonymous_batch_tells_the_key_and_writes_none(cohort, probe):
    Path("cohort/smith.txt").write_text("Jane Smith")
    inputs = anonymised(collect([Path("cohort/a.txt"), Path("cohort/smith.txt"), Path("cohort/b.txt")]))
    answers = run_batch(REQUEST, inputs, FEATURES)
    assert [line.split(",")[0] for line in FEATURES.read_text("utf-8").splitlines()[1:]] == [
        f"recording_00{number}" for number in (1, 2, 3)
    ]
    assert f"recording_003: stands for {Path('cohort/b.txt')}" in answers[2].messages
    written = "".join(path.read_text("utf-8") for path in Path().iterdir() if path.is_file()).lower()
    assert not [word for word in ("smith", "cohort", ".txt") if word in written]
