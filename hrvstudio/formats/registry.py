"""Which reader a file goes to, and which files of a folder are recordings."""

import re
from pathlib import Path

from hrvstudio.errors import InputError
from hrvstudio.formats.arrays.reader import ARRAYS
from hrvstudio.formats.biopac import BIOPAC
from hrvstudio.formats.channels import keep_channels
from hrvstudio.formats.content import require_heart, settle_kinds
from hrvstudio.formats.delimited.reader import INTERVAL_TEXT
from hrvstudio.formats.devices.fit import FIT
from hrvstudio.formats.devices.polar import POLAR
from hrvstudio.formats.devices.suunto import SUUNTO
from hrvstudio.formats.edf.reader import EDF
from hrvstudio.formats.ishne import ISHNE
from hrvstudio.formats.options import ReadOptions
from hrvstudio.formats.signal_text.catheter_lab import BARD, PRUCKA
from hrvstudio.formats.signal_text.labchart import LABCHART
from hrvstudio.formats.spreadsheet import SPREADSHEET
from hrvstudio.formats.wfdb.reader import WFDB
from hrvstudio.model import Recording

# The first to claim a file reads it, so formats with a signature go first and plain text last.
_FORMATS = (FIT, POLAR, SUUNTO, BARD, PRUCKA, LABCHART, EDF, ISHNE, WFDB, ARRAYS, BIOPAC, SPREADSHEET, INTERVAL_TEXT)

_NEVER_A_RECORDING = re.compile(
    r"\..*|.*\.hrvreview.*|.*\.settings\.json|.*~|.*\.(md5|sha\d+)"
    r"|(records(-\w+)?|annotators|licen[cs]e|copying|readme|doi|(md5|sha\d*|check)sums?)(\.(txt|md))?",
    re.IGNORECASE,
)
# Recordings by their names, even if no reader claims them: listing them gets them reported.
_NAMED_AS_A_RECORDING = re.compile(
    r".*\.(acq|adicht|bdf|cnt|dcm|ecg|edf|eeg|fif|fit|gdf|h5|hdf5|hrm|mat|mff|mwf|npy|npz|nwb|rhd|scp|smrx?|tdms|xdf)",
    re.IGNORECASE,
)
_NO_OPTIONS = ReadOptions()


def read_recording(path: Path, options: ReadOptions = _NO_OPTIONS) -> Recording:
    """The recording that a file holds or belongs to. Raises InputError if there is none."""
    try:
        file = _existing_file(path)
        for candidate in _FORMATS:
            if candidate.claims(file):
                recording = keep_channels(settle_kinds(candidate.read(file, options)), options.channel, file)
                return require_heart(recording, chosen=bool(options.channel))
    except OSError as error:
        name = Path(error.filename or path).name
        cause = (error.strerror or "input error").lower()
        raise InputError(f"{name}: the file cannot be read ({cause}); check its permissions and its drive") from error
    raise InputError(f"{path.name}: the content is in no format that HRV Studio knows; export it as EDF, WFDB or text")


def find_recordings(folder: Path) -> list[Path]:
    """One path for each recording directly in a folder, sorted. Damaged ones count, so that they get reported."""
    try:
        files = sorted(path for path in folder.iterdir() if not _NEVER_A_RECORDING.fullmatch(path.name))
        files = [path for path in files if path.is_file()]
    except OSError as error:
        cause = (error.strerror or "input error").lower()
        raise InputError(f"{folder}: the folder cannot be read ({cause}); check its name and permissions") from error
    recordings: list[Path] = []
    for candidate in _FORMATS:
        found = dict(candidate.survey(files))
        parts = {part for others in found.values() for part in others}
        recordings += found.keys() - parts
        files = [path for path in files if path not in found and path not in parts]
    return sorted(recordings + [path for path in files if _NAMED_AS_A_RECORDING.fullmatch(path.name)])


def _existing_file(path: Path) -> Path:
    if not path.is_file():
        # A WFDB record goes by its name with no extension.
        header = Path(f"{path}.hea")
        if not header.is_file():
            if path.is_dir():
                raise InputError(f"{path}: this is a folder; choose a recording in it")
            raise InputError(f"{path}: there is no such file; check the name and the folder")
        path = header
    if not path.stat().st_size:
        raise InputError(f"{path.name}: the file is empty; copy or export it again")
    return path
