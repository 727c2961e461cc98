"""CalculiX `.frd` results, as text or binary.

A text row has fixed columns: 3 for its key, 10 for the id (5 in the short format), and 12 for each value.
"""

import re
from collections.abc import Iterator
from io import BytesIO
from itertools import islice, takewhile
from typing import BinaryIO, NamedTuple

import numpy as np

from checker.language.decoding import decode, evident_encoding
from checker.readers.fe.components import by_name, by_order
from checker.readers.fe.results import Floats, Integers, Locations, Mesh, StressField, StressRequest, chosen_step
from checker.readers.source import DataFile, listed, quoted

_ROWS_AT_ONCE = 50_000
_VALUE = re.compile(rb"\s*([-+]?\d*\.\d+)(?:[eE]([-+]\d{2,3})(?!\.)|([-+]\d{3})(?![\d.]))?")
# Each element type's cell, and where VTK's nodes are among its own.
_CELLS: dict[int, tuple[str, tuple[int, ...]]] = {
    1: ("hexahedron", tuple(range(8))),
    2: ("wedge", tuple(range(6))),
    3: ("tetra", tuple(range(4))),
    4: ("hexahedron20", (*range(12), 16, 17, 18, 19, 12, 13, 14, 15)),
    5: ("wedge15", (*range(9), 12, 13, 14, 9, 10, 11)),
    6: ("tetra10", tuple(range(10))),
    7: ("triangle", tuple(range(3))),
    8: ("triangle6", tuple(range(6))),
    9: ("quad", tuple(range(4))),
    10: ("quad8", tuple(range(8))),
    11: ("line", (0, 1)),
    12: ("line3", (0, 1, 2)),
}


class _FrdBlock(NamedTuple):
    """`form` is 0 for short text, 1 for long text, 2 for binary and 3 for binary with doubles."""

    start: int
    rows: int
    form: int
    names: tuple[str, ...] = ("x", "y", "z")
    name: str = ""
    step: str = ""


def is_frd(start: str) -> bool:
    return bool(re.match(r"\ufeff?\s*(?:1C|1U[A-Z]|2C  )", start))


def read_frd(source: DataFile, request: StressRequest) -> StressField:
    start = source.start(128)
    with source.open() as handle:
        if evident_encoding(start) or b"\r" in start.replace(b"\r\n", b"")[:-1]:
            # An editor has saved it again.
            return _FrdFile(source, BytesIO(decode(handle.read()).text.encode())).stresses(request)
        return _FrdFile(source, handle).stresses(request)


class _FrdFile:
    def __init__(self, source: DataFile, handle: BinaryIO) -> None:
        self._source, self._handle = source, handle
        self._nodes: _FrdBlock | None = None
        self._elements: _FrdBlock | None = None
        self._results: list[_FrdBlock] = []
        self._complete = False
        self._survey()

    def _survey(self) -> None:
        while line := self._handle.readline(4096):
            key = line.split(None, 1)[0] if line.strip() else b""
            if key == b"2C":
                self._nodes = self._skipped(self._block(line))
            elif key == b"3C":
                self._elements = self._block(line)
                for _ in self._element_rows(self._elements) if self._elements.form > 1 else self._lines():
                    pass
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
        step = f"time {line[12:24].decode('latin-1').strip()}"
        return block._replace(start=self._handle.tell(), names=tuple(names), name=found[1], step=step)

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
        """Some Windows builds write exponents of three digits, which shifts the columns."""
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
        """Each element's type and nodes."""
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
            raise source.problem("unknown-field", what, fix="Ask CalculiX for stresses with `*EL FILE` and `S`.")
        block = blocks[chosen_step(source, [block.step for block in blocks], request.step)]
        layout = by_name(source, block.names, request._replace(field=None))
        if layout is None or len(layout.sides) > 1:
            what = f"the {len(block.names)} components of {quoted(block.name)}"
            layout = by_order(source, range(len(block.names)), request.order, what)
        ids, values = self._rows(block)
        warnings = list(layout.warnings)
        if block.rows not in (0, len(ids)):
            warnings.append(f"{source.name}: it announces stresses at {block.rows} nodes, and holds {len(ids)}")
        if not self._complete:
            warnings.append(f"{source.name}: it lacks the closing 9999, so the analysis may not have finished")
        mesh = self._mesh(ids, request.with_mesh)
        form = (("Format", "CalculiX results"), ("Field", block.name), ("Step", block.step))
        return StressField(
            Locations(ids, positions=mesh.points[mesh.owners] if mesh else None),
            layout.tensors(values.T),
            (*form, ("Components", layout.text)),
            tuple(warnings),
            mesh=mesh if request.with_mesh else None,
        )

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

        by_kind: dict[int, list[list[int]]] = {}
        for kind, nodes in self._element_rows(self._elements) if with_cells and self._elements else ():
            by_kind.setdefault(kind, []).append(nodes)
        cells = tuple((_CELLS[kind][0], index(np.array(rows)[:, _CELLS[kind][1]])) for kind, rows in by_kind.items())
        return Mesh(points, cells, index(result_ids))


def _record(block: _FrdBlock) -> np.dtype[np.void]:
    return np.dtype([("id", "<i4"), ("values", "<f8" if block.form == 3 else "<f4", (len(block.names),))])
