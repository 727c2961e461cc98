"""Picks among a file's result sets, and says where a name shows that one is no plain load case or instant."""

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from checker.language.diagnostics import Problem
from checker.readers.fe.names import component_in, other_quantity, side_in
from checker.readers.fe.results import StressField, StressRequest
from checker.readers.source import SourceFile, listed, quoted

MID_SURFACE = "these are stresses at the mid-surface of a shell, without the bending stress that its faces carry"
_SOLVER_STEP = re.compile(r"(?i)(?<![a-z])step[ -]?(\d{1,9})\b")
_MODE = re.compile(r"(?i)\bmode(?: (?:number|no|nr|id|shape))?\W+\d|\beigen(?:value|frequency|mode)\b|buckling factor")
_FREQUENCY = re.compile(r"(?i)\bfreq(?:uency)?\W+\d")
_OSCILLATION = re.compile(rf"{_MODE.pattern}|{_FREQUENCY.pattern.removeprefix('(?i)')}|harmonic response|buckling")
_COMPLEX_PART = re.compile(r"(?i)(?<![a-z])(?:real|imag|imaginary|re|im|stressi)(?![a-z])")
_PHASE = re.compile(r"(?i)(?<![a-z])phase(?![a-z])")
_MEMBRANE = re.compile(r"(?i)^(?!.*bend).*(?<![a-z])(?:membrane|mid[-_ ]?(?:surface|plane))")
_MODAL_TITLE = re.compile(
    r"(?i)(?:^|[,:;(])\W*mode\W+(?:no\W+)?\d|\bmode shape|\bmodal (?:analysis|stress)|\beigen(?:mode|freq|value)"
)
_HARMONIC_TITLE = re.compile(
    r"(?i)\b(?:harmonic|frequency) (?:response|analysis|result|stress)|\b(?:real|imag\w*) part"
)
_MIDDLE_TITLE = re.compile(
    r"(?i)\b(?:at|layer|surface|position)\W+mid(?:dle)?\W*$|\bmembrane stress(?!.*bend)|\bmid[- ]?(?:surface|plane)"
)
_MODE_SHAPE = (
    "is a mode shape, whose scale is arbitrary: it is a load case only when multiplied by its modal coordinate"
)
_HARMONIC = "may be only the real or the imaginary part of a harmonic response, which can be far below its amplitude"


class ResultSet(NamedTuple):
    """The chosen one of a file's sets of stresses, such as one increment of one step. `position` counts from 0."""

    position: int
    name: str
    warnings: tuple[str, ...]

    def noted_on(self, found: StressField, *form: tuple[str, str]) -> StressField:
        """`found` with this set's name and warnings, and with `form` first among what the sheet says of it."""
        step = (("Step", self.name),) if self.name else ()
        return found._replace(form=(*form, *step, *found.form), warnings=found.warnings + self.warnings)


def choose_sets(source: SourceFile, names: Sequence[str], request: StressRequest) -> list[ResultSet]:
    """The one set that `request` picks, or the instants that its `steps` do. Raises `Problem`."""
    if request.steps is None:
        return [_choose_set(source, names, request.step)]
    steps = range(1, len(names) + 1) if request.steps == "all" else request.steps
    if (last := steps[-1]) > len(names):
        what = f"`steps` asks for set {last}, and the last set of stresses is {len(names)} {_shown(names[-1])}"
        raise source.problem("which-step", what, fix="`steps` counts the sets in the file, not the solver's steps.")
    if wrong := [step for step in steps if _OSCILLATION.search(names[step - 1])]:
        instants = [step for step, name in enumerate(names, 1) if not _OSCILLATION.search(name)]
        fix = "Multiply each such set, by its `step`, with a factor in time."
        if len(instants) > 1 and instants[-1] - instants[0] < len(instants):
            fix = f"The instants are `steps = ({instants[0]}, {instants[-1]})`."
        what = f"set {wrong[0]}, {_shown(names[wrong[0] - 1])}, is a mode or a harmonic response, not an instant"
        raise source.problem("not-an-instant", what, fix=fix)
    return [ResultSet(step - 1, names[step - 1], ()) for step in steps]


def require_instant(found: StressField) -> None:
    """Raises `Problem` if the reader has found signs that these stresses are a mode or a harmonic response."""
    doubts = [warning for warning in found.warnings if _MODE_SHAPE in warning or _HARMONIC in warning]
    name = dict(found.form).get("Step", "")
    if doubts or _OSCILLATION.search(name):
        cause = doubts[0] if doubts else f"{_shown(name)} is a mode or a harmonic response"
        fix = "Give it alone in a `nodal(…)`, times a factor in time."
        raise Problem("not-an-instant", f"{cause}; it cannot be an instant of a history", fix=fix)


def _choose_set(source: SourceFile, names: Sequence[str], step: int | None) -> ResultSet:
    """The set that `step` picks, counting from 1, among those with these `names`. Raises `Problem`."""
    if (step is None and len(names) > 1) or not 1 <= (step or 1) <= len(names):
        sets = listed([f"{number} {_shown(name)}" if name else str(number) for number, name in enumerate(names, 1)])
        what = "there are several sets of stresses" if step is None else f"there is no step {step} of stresses"
        fix = "Give the number of the set as `step = …`. It counts the sets in this list, not the solver's steps."
        raise source.problem("which-step", f"{what}: it has {sets}", fix=fix if names[1:] else "Leave out `step`.")
    name, warnings = names[(step or 1) - 1], []
    if _MODE.search(name):
        warnings.append(f"{_shown(name)} {_MODE_SHAPE}")
    elif _FREQUENCY.search(name):
        warnings.append(f"{_shown(name)} is a mode shape, whose scale is arbitrary, or else {_HARMONIC}")
    steps = [int(found[1]) if (found := _SOLVER_STEP.search(other)) else None for other in names]
    if step is not None and step in steps and steps[step - 1] != step:
        last = len(steps) - steps[::-1].index(step)
        warnings.append(f"`step = {step}` reads {_shown(name)}; the solver's step {step} ends with `step = {last}`")
    return ResultSet((step or 1) - 1, name, tuple(f"{source.name}: {warning}" for warning in warnings))


def field_warnings(source: SourceFile, name: str, others: Iterable[str] = ()) -> tuple[str, ...]:
    """Warnings where a field's name, or those of the `others` in the file, show that it is not the whole stress."""
    imaginary = re.compile(rf"(?i){re.escape(name)}[\W_]*(?:i|im|imag|imaginary|phase)\W*")
    is_part = _COMPLEX_PART.search(name) or any(map(imaginary.fullmatch if name else is_other_part, others))
    warnings = [f"{_shown(name) if name else 'what is read'} {_HARMONIC}"] if is_part else []
    if re.search(r"(?i)(?<![a-z])(?:modes?|modal)(?![a-z])", name):
        warnings.append(f"{_shown(name)} {_MODE_SHAPE}")
    if side_in(name) == "middle" or _MEMBRANE.search(name):
        warnings.append(MID_SURFACE)
    if quantity := other_quantity(name):
        warnings.append(f"{_shown(name)} is taken for a stress, as `field` says, but its name is that of {quantity}")
    return tuple(f"{source.name}: {warning}" for warning in warnings)


def forces_not_used(source: SourceFile, names: Sequence[str]) -> str:
    """The warning for a field that has the components `names` beside its stresses."""
    unused = listed(list(map(quoted, names)))
    return f"{source.name}: {unused} not used; beams and shells whose results are section forces are not judged"


def heading_warnings(
    source: SourceFile, titles: Sequence[str], used: Sequence[str], unused: Sequence[str]
) -> tuple[str, ...]:
    """Warnings where a table's titles, or the headings of its columns, show that it is not the whole stress."""
    warnings = []
    for title in (title[:200] for title in titles):
        if _MODAL_TITLE.search(title):
            warnings.append(f"by its title, {_shown(title)}, this {_MODE_SHAPE}")
        elif _HARMONIC_TITLE.search(title):
            warnings.append(f"by its title, {_shown(title)}, this {_HARMONIC}")
        if _MIDDLE_TITLE.search(title):
            warnings.append(MID_SURFACE)
    if part := next(filter(_COMPLEX_PART.search, used), None):
        warnings.append(f"{_shown(part)} {_HARMONIC}")
    elif others := [name for name in unused if is_other_part(name)]:
        warnings.append(f"{_shown(others[0])} is not used, so what is read {_HARMONIC}")
    if all(map(_MEMBRANE.search, used)):
        warnings.append(MID_SURFACE)
    return tuple(f"{source.name}: {warning}" for warning in dict.fromkeys(warnings))


def is_other_part(name: str) -> bool:
    """Whether a name is that of a stress component's imaginary part or phase, as `SXX_imag` is."""
    rest = _PHASE.sub("", _COMPLEX_PART.sub("", name))
    return rest != name and component_in(rest) is not None


def _shown(name: str) -> str:
    """A set's name, made safe to print. It is cut later than other text, since sets often differ only at the end."""
    return "`" + "".join(character if character.isprintable() else " " for character in name[:200]) + "`"
