"""What is asked of an FE result file, and what comes back."""

from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from checker.language.units import Unit
from checker.readers.options import ReadOptions
from checker.readers.source import DataFile, listed, quoted

Floats: TypeAlias = NDArray[np.float64]
Integers: TypeAlias = NDArray[np.int64]


class StressRequest(NamedTuple):
    """The arguments of `nodal(…)`. `step` counts the file's result sets from 1. `with_mesh` also reads the elements."""

    unit: Unit | None = None
    field: str | None = None
    order: tuple[str, ...] | None = None
    step: int | None = None
    options: ReadOptions = ReadOptions()
    with_mesh: bool = False


class Mesh(NamedTuple):
    """`cells` pairs meshio's name of a cell type with indices into `points`.

    `owners` gives the point that each row of results belongs to, or its cell if they are `on_cells`.
    """

    points: Floats
    cells: tuple[tuple[str, Integers], ...]
    owners: Integers
    on_cells: bool = False


class Locations(NamedTuple):
    """Where each row of results is. `ids` are those of a `kind`: node, element, point, cell or row.

    An id recurs in unaveraged results. Its rows then differ in `elements`, or in `labels`, which index `label_names`
    such as "top" or "part LUG-1". `positions` are in the file's own unit of length.
    """

    ids: Integers
    kind: str = "node"
    elements: Integers | None = None
    labels: Integers | None = None
    label_names: tuple[str, ...] = ()
    positions: Floats | None = None

    def name(self, row: int) -> str:
        """Such as "node 7 (element 233, top)"."""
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


class StressField(NamedTuple):
    """`tensors` has a row for each site, in the order xx yy zz xy yz xz. `read_stresses` gives them in Pa.

    `form` holds (label, text) pairs that say how the file was read.
    """

    sites: Locations
    tensors: Floats
    form: tuple[tuple[str, str], ...] = ()
    warnings: tuple[str, ...] = ()
    stated_unit: Unit | None = None
    mesh: Mesh | None = None
    sha256: str = ""


def chosen_step(source: DataFile, names: Sequence[str], step: int | None) -> int:
    """The position among a file's result sets of the one to read."""
    if step is None and len(names) == 1:
        return 0
    if step is not None and 1 <= step <= len(names):
        return step - 1
    sets = listed([f"{number} {quoted(name)}" if name else str(number) for number, name in enumerate(names, 1)])
    what = "there are several sets of stresses" if step is None else f"there is no step {step} of stresses"
    raise source.problem("which-step", f"{what}: it has {sets}", fix=f"Say which to read, as in `step = {len(names)}`.")


def whole_ids(source: DataFile, values: NDArray[np.generic], kind: str) -> Integers:
    numbers = np.asarray(values, dtype=np.float64).ravel()
    whole = (np.abs(numbers) < 2**53) & (numbers == np.round(numbers))
    if not whole.all():
        raise source.problem("bad-id", f"{numbers[whole.argmin()]:g} cannot be the id of {kind}: ids are whole numbers")
    return numbers.astype(np.int64)
