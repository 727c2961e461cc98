"""Recognises solvers' own files, which cannot be read, and says how to export stresses from each solver."""

import re
import struct

from checker.readers.source import SourceFile

_ABAQUS = "In Abaqus/CAE, use Report > Field Output to write the components of S at the nodes, for one frame."
_ANSYS = "In Ansys, list the stresses with `PRNSOL, S, COMP` into a file, or export the six components as one table."
_NASTRAN = "Ask Nastran for `STRESS(PRINT) = ALL` and name the .f06 file, or export the components as a table."
_LS_DYNA = "Open it in ParaView and save the stress as .vtu, or export the six components from LS-PrePost as one table."
_KINDS = {
    "odb": ("an Abaqus output database", _ABAQUS),
    "fil": ("an Abaqus results file", _ABAQUS),
    "rst": ("an Ansys results file", _ANSYS),
    "op2": ("a Nastran OP2 file", _NASTRAN),
    "xdb": ("a Nastran XDB file", _NASTRAN),
    "pch": ("a Nastran punch file", _NASTRAN),
    "d3plot": ("an LS-DYNA d3plot file", _LS_DYNA),
    "h3d": ("an Altair H3D file", "In HyperView, export the stress components as one table."),
    "exo": ("an Exodus or other netCDF file", "Open it in ParaView, apply Merge Blocks, and save as .vtu."),
    "inp": ("a solver's input deck", "Solve it, and name the file of results."),
}
_BY_SUFFIX_ALONE = ("odb", "rst", "op2")


def refuse_database(source: SourceFile, start: bytes) -> None:
    """Raises `Problem` if the file that begins with `start` is a solver's own."""
    if kind := _by_signature(start) or _by_name(source.path.name.lower(), b"\0" in start):
        what, fix = _KINDS[kind]
        raise source.problem("unknown-format", f"this is {what}, which cannot be read", fix=fix)


def _by_name(name: str, is_binary: bool) -> str | None:
    kind = "d3plot" if re.search(r"d3plot\d*$", name) else name.rpartition(".")[2] if "." in name else ""
    return kind if kind in _BY_SUFFIX_ALONE or (is_binary and kind in _KINDS and kind != "inp") else None


def _by_signature(start: bytes) -> str | None:
    marks = {
        "odb": rb"(?s).{0,16}HKSRD",
        "exo": rb"CDF[\x01\x02\x05]",
        "pch": rb"\$TITLE +=.*\s+\$SUBTITLE *=",
        "inp": rb"(?i)\s*(?:\*\*.*+\s++)*+\*(?:heading|node|keyword|include)\b",
    }
    if kind := next((kind for kind, mark in marks.items() if re.match(mark, start[:4096])), None):
        return kind
    padded = start.ljust(256, b"\xff")
    for order in "<>":
        words, wide = struct.unpack_from(f"{order}32i", padded), struct.unpack_from(f"{order}32q", padded)
        # Fortran records: the length, in words, of the date or of a table's name.
        if words[:4] in ((4, 3, 4, 12), (4, 2, 4, 8)) or b"NASTRAN FORT TAPE ID CODE" in start[:256]:
            return "op2"
        # A header of 100 words, which starts with the file's number.
        if words[0] in (100, 404) and 12 in words[1:3]:
            return "rst"
        # A title of ten words. Then come the kind of file, the dimensions, the count of nodes and the solver's code.
        if any(w[11] % 1000 in (0, 1, 5) and 2 <= w[15] <= 9 and w[16] > 0 and w[17] in (2, 6) for w in (words, wide)):
            return "d3plot" if start[:40].replace(b"\0", b" ").decode("latin-1").isprintable() else None
    return None
