"""Reads CalculiX `.frd` results, as text or binary.

A text row has fixed columns: 3 for its key, 10 for the id (5 in the short format), and 12 for each value.
"""

import re
from collections.abc import Iterator
from io import BytesIO
from itertools import chain, islice, takewhile
from typing import BinaryIO, NamedTuple

import numpy as np

from checker.language.decoding import decode, evident_encoding
from checker.readers.fe.components import of_array
from checker.readers.fe.result_sets import MID_SURFACE, choose_set, field_warnings
from checker.readers.fe.results import (
    ComplexPart,
    Connectivity,
    Floats,
    Integers,
    Locations,
    Mesh,
    StressField,
    StressRequest,
)
from checker.readers.source import SourceFile, listed, quoted

_ROWS_AT_ONCE = 50_000
_VALUE = re.compile(rb"\s*([-+]?\d*\.\d+)(?:[eE]([-+]\d{2,3})(?!\.)|([-+]\d{3})(?![\d.]))?")
# For each element type, VTK's number for the cell, and where VTK's nodes are among the element's.
_CELLS: dict[int, tuple[int, tuple[int, ...]]] = {
    1: (12, tuple(range(8))),
    2: (13, tuple(range(6))),
    3: (10, tuple(range(4))),
    4: (25, (*range(12), 16, 17, 18, 19, 12, 13, 14, 15)),
    5: (26, (*range(9), 12, 13, 14, 9, 10, 11)),
    6: (24, tuple(range(10))),
    7: (5, tuple(range(3))),
    8: (22, tuple(range(6))),
    9: (9, tuple(range(4))),
    10: (23, tuple(range(8))),
    11: (3, (0, 1)),
    12: (21, (0, 1, 2)),
}
_FLAT, _LINES = {7, 8, 9, 10}, {11, 12}
_OTHER_PART = {"STRESS": "STRESSI", "STRESSI": "STRESS"}
_NEGLIGIBLE_PART = 0.01
"""A part of a harmonic response this much smaller than the other adds 0.005 % to the amplitude."""
_NOISE = 1e-5
_BEAMS = (
    "beams are written as lines, so their values are section forces and moments under `SECTION FORCES`, and "
    "otherwise lack the bending stress; write them with `OUTPUT=3D`"
)


class _FrdBlock(NamedTuple):
    """A block of nodes, elements or results, whose rows begin at the byte `start`. `step` names its result set.

    `form` is 0 for short text, 1 for long text, 2 for binary and 3 for binary with doubles.
    """

    start: int
    rows: int
    form: int
    names: tuple[str, ...] = ("x", "y", "z")
    name: str = ""
    step: str = ""


def is_frd(start: str) -> bool:
    """Whether a file that begins with `start` is an `.frd` file."""
    return bool(re.match(r"\ufeff?\s*(?:1C|1U[A-Z]|2C  )", start))


def read_frd(source: SourceFile, request: StressRequest) -> StressField:
    """The stresses of the block and result set that `request` picks."""
    start = source.start(128)
    with source.open() as handle:
        if evident_encoding(start) or b"\r" in start.replace(b"\r\n", b"")[:-1]:
            # An editor has saved it again.
            return _FrdFile(source, BytesIO(decode(handle.read()).text.encode())).stresses(request)
        return _FrdFile(source, handle).stresses(request)


class _FrdFile:
    """An open `.frd` file. Its blocks are found in one pass, and only those that are needed are read."""

    def __init__(self, source: SourceFile, handle: BinaryIO) -> None:
        self._source, self._handle = source, handle
        self._nodes: _FrdBlock | None = None
        self._elements: _FrdBlock | None = None
        self._results: list[_FrdBlock] = []
        self._kinds: set[int] = set()
        self._solver_step = self._mode = self._buckling_base = ""
        self._complete = False
        self._survey()
        # Only the blocks of imaginary parts tell a frequency from a time.
        harmonic = {block.step for block in self._results if block.name in ("STRESSI", "DISPI")}
        self._results = [
            block._replace(step=block.step.replace("time", "harmonic response at")) if block.step in harmonic else block
            for block in self._results
        ]

    def _survey(self) -> None:
        while line := self._handle.readline(4096):
            key = line.split(None, 1)[0] if line.strip() else b""
            if key == b"2C":
                self._nodes = self._skipped(self._block(line))
            elif key == b"3C":
                self._elements = self._block(line)
                self._kinds = self._element_kinds(self._elements)
            elif key == b"1PSTEP" and len(words := line.decode("latin-1").split()) == 4:
                self._solver_step, self._mode = f"step {words[3]}" + f", increment {words[2]}" * (words[2] != "0"), ""
            elif key == b"1PMODE":
                self._mode = line.decode("latin-1").split()[-1]
            elif key.startswith(b"100C"):
                self._results.append(self._skipped(self._result(line)))
            self._complete = key == b"9999" or (self._complete and not key)

    def _block(self, line: bytes) -> _FrdBlock:
        count, form = line[24:36].strip(), line[73:75].strip()
        if not count.isdigit() and not line.lstrip().startswith(b"100C"):
            count, form = [*line.split(), b"", b""][1:3]
        if not (count or b"0").isdigit() or len(count) > 12 or form not in (b"", b"0", b"1", b"2", b"3"):
            raise self._source.damaged(f"{quoted(line.decode('latin-1').strip())} is not the heading of a block")
        return _FrdBlock(self._handle.tell(), int(count or 0), int(form or 1))

    def _result(self, line: bytes) -> _FrdBlock:
        block, title = self._block(line), self._handle.readline(4096).decode("latin-1")
        if not (found := re.match(r"\s*-4\s+(\S{1,8})\s*(\d{1,3})\s", title)):
            raise self._source.damaged("a block of results has no name")
        names = []
        for _ in range(int(found[2])):
            entity = self._handle.readline(4096).decode("latin-1").split()
            if len(entity) < 2 or entity[0] != "-5":
                raise self._source.damaged(f"the block {quoted(found[1])} does not name its components")
            # The viewer works out ALL for itself: it has no column.
            names += [] if entity[-1].endswith("ALL") else [entity[1]]
        step = self._set_name(line.decode("latin-1"))
        return block._replace(start=self._handle.tell(), names=tuple(names), name=found[1], step=step)

    def _set_name(self, heading: str) -> str:
        value, analysis, count = heading[12:24].strip(), heading[56:58].strip(), heading[58:63].strip()
        when, step = f"time {value}", self._solver_step
        if analysis == "2" or "MODAL" in heading[63:]:
            step, when = step.partition(",")[0], f"mode {self._mode or count}, frequency {value}"
        elif analysis == "4":
            # A buckling step writes the state under the load first, and then its modes.
            if not self._buckling_base.startswith(f"{step}:"):
                self._buckling_base = f"{step}:{count}"
            if self._buckling_base != f"{step}:{count}":
                when = (
                    f"buckling mode {_number(count) - _number(self._buckling_base.rpartition(':')[2])}, factor {value}"
                )
        return f"{step}, {when}".lstrip(", ")

    def _element_kinds(self, block: _FrdBlock) -> set[int]:
        if block.form > 1:
            return {kind for kind, _ in self._element_rows(block)}
        start = 13 if block.form else 8
        kinds = {line[start : start + 5].strip() for line in self._lines() if line.startswith(b" -1")}
        return {int(kind) for kind in kinds if kind.isdigit()}

    def _skipped(self, block: _FrdBlock) -> _FrdBlock:
        if block.form > 1:
            end = block.start + block.rows * _record(block).itemsize
            if end > self._source.size:
                raise self._source.damaged("it is cut short inside a block")
            self._handle.seek(end)
        else:
            for _ in self._lines():
                pass
        return block

    def _lines(self) -> Iterator[bytes]:
        for line in self._handle:
            key = line[:3]
            if key in (b" -1", b" -2"):
                yield line
            elif line.strip() == b"-3":
                return
            elif line.strip():
                raise self._source.damaged(f"{quoted(line.decode('latin-1').strip())} is not a row of a block")
        raise self._source.damaged("it is cut short inside a block")

    def _rows(self, block: _FrdBlock) -> tuple[Integers, Floats]:
        self._handle.seek(block.start)
        if block.form > 1:
            rows = np.frombuffer(self._handle.read(block.rows * _record(block).itemsize), _record(block))
            with np.errstate(invalid="ignore"):
                return rows["id"].astype(np.int64), rows["values"].astype(np.float64)
        lines = self._lines()
        batches = takewhile(bool, (list(islice(lines, _ROWS_AT_ONCE)) for _ in iter(int, 1)))
        parts = [self._text_rows(batch, 10 if block.form else 5, len(block.names)) for batch in batches]
        if not parts:
            return np.empty(0, np.int64), np.empty((0, len(block.names)))
        return np.concatenate([ids for ids, _ in parts]), np.concatenate([values for _, values in parts])

    def _text_rows(self, lines: list[bytes], id_width: int, count: int) -> tuple[Integers, Floats]:
        layout = np.dtype([("key", "S3"), ("id", f"S{id_width}"), ("values", "S12", (count,))])
        lines = [line.rstrip() for line in lines]
        if set(map(len, lines)) == {layout.itemsize} and b"\0" not in (data := b"".join(lines)):
            rows = np.frombuffer(data, layout)
            try:
                with np.errstate(over="ignore"):
                    return rows["id"].astype(np.int64), rows["values"].astype(np.float64)
            except ValueError:
                pass
        read = [self._odd_row(line, id_width, count) for line in lines]
        return np.array([node for node, _ in read], np.int64), np.array([values for _, values in read])

    def _odd_row(self, line: bytes, id_width: int, count: int) -> tuple[int, list[float]]:
        """A row whose columns are shifted, as by the exponents of three digits that some Windows builds write."""
        node, rest = line[3 : 3 + id_width].strip(), line[3 + id_width :]
        if not node.isdigit():
            raise self._source.damaged(f"{quoted(line.decode('latin-1').strip())} does not start with a node's id")
        if wrong := _VALUE.sub(b"", rest).strip():
            what = f"at node {int(node)}, {quoted(wrong.decode('latin-1'))} is not a number"
            raise self._source.problem("not-a-number", what)
        values = [float(digits + b"e" + (power or bare or b"0")) for digits, power, bare in _VALUE.findall(rest)]
        if len(values) != count:
            raise self._source.damaged(f"node {int(node)} has {len(values)} values, not {count}")
        return int(node), values

    def _element_rows(self, block: _FrdBlock) -> Iterator[tuple[int, list[int]]]:
        """Yields each element's type and the ids of its nodes."""
        self._handle.seek(block.start)
        try:
            if block.form > 1:
                for _ in range(block.rows):
                    kind = int(np.frombuffer(self._handle.read(16), "<i4", 4)[1])
                    size = len(_CELLS[kind][1])
                    yield kind, np.frombuffer(self._handle.read(4 * size), "<i4", size).tolist()
                return
            width, kind = 10 if block.form else 5, 0
            nodes: list[int] = []
            for line in self._lines():
                if line.startswith(b" -1"):
                    kind, nodes = int(line[3 + width : 8 + width]), []
                    continue
                nodes += [int(line[start : start + width]) for start in range(3, len(line.rstrip()), width)]
                if len(nodes) == len(_CELLS[kind][1]):
                    yield kind, nodes
        except (ValueError, KeyError):
            raise self._source.damaged("an element cannot be read") from None

    def stresses(self, request: StressRequest) -> StressField:
        source, field = self._source, (request.field or "STRESS").upper()
        blocks = [block for block in self._results if block.name.upper() == field]
        if not blocks:
            names = listed([quoted(name) for name in dict.fromkeys(block.name for block in self._results)])
            what = f"there is no field {quoted(field)}: it has {names or 'no results'}"
            has_stress = any(block.name == "STRESS" for block in self._results)
            fix = "Leave out `field`." if has_stress else "Ask CalculiX for stresses with `*EL FILE` and `S`."
            raise source.problem("unknown-field", what, fix=fix)
        chosen = choose_set(source, [block.step for block in blocks], request.step)
        block = blocks[chosen.position]
        layout = of_array(source, block.name, block.names, request)
        ids, values = self._rows(block)
        tensors = layout.tensors(source, values.T)
        if len(tensors) != len(ids):
            raise source.problem("not-a-tensor", f"{quoted(block.name)} is not one tensor", fix="Leave out `field`.")
        part = self._complex_part(block, tensors)
        warnings = [*layout.warnings, *(() if field in _OTHER_PART else field_warnings(source, block.name))]
        if block.rows not in (0, len(ids)):
            warnings.append(f"{source.name}: it announces stresses at {block.rows} nodes, and holds {len(ids)}")
        if not self._complete:
            warnings.append(f"{source.name}: it lacks the closing 9999, so the analysis may not have finished")
        mesh = self._mesh(ids, request.with_mesh)
        if field not in ("STRPOS", "STRNEG"):
            warnings += [f"{source.name}: {warning}" for warning in self._without_bending(block, ids, tensors, mesh)]
        found = StressField(
            Locations(ids, positions=mesh.points[mesh.owners] if mesh else None),
            tensors,
            (("Components", layout.text),),
            tuple(warnings),
            mesh=mesh if request.with_mesh else None,
            complex_part=part,
        )
        return chosen.noted_on(found, ("Format", "CalculiX results"), ("Field", block.name))

    def _complex_part(self, block: _FrdBlock, tensors: Floats) -> ComplexPart | None:
        """Which part of a harmonic response `block` is, unless it is none or the other part is negligible."""
        others = [other for other in self._results if other.name == _OTHER_PART.get(block.name)]
        for step, other in enumerate(others, 1):
            if other.step == block.step:
                size = np.abs(self._rows(other)[1]).max(initial=0)
                if not size <= _NEGLIGIBLE_PART * np.abs(tensors).max(initial=0):
                    return ComplexPart(block.step, block.name, other.name, step)
        return None

    def _without_bending(self, block: _FrdBlock, ids: Integers, tensors: Floats, mesh: Mesh | None) -> list[str]:
        """Warnings for shells and beams that were not expanded to solids, so that their faces are not in the file."""
        if not self._elements or not self._kinds & (_FLAT | _LINES):
            return []
        nodes: dict[str, set[int]] = {"flat": set(), "line": set(), "solid": set()}
        for kind, row in self._element_rows(self._elements):
            nodes["flat" if kind in _FLAT else "line" if kind in _LINES else "solid"].update(row)
        # A spring is a line too, but has no stress at a node of its own.
        warnings = [_BEAMS] if tensors[np.isin(ids, list(nodes["line"] - nodes["flat"] - nodes["solid"]))].any() else []
        flat = np.isin(ids, list(nodes["flat"]))
        if flat.any() and not self._is_plane(
            block, tensors[flat], None if mesh is None else mesh.points[mesh.owners[flat]]
        ):
            warnings.append(f"{MID_SURFACE}; write them with `OUTPUT=3D`")
        return warnings

    def _is_plane(self, block: _FrdBlock, tensors: Floats, points: Floats | None) -> bool:
        """Whether flat elements are plane or axisymmetric. Shells have the same types, but leave the plane z = 0."""
        vectors = [self._rows(other)[1] for other in self._results if (other.name, other.step) == ("DISP", block.step)]
        outside = [(tensors[:, 4:], tensors), *((v[:, 2:3], v) for v in (*vectors, points) if v is not None)]
        return all(np.abs(part).max(initial=0) <= _NOISE * np.abs(whole).max(initial=0) for part, whole in outside)

    def _mesh(self, result_ids: Integers, with_cells: bool) -> Mesh | None:
        if self._nodes is None or not len((read := self._rows(self._nodes))[0]):
            return None
        ids, points = read
        order = np.argsort(ids, kind="stable")

        def index(wanted: Integers) -> Integers:
            found = order[np.searchsorted(ids[order], wanted).clip(max=len(ids) - 1)]
            if (absent := wanted[ids[found] != wanted]).size:
                raise self._source.damaged(f"node {absent[0]} has no coordinates")
            return np.asarray(found)

        elements = list(self._element_rows(self._elements)) if with_cells and self._elements else []
        if not elements:
            return Mesh.of_points(points, index(result_ids))
        rows = [[nodes[place] for place in _CELLS[kind][1]] for kind, nodes in elements]
        cells = Connectivity(np.cumsum([0, *map(len, rows)]), index(np.fromiter(chain.from_iterable(rows), np.int64)))
        return Mesh(points, np.array([_CELLS[kind][0] for kind, _ in elements]), cells, index(result_ids))


def _number(text: str) -> int:
    return int(text) if text.isdecimal() else 0


def _record(block: _FrdBlock) -> np.dtype[np.void]:
    return np.dtype([("id", "<i4"), ("values", "<f8" if block.form == 3 else "<f4", (len(block.names),))])
