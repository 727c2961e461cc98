"""The types that FE readers take and return."""

from collections.abc import Mapping
from types import MappingProxyType
from typing import Any, Literal, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from checker.language.units import Unit
from checker.readers.options import ReadOptions
from checker.readers.source import SourceFile

Floats: TypeAlias = NDArray[np.float64]
Integers: TypeAlias = NDArray[np.int64]


class StressRequest(NamedTuple):
    """How to read an FE result file, as the arguments of `nodal(…)` say.

    `step` counts the file's result sets from 1, and so do `steps`, which are the instants of a history.
    `with_mesh` also reads the elements and the named sets.
    """

    unit: Unit | None = None
    field: str | None = None
    order: tuple[str, ...] | None = None
    step: int | None = None
    options: ReadOptions = ReadOptions()
    with_mesh: bool = False
    steps: Literal["all"] | range | tuple[int, ...] | None = None


class Connectivity(NamedTuple):
    """Lists of indices, packed as VTK does: list `i` is `items[offsets[i] : offsets[i + 1]]`."""

    offsets: Integers
    items: Integers


class Mesh(NamedTuple):
    """The points and cells of an FE model, with VTK's numbers for cell types and its order of a cell's points.

    `owners` gives the point that each row of results belongs to, or its cell if they are `on_cells`.
    `polyhedra`, if there are any, lists the faces of each cell and then the points of each face.
    `within` gives the cell of each row, where the results at a point differ from cell to cell.
    """

    points: Floats
    cell_types: Integers
    cells: Connectivity
    owners: Integers
    on_cells: bool = False
    polyhedra: tuple[Connectivity, Connectivity] | None = None
    within: Integers | None = None

    @classmethod
    def of_points(cls, points: Floats, owners: Integers) -> "Mesh":
        """A cloud of points. Each is a cell of its own, since ParaView draws only cells."""
        vertices = Connectivity(np.arange(len(points) + 1), np.arange(len(points)))
        return cls(points, np.ones(len(points), np.int64), vertices, owners)

    def points_of(self, cells: NDArray[np.bool_]) -> NDArray[np.bool_]:
        """Marks the points of the marked cells."""
        marked = np.zeros(len(self.points), bool)
        marked[self.cells.items[np.repeat(cells, np.diff(self.cells.offsets))]] = True
        return marked

    def rows_at(self, points: NDArray[np.bool_]) -> NDArray[np.bool_]:
        """Marks the rows of results at the marked points. A cell's results count if any of its points does."""
        if not self.on_cells:
            return points[self.owners]
        reached = np.concatenate([[0], np.cumsum(points[self.cells.items])])
        return np.asarray(np.diff(reached[self.cells.offsets]) > 0)[self.owners]

    def rows_in(self, cells: NDArray[np.bool_]) -> NDArray[np.bool_]:
        """Marks the rows of results in the marked cells, or at their points."""
        if self.on_cells or self.within is not None:
            return cells[self.owners if self.within is None else self.within]
        return self.points_of(cells)[self.owners]


class Members(NamedTuple):
    """A named set or part: the points, or with `of_cells` the cells, whose entry in `marks` is one of `values`."""

    marks: NDArray[np.generic]
    values: tuple[int, ...]
    of_cells: bool

    def rows(self, mesh: Mesh) -> NDArray[np.bool_]:
        """Marks the rows of results that belong to it."""
        marked = np.isin(self.marks, self.values)
        return mesh.rows_in(marked) if self.of_cells else mesh.rows_at(marked)


class ComplexPart(NamedTuple):
    """Marks stresses as the real or the imaginary part of the harmonic response in the result set named `response`.

    `block` is the part's name in the file. `other_block` and `other_step` are the `field` and `step` of the other part.
    """

    response: str
    block: str
    other_block: str
    other_step: int


class Locations(NamedTuple):
    """Where in the model each row of results lies. `ids` are of a `kind`: node, element, cell or row.

    An id recurs in unaveraged results. Its rows then differ in `elements`, or in `labels`, which index `label_names`
    such as "top" or "part LUG-1". `positions`, like a mesh's points, are in the file's own unit of length, which is
    `metres` long where that is known.
    """

    ids: Integers
    kind: str = "node"
    elements: Integers | None = None
    labels: Integers | None = None
    label_names: tuple[str, ...] = ()
    positions: Floats | None = None
    metres: float | None = None

    def at(self, rows: Integers) -> "Locations":
        """The locations of some rows."""
        optional = {"elements": self.elements, "labels": self.labels, "positions": self.positions}
        taken: dict[str, Any] = {name: values[rows] for name, values in optional.items() if values is not None}
        return self._replace(ids=self.ids[rows], **taken)

    def name(self, row: int) -> str:
        """A row's place in words, such as "node 7 (element 233, top)"."""
        detail = self.detail(row)
        return f"{self.kind} {self.ids[row]}" + (f" ({detail})" if detail else "")

    def distinct(self) -> Integers:
        """For each row, a number from 0 that the rows of one node share. Parts may use the same ids."""
        numbers = np.unique(self.ids, return_inverse=True)[1]
        parts = [name.split(", ")[0] if name.startswith("part ") else "" for name in self.label_names]
        if self.labels is None or len(set(parts)) < 2:
            return numbers
        part = np.unique(parts, return_inverse=True)[1][self.labels]
        return np.asarray(np.unique(numbers * len(parts) + part, return_inverse=True)[1])

    def detail(self, row: int) -> str:
        element = "" if self.elements is None else f"element {self.elements[row]}"
        label = "" if self.labels is None else self.label_names[self.labels[row]]
        return ", ".join(filter(None, (element, label)))


class Unwritten(NamedTuple):
    """The nodes of solids and shells that have no stress in the file. `points` are their indices in its mesh."""

    sites: Locations
    points: Integers


class StressField(NamedTuple):
    """The stresses of one load case: a row of `tensors` for each of `sites`, in the order xx yy zz xy yz xz.

    `read_stresses` gives them in Pa. `form` holds (label, text) pairs that say how the file was read.
    `sets` come with the mesh: each name has its members, which may be both points and cells.
    With `own_axes`, each element's components are in axes of its own, and not in those of the model.
    `axes` are the coordinate systems that the file names for the components, in the order of its rows.
    `faces` are the sides of shells that the file is known to hold: "top", "bottom" or "middle".
    """

    sites: Locations
    tensors: Floats
    form: tuple[tuple[str, str], ...] = ()
    warnings: tuple[str, ...] = ()
    stated_unit: Unit | None = None
    mesh: Mesh | None = None
    sha256: str = ""
    complex_part: ComplexPart | None = None
    sets: Mapping[str, tuple[Members, ...]] = MappingProxyType({})
    own_axes: bool = False
    axes: tuple[str, ...] = ()
    faces: frozenset[str] = frozenset()
    unwritten: Unwritten | None = None

    @property
    def lone_face(self) -> str:
        """The face of shells that these stresses hold without the other, or ""."""
        outer = self.faces & {"top", "bottom"}
        return min(outer) if len(outer) == 1 else ""

    def at(self, rows: Integers) -> "StressField":
        """The stresses of some rows, on the whole mesh."""
        mesh = self.mesh
        if mesh is not None:
            mesh = mesh._replace(owners=mesh.owners[rows], within=None if mesh.within is None else mesh.within[rows])
        return self._replace(sites=self.sites.at(rows), tensors=self.tensors[rows], mesh=mesh)


def whole_ids(source: SourceFile, values: NDArray[np.generic], kind: str) -> Integers:
    """`values` as the ids of `kind`, such as "the node". Raises `Problem` unless all are whole numbers."""
    numbers = np.asarray(values, dtype=np.float64).ravel()
    whole = (np.abs(numbers) < 2**53) & (numbers == np.round(numbers))
    if not whole.all():
        raise source.problem("bad-id", f"{numbers[whole.argmin()]:g} cannot be the id of {kind}: ids are whole numbers")
    return numbers.astype(np.int64)
