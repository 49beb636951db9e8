"""A review when the disk, the file or another window does not cooperate."""

import os
import random
import shutil
import sqlite3
import tempfile
from contextlib import closing
from pathlib import Path

import pytest

from hrvstudio.cli.main import main
from hrvstudio.errors import ReviewError
from hrvstudio.formats import ReadOptions
from hrvstudio.review import edits, open_review
from tests.safety import children


def label(review, beats, name="V"):
    review.apply(edits.relabel_beats(review.snapshot, review.beats.times_s[beats], name))
    return review


def labels(path, count=4):
    return "".join(open_review(path).beats.labels[:count])


@children.posix_only
@pytest.mark.parametrize("room_bytes", [0, 3000, 9000, 20_000])
@pytest.mark.parametrize("edited", [False, True])
def test_a_full_disk_refuses_the_edit_and_keeps_the_earlier_ones(rr_file, room_bytes, edited):
    review = label(open_review(rr_file), [0]) if edited else open_review(rr_file)
    with pytest.raises(ReviewError, match=r"not made.*full"), children.disk_with_room_for(room_bytes):
        label(review, slice(None), "S")
    assert labels(rr_file) == "".join(review.beats.labels[:4]) == ("VNNN" if edited else "NNNN")
    label(review, [1], "S")
    assert labels(rr_file) == ("VSNN" if edited else "NSNN")


@children.posix_only
def test_a_folder_that_turns_read_only_refuses_the_edit_and_then_gets_a_private_copy(rr_file):
    code = """
        import os, sys
        from pathlib import Path
        from tests.safety.test_saving import ReviewError, label, labels, open_review
        folder = Path(sys.argv[1])
        label(open_review(Path(sys.argv[2])), [0])  # imports all that is needed, while it may still be read
        if os.getuid() == 0:  # whom no permission binds
            os.chown(folder, 65534, 65534)
            os.setuid(65534)
        os.environ["HRVSTUDIO_DATA"] = str(folder / "user")
        (path := folder / "shared" / "night.txt").parent.mkdir()
        path.write_text("800\\n810\\n" * 20)
        review = label(open_review(path), [0])
        path.parent.chmod(0o555)
        try:
            label(review, [1])
        except ReviewError as error:
            print(error)
        print(label(open_review(path), [2]).is_kept_apart, labels(path))
        path.parent.chmod(0o755)
    """
    with tempfile.TemporaryDirectory() as folder:
        status, out, err = children.run(code, folder, rr_file)
    assert (status, err) == (0, "")
    assert "read-only" in out and "open the recording again" in out and out.endswith("True VNVN\n")


def test_no_edit_is_saved_where_a_moved_recording_would_not_find_it(rr_file, tmp_path):
    review = label(open_review(rr_file), [0])
    for path in (rr_file, review.path):
        shutil.move(path, tmp_path)
    with pytest.raises(ReviewError, match=r"not made.*night\.txt was moved or deleted"):
        label(review, [1])
    assert not list(rr_file.parent.iterdir()) and labels(tmp_path / "night.txt") == "VNNN"
    for path in (rr_file, review.path):
        shutil.move(tmp_path / path.name, path)
    label(review, [1])
    assert labels(rr_file) == "VVNN"


def test_no_edit_is_saved_for_a_recording_that_has_changed(rr_file):
    review = open_review(rr_file)
    rr_file.write_text("900\n" * 30)
    with pytest.raises(ReviewError, match="has changed since it was opened"):
        label(review, [0])
    assert not review.path.exists()


def test_a_review_damaged_while_open_is_kept_and_can_be_written_anew(rr_file):
    review = label(open_review(rr_file), [0])
    review.path.write_bytes(b"rubbish" * 1000)
    with pytest.raises(ReviewError, match="damaged; move it away"):
        label(review, [1])
    assert review.path.read_bytes() == b"rubbish" * 1000
    review.path.unlink()
    label(review, [1])
    assert labels(rr_file) == "VVNN"


def test_damage_anywhere_gives_a_review_or_a_sentence_and_the_file_is_not_written(rr_file):
    rr_file.write_text("800\n810\n" * 20)
    review = label(label(open_review(rr_file), [0]), [1, 2])
    review.undo()
    review.save_setting("ecg_channels", ["II"])
    whole, chance, refusals = review.path.read_bytes(), random.Random(0), 0
    used = [place for place, byte in enumerate(whole) if byte]
    for trial in range(300):
        damaged = bytearray(whole if trial % 10 else whole[: chance.randrange(2, len(whole))])
        damaged[chance.choice(used) % len(damaged)] ^= 1 << chance.randrange(8)
        review.path.write_bytes(damaged)
        try:
            open_review(rr_file)
        except ReviewError as error:
            refusals += review.path.name in str(error)
        assert review.path.read_bytes() == damaged
    assert refusals > 50


@pytest.mark.parametrize("command", ["info", "beats", "analyze"])
@pytest.mark.parametrize("cause", ["damaged", "newer"])
def test_a_command_refuses_an_unusable_review_in_one_sentence(rr_file, capsys, command, cause):
    path = label(open_review(rr_file), [0]).path
    with closing(sqlite3.connect(path)) as database:
        database.execute("PRAGMA user_version = 99" if cause == "newer" else "DROP TABLE steps")
    before = children.contents(rr_file.parent)
    assert main([command, str(rr_file)]) == 1
    (sentence,) = capsys.readouterr().err.splitlines()
    assert path.name in sentence and cause in sentence and children.contents(rr_file.parent) == before


def test_a_review_started_anew_elsewhere_is_not_added_to(rr_file):
    first = label(open_review(rr_file), [0])
    first.path.unlink()
    label(open_review(rr_file), [1], "S")
    with pytest.raises(ReviewError, match="another window"):
        first.undo()
    assert labels(rr_file) == "NSNN"


def test_two_windows_with_different_readings_do_not_mix_their_edits(tmp_path):
    path = tmp_path / "two.csv"
    path.write_text("rr,ibi\n" + "800,900\n810,910\n790,890\n" * 5)
    first, second = (open_review(path, ReadOptions(column=name)) for name in ("rr", "ibi"))
    first.save_setting("imported", True)
    with pytest.raises(ReviewError, match="another window"):
        label(second, [1])
    assert labels(path) == "NNNN"


def test_a_second_window_cannot_overwrite_what_the_first_remembered(rr_file):
    first, second = open_review(rr_file), open_review(rr_file)
    first.save_setting("queue", [1.5])
    with pytest.raises(ReviewError, match="another window"):
        second.save_setting("queue", [2.5])
    second.save_setting("leads", ["II"])
    first.save_setting("queue", [1.5, 3])
    assert [open_review(rr_file).setting(name) for name in ("queue", "leads")] == [[1.5, 3], ["II"]]


def test_two_processes_that_race_keep_just_the_edits_that_each_was_told_were_done(rr_file):
    code = """
        import sys
        from pathlib import Path
        from tests.safety.test_saving import ReviewError, label, open_review
        print(flush=True)
        sys.stdin.read()
        for beat in range(int(sys.argv[2]), 80, 2):
            try:
                label(open_review(Path(sys.argv[1])), [beat])
                print(beat)
            except ReviewError as error:
                assert "another window" in str(error) or "just now" in str(error), error
    """
    reading, writing = os.pipe()
    processes = [children.start(code, rr_file, first, stdin=reading) for first in (0, 1)]
    for process in processes:
        process.stdout.readline()
    os.close(reading), os.close(writing)
    outs, errs = zip(*(process.communicate(timeout=120) for process in processes), strict=True)
    done = sorted(map(int, " ".join(outs).split()))
    assert errs == ("", "") and len(done) >= 20
    assert [beat for beat, name in enumerate(labels(Path(rr_file), 80)) if name == "V"] == done
