"""Recognises files that are not read as tables, and says how to get a table out of each."""

import re

from checker.language.diagnostics import Problem
from checker.readers.databases import refuse_database
from checker.readers.source import SourceFile

_UNPACK = "Unpack it first."
_DEWESOFT = "a Dewesoft recording", "In DewesoftX, open it under Analyse, and use Export to write CSV, MATLAB or UFF."
_CATMAN = "a catman binary file", "In catman, export or convert the measurement to ASCII, MDF, MATLAB or UFF 58."
_BY_SIGNATURE = {
    rb"\xd0\xcf\x11\xe0": (
        "an old Excel workbook, or one with a password",
        "Save it as xlsx without a password, or as CSV.",
    ),
    rb"\x1f\x8b": ("a gzip archive", _UNPACK),
    rb"7z\xbc\xaf": ("a 7-Zip archive", _UNPACK),
    rb"\x89HDF": ("an HDF5 file", "Export the channels as CSV, Parquet or npy."),
    rb"%PDF-": ("a PDF document", "Save the table as CSV."),
    rb"TDSh": ("the index of a TDMS file", "Name the .tdms file itself."),
    rb"version https://git-lfs": ("a Git LFS pointer, not the data", "Fetch the data with `git lfs pull`."),
    rb"MULTI_STREAM_FILE": _DEWESOFT,
    rb"\|CF,\d|\|imc3,": (
        "an imc recording",
        "In imc FAMOS or the imc Format Converter, save it as ASCII, MDF or MATLAB.",
    ),
    # The version of the format, 5006 to 5015, and then the offset of the data.
    rb"[\x8e-\x97]\x13...\0": _CATMAN,
}
_DEWESOFT_ENDINGS = (".dxd", ".dxz", ".d7d", ".d7z")


def refuse_unreadable(source: SourceFile, start: bytes) -> None:
    """Raises `Problem` if the file that begins with `start` is of a known kind that is not read."""
    found = next((kind for mark, kind in _BY_SIGNATURE.items() if re.match(mark, start, re.DOTALL)), None)
    if found is None and b"\0" in start and source.path.suffix.lower() in _DEWESOFT_ENDINGS:
        found = _DEWESOFT
    if found:
        raise source.problem("unknown-format", f"this is {found[0]}", fix=found[1])


def refuse_solver_file(source: SourceFile, start: bytes) -> None:
    """Raises `Problem` if a binary file is an FE solver's own."""
    try:
        if b"\0" in start or b"HKSRD" in start[:32]:
            refuse_database(source, start)
    except Problem as problem:
        problem.fix = f"For a history, export the result over time as CSV. For a field of stresses: {problem.fix}"
        raise
