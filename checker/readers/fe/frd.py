"""Reads stresses, with their mesh, from CalculiX `.frd` results."""

import re
from collections.abc import Iterator
from io import BytesIO
from itertools import chain

import numpy as np

from checker.language.decoding import decode, evident_encoding
from checker.readers.fe.components import of_array
from checker.readers.fe.frd_blocks import CELLS, FrdBlock, FrdFile
from checker.readers.fe.result_sets import MID_SURFACE, choose_sets, field_warnings
from checker.readers.fe.results import (
    ComplexPart,
    Connectivity,
    Floats,
    Integers,
    Locations,
    Members,
    Mesh,
    StressField,
    StressRequest,
)
from checker.readers.fe.surface import unwritten_nodes
from checker.readers.source import SourceFile, listed, quoted

_FLAT, _LINES = {7, 8, 9, 10}, {11, 12}
_OTHER_PART = {"STRESS": "STRESSI", "STRESSI": "STRESS"}
_NEGLIGIBLE_PART = 0.01
"""A part of a harmonic response this much smaller than the other adds 0.005 % to the amplitude."""
_NOISE = 1e-5
_BEAMS = (
    "beams are written as lines, so their values are section forces and moments under `SECTION FORCES`, and "
    "otherwise lack the bending stress; write them with `OUTPUT=3D`"
)


def is_frd(start: str) -> bool:
    """Whether a file that begins with `start` is an `.frd` file."""
    return bool(re.match(r"\ufeff?\s*(?:1C|1U[A-Z]|2C  )", start))


def read_frd(source: SourceFile, request: StressRequest) -> Iterator[StressField]:
    """The stresses of the block and of each result set that `request` picks."""
    start = source.start(128)
    with source.open() as handle:
        if evident_encoding(start) or b"\r" in start.replace(b"\r\n", b"")[:-1]:
            # An editor has saved it again.
            yield from _FrdResults(source, BytesIO(decode(handle.read()).text.encode())).stresses(request)
        else:
            yield from _FrdResults(source, handle).stresses(request)


class _FrdResults(FrdFile):
    """What the blocks of an `.frd` file mean."""

    def stresses(self, request: StressRequest) -> Iterator[StressField]:
        source, field = self.source, (request.field or "STRESS").upper()
        blocks = [block for block in self.results if block.name.upper() == field]
        if not blocks:
            names = listed([quoted(name) for name in dict.fromkeys(block.name for block in self.results)])
            what = f"there is no field {quoted(field)}: it has {names or 'no results'}"
            has_stress = any(block.name == "STRESS" for block in self.results)
            fix = "Leave out `field`." if has_stress else "Ask CalculiX for stresses with `*EL FILE` and `S`."
            raise source.problem("unknown-field", what, fix=fix)
        for count, chosen in enumerate(choose_sets(source, [block.step for block in blocks], request)):
            block = blocks[chosen.position]
            found = self._of_block(block, request, field)
            found = found if count else self._located(found, block, request.with_mesh)
            yield chosen.noted_on(found, ("Format", "CalculiX results"), ("Field", block.name))

    def _of_block(self, block: FrdBlock, request: StressRequest, field: str) -> StressField:
        source = self.source
        layout = of_array(source, block.name, block.names, request)
        ids, values = self.rows(block)
        tensors = layout.tensors(source, values.T)
        if len(tensors) != len(ids):
            raise source.problem("not-a-tensor", f"{quoted(block.name)} is not one tensor", fix="Leave out `field`.")
        warnings = [*layout.warnings, *(() if field in _OTHER_PART else field_warnings(source, block.name))]
        if block.rows not in (0, len(ids)):
            warnings.append(f"{source.name}: it announces stresses at {block.rows} nodes, and holds {len(ids)}")
        if not self.complete:
            warnings.append(f"{source.name}: it lacks the closing 9999, so the analysis may not have finished")
        form = (("Components", layout.text),)
        return StressField(
            Locations(ids), tensors, form, tuple(warnings), complex_part=self._complex_part(block, tensors)
        )

    def _located(self, found: StressField, block: FrdBlock, with_mesh: bool) -> StressField:
        """The stresses with their coordinates, and with what the elements say of them."""
        ids = found.sites.ids
        mesh, materials, node_ids = self._mesh(ids, with_mesh)
        if block.name.upper() not in ("STRPOS", "STRNEG"):
            lacking = self._without_bending(block, ids, found.tensors, mesh)
            found = found._replace(warnings=(*found.warnings, *(f"{self.source.name}: {what}" for what in lacking)))
        sets = {name: (Members(materials, (number,), True),) for name, number in self.materials.items()}
        return found._replace(
            sites=Locations(ids, positions=mesh.points[mesh.owners] if mesh else None),
            mesh=mesh if with_mesh else None,
            sets=sets if with_mesh and len(materials) else {},
            unwritten=unwritten_nodes(mesh, node_ids, mesh.owners) if mesh and len(ids) < len(node_ids) else None,
        )

    def _complex_part(self, block: FrdBlock, tensors: Floats) -> ComplexPart | None:
        """Which part of a harmonic response `block` is, unless it is none or the other part is negligible."""
        others = [other for other in self.results if other.name == _OTHER_PART.get(block.name)]
        for step, other in enumerate(others, 1):
            if other.step == block.step:
                size = np.abs(self.rows(other)[1]).max(initial=0)
                if not size <= _NEGLIGIBLE_PART * np.abs(tensors).max(initial=0):
                    return ComplexPart(block.step, block.name, other.name, step)
        return None

    def _without_bending(self, block: FrdBlock, ids: Integers, tensors: Floats, mesh: Mesh | None) -> list[str]:
        """Warnings for shells and beams that were not expanded to solids, so that their faces are not in the file."""
        if not self.elements or not self.kinds & (_FLAT | _LINES):
            return []
        nodes: dict[str, set[int]] = {"flat": set(), "line": set(), "solid": set()}
        for kind, _, row in self.element_rows(self.elements):
            nodes["flat" if kind in _FLAT else "line" if kind in _LINES else "solid"].update(row)
        # A spring is a line too, but has no stress at a node of its own.
        warnings = [_BEAMS] if tensors[np.isin(ids, list(nodes["line"] - nodes["flat"] - nodes["solid"]))].any() else []
        flat = np.isin(ids, list(nodes["flat"]))
        if flat.any() and not self._is_plane(
            block, tensors[flat], None if mesh is None else mesh.points[mesh.owners[flat]]
        ):
            warnings.append(f"{MID_SURFACE}; write them with `OUTPUT=3D`")
        return warnings

    def _is_plane(self, block: FrdBlock, tensors: Floats, points: Floats | None) -> bool:
        """Whether flat elements are plane or axisymmetric. Shells have the same types, but leave the plane z = 0."""
        vectors = [self.rows(other)[1] for other in self.results if (other.name, other.step) == ("DISP", block.step)]
        outside = [(tensors[:, 4:], tensors), *((v[:, 2:3], v) for v in (*vectors, points) if v is not None)]
        return all(np.abs(part).max(initial=0) <= _NOISE * np.abs(whole).max(initial=0) for part, whole in outside)

    def _mesh(self, result_ids: Integers, with_cells: bool) -> tuple[Mesh | None, Integers, Integers]:
        """The mesh, each cell's material and each point's id. Cells are also read where some node has no result."""
        if self.nodes is None or not len((read := self.rows(self.nodes))[0]):
            return None, np.empty(0, np.int64), np.empty(0, np.int64)
        ids, points = read
        order = np.argsort(ids, kind="stable")

        def index(wanted: Integers) -> Integers:
            found = order[np.searchsorted(ids[order], wanted).clip(max=len(ids) - 1)]
            if (absent := wanted[ids[found] != wanted]).size:
                raise self.source.damaged(f"node {absent[0]} has no coordinates")
            return np.asarray(found)

        with_cells = with_cells or len(result_ids) < len(ids)
        elements = list(self.element_rows(self.elements)) if with_cells and self.elements else []
        if not elements:
            return Mesh.of_points(points, index(result_ids)), np.empty(0, np.int64), ids
        rows = [[nodes[place] for place in CELLS[kind][1]] for kind, _, nodes in elements]
        cells = Connectivity(np.cumsum([0, *map(len, rows)]), index(np.fromiter(chain.from_iterable(rows), np.int64)))
        types, materials = np.array([(CELLS[kind][0], material) for kind, material, _ in elements]).T
        return Mesh(points, types, cells, index(result_ids)), materials, ids
