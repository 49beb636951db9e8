import json
import socket

import numpy as np
import pytest

from tests.safety import children
from tests.safety.test_exports import write_cohort

COMMANDS = """
    import tests.safety.offline
    import json, os, sys
    from hrvstudio.cli.main import main
    os.chdir(sys.argv[1])
    print([main(words) for words in json.loads(sys.argv[2])], file=sys.stderr)
"""


@pytest.fixture
def port():
    """That of a listener of the test's own, which must hear from nobody."""
    with socket.create_server(("127.0.0.1", 0)) as server:
        yield server.getsockname()[1]
        server.setblocking(False)
        with pytest.raises(BlockingIOError):
            server.accept()


def write_record(folder, signal_file="a.dat"):
    """In format 8, which the wfdb library reads for us, through fsspec."""
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "a.hea").write_text(f"a 1 250 1000\n{signal_file} 8 200/mV 8 0 0 0 0 ECG\n")
    np.tile(np.int8([1, -1]), 500).tofile(folder / "a.dat")


def test_the_guard_would_notice(port):
    code = f"import tests.safety.offline, socket; socket.socket().connect(('127.0.0.1', {port}))"
    assert "refused socket.connect" in children.run(code)[2]


def test_no_command_and_no_export_uses_the_network(rr_file, tmp_path):
    write_cohort(tmp_path)
    commands = [
        ["plugins"],
        ["info", "--demo"],
        *(["beats", str(rr_file), "-o", f"beats.{kind}"] for kind in ("csv", "txt", "edf", "atr")),
        ["analyze", str(rr_file), "-o", "a.csv", "--tables", "tables", "--report", "a.pdf"],
        ["study", "features.csv", "--clinical", "clinical.csv", "--outcome", "stroke", "-o", "study"],
    ]
    _, _, err = children.run(COMMANDS, tmp_path, json.dumps(commands))
    assert "socket" not in err and err.endswith(f"{[0] * len(commands)}\n"), err


@children.posix_only
def test_what_looks_like_an_address_is_a_path_on_this_computer(tmp_path, port):
    address = f"http://127.0.0.1:{port}"
    write_record(tmp_path / address)
    write_record(tmp_path / f"file::{address}")
    write_record(tmp_path / "pointing", f"{address}/a.dat")
    names = [f"{address}/a", f"file::{address}/a", f"{address}/absent.hea", "pointing/a"]
    _, _, err = children.run(COMMANDS, tmp_path, json.dumps([["beats", name, "--detect"] for name in names]))
    assert "socket" not in err and "unexpected" not in err and err.endswith("[0, 1, 1, 1]\n")
    assert all(words in err for words in ("a path with '::'", "there is no such file", "outside its own folder"))
