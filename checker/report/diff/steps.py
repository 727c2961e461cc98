"""Which steps differ between two versions of a check, and which of those a reviewer needs to see."""

import math
import re
from typing import NamedTuple

from checker.model.record import Check, Step, StepValue, Summary
from checker.report.diff.lists import item_changes, of_the_whole
from checker.report.diff.scatter import scatter_changes
from checker.report.findings import value_text
from checker.report.quantities import DIGITS, digits_apart, shown_unit
from checker.report.text import shortened

ABSENT = "(none)"
_LONGEST_VALUE, _CONTEXT = 120, 30
# The links between an input and a margin that an engineer would quote.
_LINKS = re.compile(r"k[tf]_\w+|(?!modifying)\w+_factor|component_limit|equivalent_amplitude|life")


class Change(NamedTuple):
    name: str
    old: str
    new: str

    def __str__(self) -> str:
        return f"{self.name} {self.old} → {self.new}"


class StepChanges(NamedTuple):
    """The steps of a check that changed.

    `inputs` are the causes, `effects` the factors and results that followed, and `margins` what is judged.
    """

    inputs: tuple[Change, ...] = ()
    effects: tuple[Change, ...] = ()
    margins: tuple[Change, ...] = ()


def same(old: StepValue | None, new: StepValue | None) -> bool:
    """Whether two values are equal but for rounding, such as 25.4 mm written as 1 in."""
    if isinstance(old, Summary) and isinstance(new, Summary):
        return all(same(getattr(old, key), getattr(new, key)) for key in Summary.model_fields)
    if isinstance(old, int | float) and isinstance(new, int | float):
        return math.isclose(old, new, rel_tol=1e-12)
    return old == new


def by_name(check: Check) -> dict[str, Step]:
    return {step.name: step for step in check.steps}


def is_input(step: Step | None) -> bool:
    return step is not None and step.origin in ("given", "default")


def step_changes(old: Check, new: Check, units: str) -> StepChanges:
    before, after = by_name(of_the_whole(old)), by_name(of_the_whole(new))
    judged = {line.name for check in (old, new) for lines in (check.requirements, check.expectations) for line in lines}
    # A check in error stopped part of the way, so what it lacks has not been taken out of the spec.
    complete = "error" not in (old.verdict, new.verdict)
    inputs, effects, results, margins = (list[Change]() for _ in range(4))
    for name in after | before:
        was, now = before.get(name), after.get(name)
        if was and now and same(was.value, now.value):
            continue
        if (items := item_changes(name, was, now)) is not None:
            if complete or (was and now):
                inputs += (Change(item.name, *(_item_text(text) for text in item[1:])) for item in items)
        elif was is None or now is None:
            if complete and any(step and step.origin == "given" and "library" not in step.marks for step in (was, now)):
                inputs.append(change(name, was, now, units))
        elif is_input(was) or is_input(now):
            inputs.append(change(name, was, now, units))
        elif name in judged:
            margins.append(_margin(old, new, name, units) or change(name, was, now, units))
        elif _LINKS.fullmatch(name):
            effects.append(change(name, was, now, units))
        elif name in new.results:
            results.append(change(name, was, now, units))
    if old.site and new.site and old.site != new.site and (old.locations or new.locations):
        # The factors of two places say nothing of what changed at either.
        effects, results = [Change("worked at", old.site, new.site)], []
    inputs += (Change(f"scatter of {name}", was, now) for name, was, now, _ in scatter_changes(old, new, units))
    # A requirement may be worst at another fibre or node than the one that the steps belong to.
    elsewhere = sorted(judged - {found.name for found in (*margins, *inputs)})
    margins += filter(None, (_margin(old, new, name, units) for name in elsewhere))
    return StepChanges(
        (*_swapped_material(old, new), *_changed_lets(before, after, units), *inputs),
        tuple(effects or results),
        tuple(margins),
    )


def _item_text(text: str | None) -> str:
    return ABSENT if text is None else shortened(text, _LONGEST_VALUE)


def change(name: str, was: Step | None, now: Step | None, units: str, limit: float | None = None) -> Change:
    """The two values, with as many digits as it takes to tell them from each other and from `limit`."""
    digits = DIGITS
    if was and now and isinstance(was.value, float) and isinstance(now.value, float):
        convert = shown_unit(now.unit, units, now.shown_as, now.value).convert
        pairs = [(was.value, now.value), *((value, limit) for value in (was.value, now.value) if limit is not None)]
        digits = max(DIGITS if same(a, b) else digits_apart(convert(a), convert(b)) for a, b in pairs)
    return Change(name, *_told_apart(*(value_text(step, units, digits) if step else ABSENT for step in (was, now))))


def _told_apart(old: str, new: str) -> tuple[str, str]:
    """Two texts, shortened so that their first difference shows, as one far down a PSD's list of points."""
    alike = next((at for at, (a, b) in enumerate(zip(old, new, strict=False)) if a != b), min(len(old), len(new)))
    if old != new and alike > _LONGEST_VALUE - _CONTEXT and max(len(old), len(new)) > _LONGEST_VALUE:
        start = old.rfind(" ", 0, alike - _CONTEXT) + 1 or alike - _CONTEXT
        old, new = f"…{old[start:]}", f"…{new[start:]}"
    return shortened(old, _LONGEST_VALUE), shortened(new, _LONGEST_VALUE)


def _margin(old: Check, new: Check, name: str, units: str) -> Change | None:
    was, now = (next((r for r in check.requirements if r.name == name), None) for check in (old, new))
    if was is None or now is None or was.value is None or now.value is None or same(was.value, now.value):
        return None
    step = by_name(new).get(name) or Step(name=name, origin="rule", value=0.0, unit=now.unit)
    before, after = (step.model_copy(update={"value": float(value)}) for value in (was.value, now.value))
    return change(name, before, after, units, now.limit)


def _swapped_material(old: Check, new: Check) -> list[Change]:
    """The material is the one block that a check's id does not name."""
    was, now = (next((part.name for part in check.parts if part.kind == "material"), "") for check in (old, new))
    return [Change("material", was, now)] if was and now and was != now else []


def _changed_lets(before: dict[str, Step], after: dict[str, Step], units: str) -> list[Change]:
    """A load such as `cycle(mean = rated_torque)` reads the same when the `let` within it has changed."""
    old, new = (
        {
            term.name: Step(name=term.name, origin="given", value=term.value, unit=term.unit)
            for step in steps.values()
            if step.origin == "given"
            for term in step.terms
        }
        for steps in (before, after)
    )
    return [
        change(name, old[name], now, units)
        for name, now in new.items()
        if name in old and not same(old[name].value, now.value)
    ]
