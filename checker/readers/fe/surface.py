"""The surface of a mesh: the faces of its solids that no other solid shares, and its shells."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from checker.readers.fe.results import Integers, Locations, Mesh, Unwritten

WIDTH = 9
"""The places in a row of `Faces.points`: four corners, the middles of their four edges, and the centre."""
_Pattern = tuple[int, ...]


def _face(corners: _Pattern, middles: _Pattern = (), centre: int = -1) -> _Pattern:
    return (*corners, *[-1] * (4 - len(corners)), *middles, *[-1] * (4 - len(middles)), centre)


def _solid(corners: tuple[_Pattern, ...], edges: str = "", centres: _Pattern = ()) -> tuple[_Pattern, ...]:
    """The faces of a solid. `edges` are the ends of the edges that have a point, in the order of those points."""
    first = max(map(max, corners)) + 1
    middle = {frozenset(map(int, ends)): first + number for number, ends in enumerate(edges.split())}
    return tuple(
        _face(
            face,
            tuple(middle[frozenset(ends)] for ends in zip(face, face[1:] + face[:1], strict=True)) if edges else (),
            centres[number] if number < len(centres) else -1,
        )
        for number, face in enumerate(corners)
    )


_TETRAHEDRON = ((0, 1, 3), (1, 2, 3), (2, 0, 3), (0, 2, 1))
_BRICK = ((0, 4, 7, 3), (1, 2, 6, 5), (0, 1, 5, 4), (3, 7, 6, 2), (0, 3, 2, 1), (4, 5, 6, 7))
_WEDGE = ((0, 3, 4, 1), (1, 4, 5, 2), (2, 5, 3, 0), (0, 1, 2), (3, 5, 4))
_PYRAMID = ((0, 3, 2, 1), (0, 1, 4), (1, 2, 4), (2, 3, 4), (3, 0, 4))
_BRICK_EDGES, _WEDGE_EDGES = "01 12 23 30 45 56 67 74 04 15 26 37", "01 12 20 34 45 53 03 14 25"
# By VTK's number for the type of cell.
_SOLIDS = {
    10: _solid(_TETRAHEDRON),
    24: _solid(_TETRAHEDRON, "01 12 20 03 13 23"),
    11: _solid(((0, 4, 6, 2), (1, 3, 7, 5), (0, 1, 5, 4), (2, 6, 7, 3), (0, 2, 3, 1), (4, 5, 7, 6))),
    12: _solid(_BRICK),
    25: _solid(_BRICK, _BRICK_EDGES),
    29: _solid(_BRICK, _BRICK_EDGES, (20, 21, 22, 23, 24, 25)),
    13: _solid(_WEDGE),
    26: _solid(_WEDGE, _WEDGE_EDGES),
    32: _solid(_WEDGE, _WEDGE_EDGES, (15, 16, 17)),
    14: _solid(_PYRAMID),
    27: _solid(_PYRAMID, "01 12 23 30 04 14 24 34"),
}
_FLAT: dict[int, tuple[_Pattern, ...]] = {
    5: (_face((0, 1, 2)),),
    22: (_face((0, 1, 2), (3, 4, 5)),),
    34: (_face((0, 1, 2), (3, 4, 5)),),
    8: (_face((0, 1, 3, 2)),),
    9: (_face((0, 1, 2, 3)),),
    23: (_face((0, 1, 2, 3), (4, 5, 6, 7)),),
    28: (_face((0, 1, 2, 3), (4, 5, 6, 7), 8),),
}
# The triangles of a face, by whether it has a fourth corner and points on its edges.
_TRIANGLES = {
    (False, False): ((0, 1, 2),),
    (True, False): ((0, 1, 2), (0, 2, 3)),
    (False, True): ((0, 4, 6), (4, 1, 5), (6, 5, 2), (4, 5, 6)),
    (True, True): ((0, 4, 7), (1, 5, 4), (2, 6, 5), (3, 7, 6), (4, 5, 6), (4, 6, 7)),
}


class Faces(NamedTuple):
    """Triangles and quadrilaterals, linear or quadratic. Each is a side of a solid, or with `is_shell` a flat cell.

    A row of `points` has `WIDTH` indices into the mesh's points, with -1 for one that the face lacks. The edge after
    each corner has its middle four places on. Seen from outside a solid, the corners go anticlockwise.
    """

    points: Integers
    cells: Integers
    is_shell: NDArray[np.bool_]

    def at(self, faces: Integers | NDArray[np.bool_]) -> "Faces":
        return Faces(self.points[faces], self.cells[faces], self.is_shell[faces])

    def triangles(self) -> tuple[Integers, Integers]:
        """The points `(count, 3)` of triangles that cover the faces, and the face of each."""
        points, faces = [], []
        for (four, curved), pattern in _TRIANGLES.items():
            chosen = np.flatnonzero(((self.points[:, 3] >= 0) == four) & ((self.points[:, 4] >= 0) == curved))
            points.append(self.points[chosen][:, pattern].reshape(-1, 3))
            faces.append(np.repeat(chosen, len(pattern)))
        return np.concatenate(points), np.concatenate(faces)


def outer_faces(mesh: Mesh) -> Faces:
    """The surface. Lines, polygons, polyhedra and cells above the second order have no part in it.

    A flat cell that merely covers a solid's outer face, as meshers write for loads, is left out.
    """
    sides, flats = list(_faces(mesh, _SOLIDS)), list(_faces(mesh, _FLAT))
    # Only the corners of all faces are held at once, and the rest is fetched for those that remain.
    keys = [_key(_gathered(mesh, cells, pattern[:4])) for cells, pattern in sides + flats]
    if not keys:
        return Faces(np.empty((0, WIDTH), np.int64), np.empty(0, np.int64), np.empty(0, bool))
    ends = np.cumsum([len(key) for key in keys])
    of_solids = int(ends[len(sides) - 1]) if sides else 0
    same, has_area = _numbered(joined := np.concatenate(keys)), joined[:, 1] >= 0
    del keys, joined
    solids = np.bincount(same[:of_solids], minlength=same.max() + 1)[same]
    kept = np.split(has_area & np.concatenate([solids[:of_solids] == 1, solids[of_solids:] != 1]), ends[:-1])
    found = [(cells[keep], pattern) for (cells, pattern), keep in zip(sides + flats, kept, strict=True)]
    is_shell = np.repeat(np.arange(len(found)) >= len(sides), [len(cells) for cells, _ in found])
    points = np.concatenate([_gathered(mesh, cells, pattern) for cells, pattern in found])
    return _turned_outwards(mesh, Faces(points, np.concatenate([cells for cells, _ in found]), is_shell))


def inner_points(mesh: Mesh) -> NDArray[np.bool_]:
    """Marks the points that are known to lie inside: those of solids alone, and on no outer face."""
    is_solid = np.zeros(len(mesh.cell_types), bool)
    for cells, _ in _faces(mesh, _SOLIDS):
        is_solid[cells] = True
    inner, outer = mesh.points_of(is_solid) & ~mesh.points_of(~is_solid), outer_faces(mesh).points
    inner[outer[outer >= 0]] = False
    return np.asarray(inner)


def unwritten_nodes(mesh: Mesh, ids: Integers, written: Integers | NDArray[np.bool_]) -> Unwritten | None:
    """The nodes of solids and flat cells that are not among the `written` points. `ids` are those of all points."""
    bare = mesh.points_of(np.isin(mesh.cell_types, [*_SOLIDS, *_FLAT]))
    bare[written] = False
    points = np.flatnonzero(bare)
    return Unwritten(Locations(ids[points], positions=mesh.points[points]), points) if len(points) else None


def _faces(mesh: Mesh, shapes: dict[int, tuple[_Pattern, ...]]) -> Iterator[tuple[Integers, _Pattern]]:
    """The cells of each type, once for each of their faces."""
    sizes = np.diff(mesh.cells.offsets)
    for kind, patterns in shapes.items():
        if len(cells := np.flatnonzero((mesh.cell_types == kind) & (sizes > max(map(max, patterns))))):
            yield from ((cells, pattern) for pattern in patterns)


def _gathered(mesh: Mesh, cells: Integers, pattern: _Pattern) -> Integers:
    places = np.array(pattern)
    return np.where(places < 0, -1, mesh.cells.items[mesh.cells.offsets[cells, None] + places.clip(min=0)])


def _key(corners: Integers) -> NDArray[np.int32]:
    """Corners in rising order. One that a collapsed brick repeats counts once."""
    key = np.sort(corners.astype(np.int32), axis=1)
    key[:, 1:][key[:, 1:] == key[:, :-1]] = -1
    return np.sort(key, axis=1)


def _numbered(keys: NDArray[np.int32]) -> Integers:
    """A number for each row, which equal rows share."""
    halves = keys.view(np.int64)
    order = np.lexsort(halves.T)
    numbers = np.empty(len(keys), np.int64)
    numbers[order] = np.concatenate([[0], np.cumsum(np.diff(halves[order], axis=0).any(axis=1))])
    return numbers


def _turned_outwards(mesh: Mesh, faces: Faces) -> Faces:
    """Solvers do not agree on which way round a solid is numbered, so its first corners tell where its inside is."""
    first, second, third, fourth = faces.points[:, :4].T
    a, b, c, d = (mesh.points[corner] for corner in (first, second, third, np.where(fourth < 0, first, fourth)))
    corners = np.zeros(mesh.cell_types.max() + 1, np.int64)
    for kind, patterns in _SOLIDS.items():
        corners[kind : kind + 1] = max(max(pattern[:4]) for pattern in patterns) + 1
    count, starts = corners[mesh.cell_types[faces.cells]], mesh.cells.offsets[faces.cells]
    inwards = np.zeros_like(a)
    for corner in range(8):
        has = np.flatnonzero(corner < count)
        inwards[has] += mesh.points[mesh.cells.items[starts[has] + corner]] - (a + b + c + d)[has] / 4
    wrong = np.einsum("fc,fc->f", np.cross(c - a, d - b), inwards) > 0
    for four, order in ((True, [0, 3, 2, 1, 7, 6, 5, 4, 8]), (False, [0, 2, 1, 3, 6, 5, 4, 7, 8])):
        chosen = np.flatnonzero(wrong & ((faces.points[:, 3] >= 0) == four))
        faces.points[chosen] = faces.points[chosen][:, order]
    return faces
