"""Whether a requirement asks less than it did, wherever its limit is written."""

import re
from collections.abc import Iterator

from checker.language.units import UNITS
from checker.model.record import Check, Requirement, Step
from checker.report.diff.steps import by_name, is_input, same

_NAME = re.compile(r"(?<![\w.])[^\W\d]\w*\b(?!\()")


def as_tight(was: Requirement, now: Requirement) -> bool:
    if was.limit is None or now.limit is None:
        return was.text == now.text
    if same(was.limit, now.limit):
        return len(now.operator) <= len(was.operator)
    return (now.limit > was.limit) == (now.operator[0] == ">")


def follows_the_part(requirement: Requirement, old: Check, new: Check) -> bool:
    """Whether the limit moved only with the part, as `0.8 * yield` does with a stronger steel."""
    before, after = by_name(old), by_name(new)
    names = [name for name in _NAME.findall(requirement.text.partition(requirement.operator)[2]) if name != "pi"]
    if any(name not in UNITS and not (name in before and name in after) for name in names):
        return False  # A `let`, which the record does not hold.
    causes = list(_causes(names, before, after))
    return bool(causes) and all(map(describes_the_part, causes))


def describes_the_part(step: Step) -> bool:
    """Whether a changed input is a fact of the part or its loading.

    A user's own input is so only if its role says so.
    """
    if not is_input(step) or step.origin == "default" or (step.given_in or "").startswith("criterion"):
        return False
    if "own" in step.marks:
        return step.role in ("dimension", "constant")
    return step.role not in ("allowance", "requirement") and "replaces_rule" not in step.marks


def _causes(names: list[str], before: dict[str, Step], after: dict[str, Step]) -> Iterator[Step]:
    """The steps behind these names that changed though nothing that they use did: inputs, and edited rules."""
    waiting = [name for name in names if name in after]
    for name in waiting:
        was, now = before.get(name), after[name]
        if was is not None and same(was.value, now.value):
            continue
        read = dict.fromkeys([*now.uses, *(word for text in now.conditions for word in _NAME.findall(text))])
        changed = [n for n in read if n in after and not (n in before and same(before[n].value, after[n].value))]
        waiting += [other for other in changed if other not in waiting]
        is_edited = was is not None and was.conditions == now.conditions and was.formula != now.formula
        if is_edited or not changed:
            yield now
