"""Which column is which stress component: by its name, or else by `order`."""

import re
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from checker.language.diagnostics import Problem
from checker.readers.fe.results import Floats, StressRequest
from checker.readers.source import DataFile, listed, quoted

COMPONENTS = ("xx", "yy", "zz", "xy", "yz", "xz")
ORDER_FIX = (
    "Give it, as in `order = [xx, yy, zz, xy, yz, xz]` (Ansys, Nastran, VTK) "
    "or `order = [xx, yy, zz, xy, xz, yz]` (Abaqus)."
)

_AXES = str.maketrans("123", "xyz")
_SUFFIX = re.compile(r"(.*?)([xyz]{2}|[123]{2}|[xyz])")
_STRESS_WORDS = re.compile(r"(?:sigma|sig|stresses|stress|tau|normal|shear|cauchy|nodal|component|[stστ])*")
_SIDE = re.compile(r"(?<![a-z])(top|spos|bottom|bot|sneg|middle|mid)(?![a-z])")
_SIDES = {"spos": "top", "bot": "bottom", "sneg": "bottom", "mid": "middle"}


class ComponentColumns(NamedTuple):
    """`sides` maps "top", "bottom" or "" to the column of each component. `text` says so for the sheet."""

    sides: dict[str, dict[str, int]]
    text: str
    warnings: tuple[str, ...] = ()

    @property
    def columns(self) -> list[int]:
        return sorted({column for side in self.sides.values() for column in side.values()})

    def tensors(self, columns: Sequence[Floats] | dict[int, Floats] | Floats) -> Floats:
        """The rows of each side in turn."""
        rows = len(columns[self.columns[0]])
        tensors = np.zeros((len(self.sides), rows, 6))
        for target, side in zip(tensors, self.sides.values(), strict=True):
            for component, column in side.items():
                target[:, COMPONENTS.index(component)] = columns[column]
        return tensors.reshape(-1, 6)


def checked_order(order: Sequence[str]) -> tuple[str, ...]:
    """`order` in the spelling of `COMPONENTS`."""
    names = tuple(_component(word.lower()) if re.fullmatch("(?i)[xyz]{2}", word) else word for word in order)
    for name in names:
        if name not in COMPONENTS:
            raise Problem("unknown-order", f"`order` cannot hold {quoted(name)}: it is no component", fix=ORDER_FIX)
        if names.count(name) > 1:
            raise Problem("unknown-order", f"`order` holds `{name}` twice", fix=ORDER_FIX)
    if not names:
        raise Problem("unknown-order", "`order` is empty", fix=ORDER_FIX)
    return names


def side_in(text: str) -> str:
    found = _SIDE.search(text.lower())
    return _SIDES.get(found[1], found[1]) if found else ""


def component_in(name: str, field: str | None = None) -> str | None:
    """The stress component that a heading such as `S.S12`, `SXY`, `tau_zx` or `sigma:XY` names."""
    match = _SUFFIX.fullmatch(_squeezed(_SIDE.sub("", name.lower())))
    if not match or (len(match[2]) == 1 and not match[1]) or (match[2].isdigit() and not match[1]):
        return None
    prefix = match[1]
    if field is not None and not _STRESS_WORDS.fullmatch(wanted := _squeezed(field)):
        if not prefix.startswith(wanted):
            return None
        prefix = prefix.removeprefix(wanted).removeprefix(wanted)
    return _component(match[2]) if _STRESS_WORDS.fullmatch(prefix) else None


def _squeezed(name: str) -> str:
    return re.sub(r"[\W_]", "", name[:80].lower())


def _component(suffix: str) -> str:
    return "".join(sorted(suffix.translate(_AXES) * (3 - len(suffix))))


def by_name(
    source: DataFile, names: Sequence[str], request: StressRequest, sides: Sequence[str] = ()
) -> ComponentColumns | None:
    """None where no column has the name of a stress component. `sides` says where each column's values are."""
    found: dict[str, dict[str, int]] = {}
    seen: Counter[tuple[str, str]] = Counter()
    for column, name in enumerate(names):
        if component := component_in(name, request.field):
            side = (sides[column] if sides else "") or side_in(name)
            seen[side, component] += 1
            if (repeat := seen[side, component]) > 1:
                side = f"{side} location {repeat}".strip()
            found.setdefault(side, {})[component] = column
    if not found:
        return None
    first = next(iter(found.values()))
    for columns in found.values():
        _require_complete(source, [names[column] for column in columns.values()], set(columns), request)
    text = "by name: " + ", ".join(f"{component} = {quoted(names[column])}" for component, column in first.items())
    warnings = []
    if request.order and request.order != tuple(first):
        warnings.append(f"{source.name}: `order` is not used, since the file names its components ({', '.join(first)})")
    return ComponentColumns(found, text + _zeros(first), tuple(warnings))


def _require_complete(source: DataFile, names: list[str], present: set[str], request: StressRequest) -> None:
    """A shell lacks zz or both transverse shears. Any other gap is more likely a misnamed or forgotten column."""
    needed = {"xx", "yy", "xy"} | ({"yz", "xz"} if present & {"yz", "xz"} else set())
    if (missing := needed - present) and present != set(request.order or ()):
        lacking = ", ".join(component for component in COMPONENTS if component in missing)
        order = ", ".join(component for component in COMPONENTS if component in present)
        raise source.problem(
            "missing-component",
            f"there is no stress component {lacking} to go with {listed(list(map(quoted, names)))}",
            fix=f"Export all components. If the others are zero, say so with `order = [{order}]`.",
        )


def by_order(source: DataFile, columns: Sequence[int], order: Sequence[str] | None, what: str) -> ComponentColumns:
    """`what` describes the columns for a message: "its 6 columns of stress"."""
    if order is None:
        raise source.problem("unknown-order", f"the `order` of {what} is not known", fix=ORDER_FIX)
    if len(order) != len(columns):
        raise source.problem("unknown-order", f"`order` lists {len(order)} components for {what}", fix=ORDER_FIX)
    return ComponentColumns(
        {"": dict(zip(order, columns, strict=True))}, f"in the order {', '.join(order)}{_zeros(order)}"
    )


def _zeros(present: Sequence[str] | dict[str, int]) -> str:
    absent = [component for component in COMPONENTS if component not in present]
    return f"; {', '.join(absent)} taken as zero" if absent else ""
