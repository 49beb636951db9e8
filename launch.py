#!/usr/bin/env python3
"""Set up HRV Studio in .venv beside this file, and start it. Needs only Python.

python launch.py                  open the demo; with no display, write its report and features
python launch.py ARGUMENTS        run `hrvstudio ARGUMENTS`
python launch.py test [ARGUMENTS] run the tests; the arguments go to pytest
"""

# Annotations are quoted and the syntax is plain, so that an old Python gets as far as being told so.

import hashlib
import importlib.util
import os
import signal
import subprocess
import sys
from pathlib import Path

OLDEST_PYTHON = (3, 11)
NEWEST_PINNED_PYTHON = (3, 13)
ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")


def main(arguments: "list[str]") -> int:
    if sys.version_info < OLDEST_PYTHON:
        sys.exit(
            f"HRV Studio needs Python 3.11 or newer, and this is {sys.version_info[0]}.{sys.version_info[1]}; "
            "install one from python.org and run this again with it."
        )
    if arguments[:1] == ["test"]:
        set_up("test")
        return run_tests(arguments[1:])
    set_up("")
    return run(["-m", "hrvstudio", *(arguments or demo_arguments())])


def set_up(extra: str) -> None:
    """Make the environment and install into it, unless it already holds what the project's files ask for."""
    stamp = VENV / "installed.txt"
    if not works("pass") or not (stamp.exists() or works("import pip")):
        make_environment()
    # An editable install holds the folder's path, so a moved checkout counts as a change.
    sources = [os.fsencode(ROOT), *((ROOT / name).read_bytes() for name in ("pyproject.toml", "constraints.txt"))]
    digest = hashlib.sha256(b"\0".join(sources)).hexdigest()
    installed = stamp.read_text().splitlines() if stamp.exists() else []
    if installed[:1] == [digest] and (not extra or extra in installed):
        return
    say("Installing HRV Studio and its libraries into .venv; the first time takes a few minutes.")
    pins = ["--constraint", "constraints.txt"] if sys.version_info[:2] <= NEWEST_PINNED_PYTHON else []
    install = [str(PYTHON), "-m", "pip", "install", "--quiet", "--disable-pip-version-check", *pins]
    # Standard output is kept for the command, which may be writing CSV there.
    if subprocess.call([*install, "--editable", f".[{extra}]" if extra else "."], cwd=ROOT, stdout=sys.stderr):
        sys.exit("The installation failed, for the reason above. It needs the network once; run this again to retry.")
    stamp.write_text(f"{digest}\n{extra}\n")


def make_environment() -> None:
    if not all(importlib.util.find_spec(module) for module in ("venv", "ensurepip")):
        sys.exit(
            "This Python lacks its venv module; on Debian and Ubuntu, install it with: "
            f"sudo apt install python3.{sys.version_info[1]}-venv"
        )
    if subprocess.call([sys.executable, "-m", "venv", "--clear", str(VENV)], stdout=sys.stderr):
        sys.exit(f"{VENV} could not be made, for the reason above; the folder must be one that you may write to.")


def works(code: str) -> bool:
    """Whether the environment's Python runs the code. It does not after the system's Python is replaced."""
    try:
        return subprocess.call([str(PYTHON), "-c", code], stderr=subprocess.DEVNULL) == 0
    except OSError:
        return False


def demo_arguments() -> "list[str]":
    from hrvstudio.cli import display

    if display.has_display():
        return ["--demo"]
    missing = display.missing_libraries(x11=True)
    if missing:
        say(f"Note: {missing}")
    say("There is no display, so the demo is analysed into demo-report.pdf and demo-features.csv.")
    return ["analyze", "--demo", "--report", "demo-report.pdf", "-o", "demo-features.csv"]


def run_tests(arguments: "list[str]") -> int:
    from hrvstudio.cli import display

    missing = display.missing_libraries(x11=False)
    if missing:
        # pytest-qt imports Qt as it starts, so it must go too, and with it the meaning of its settings.
        without_qt = ["-p", "no:pytest-qt", "--ignore=tests/gui", "-W", "ignore::pytest.PytestConfigWarning"]
        arguments = [*without_qt, *arguments]
    elif display.uses_x11() and (display.missing_libraries(x11=True) or not display.has_display()):
        os.environ["QT_QPA_PLATFORM"] = "offscreen"
    os.chdir(ROOT)
    status = run(["-m", "pytest", *arguments])
    if missing:
        say(f"The tests in tests/gui were skipped: {missing}")
    return status


def run(arguments: "list[str]") -> int:
    """Run the environment's Python. Ctrl-C reaches it too, so we leave the answer to it."""
    with subprocess.Popen([str(PYTHON), *arguments]) as process:
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        signal.signal(signal.SIGTERM, lambda number, frame: process.terminate())
    return process.returncode if process.returncode >= 0 else 128 - process.returncode


def say(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)
