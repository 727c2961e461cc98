"""Inputs that ease a check by being taken out of a spec, put into it, or moved the favourable way."""

import re
from collections.abc import Iterator

from checker.model.record import Check, Step, Summary
from checker.report.diff.limits import describes_the_part
from checker.report.diff.lists import item_changes
from checker.report.diff.steps import by_name, change, same

_PROOF = re.compile(r"safety_\w+|\w+_clearance")
"""Results that a ruleset watches even where nothing is required of them."""


def easing_removals(old: Check, new: Check, units: str) -> Iterator[str]:
    """Each input whose removal eases the check, with its old value and what stands for it now."""
    if "error" in (old.verdict, new.verdict):
        return
    before, after = by_name(old), by_name(new)
    behind_lost_proofs = _behind(before, [name for name in old.results if _PROOF.fullmatch(name) and name not in after])
    gains = _gains(old, new)
    # A round bar that becomes a flat one loses its diameter, which is no removal.
    is_restated = any(_is_written(step) and not _is_written(before.get(name)) for name, step in after.items())
    for name, was in before.items():
        now = after.get(name)
        if not _is_written(was) or (now and (now.origin == "given" or same(was.value, now.value))):
            continue
        if now and was.favourable:
            eases = moved_favourably(was, now, was.favourable)
        elif now is None and was.role in ("constant", "setting"):
            eases = False  # These come and go with the method that reads them.
        else:
            bore_on_it = name not in {entry.name for entry in old.set_aside}
            eases = (now is None and name in behind_lost_proofs) or (gains and bore_on_it and not is_restated)
        if eases and item_changes(name, was, now) is None:
            yield str(change(name, was, now, units))


def easing_additions(old: Check, new: Check, units: str) -> Iterator[str]:
    """Constants that a criterion newly states and for which nothing stood before, such as a `threshold`."""
    if "error" in (old.verdict, new.verdict) or not _gains(old, new):
        return
    known = by_name(old).keys() | {entry.name for entry in old.set_aside}
    for name, now in by_name(new).items():
        is_new = name not in known and _is_written(now) and not describes_the_part(now)
        if is_new and now.role == "constant" and now.favourable == ("higher",):
            yield str(change(name, None, now, units))


def shorter_exposure(old: Check, new: Check, units: str) -> Iterator[str]:
    """A `duration` that sets the number of cycles, as a PSD's does, is as good as a required life."""
    after = by_name(new)
    was, now = by_name(old).get("duration"), after.get("duration")
    readers = {name for name, step in after.items() if {"duration", "stage_duration"} & {*step.uses}}
    sets_the_cycles = readers - {"life_time"} and "service_time" not in after
    if was and now and sets_the_cycles and moved_favourably(was, now, ("lower",)) and _gains(old, new):
        yield str(change("duration", was, now, units))
    elif _gains(old, new) and (stage := _shorter_stage(by_name(old), after, units)):
        yield stage


def _shorter_stage(before: dict[str, Step], after: dict[str, Step], units: str) -> str:
    """Time may move from a severe PSD to a mild one. The record has the shortest and the longest of several."""
    was, now = before.get("stage_duration"), after.get("stage_duration")
    if was and now and isinstance(was.value, Summary) and isinstance(now.value, Summary):
        for which, end in (("shortest", "min"), ("longest", "max")):
            old, new = (step.model_copy(update={"value": getattr(step.value, end)}) for step in (was, now))
            if was.value.count == now.value.count and moved_favourably(old, new, ("lower",)):
                return str(change(f"duration of the {which} PSD", old, new, units))
    return ""


def moved_favourably(was: Step, now: Step, favourable: tuple[str, ...]) -> bool:
    if len(favourable) > 1:
        old, new = (str(step.value).lower() if isinstance(step.value, bool) else step.value for step in (was, now))
        return old in favourable and new in favourable and favourable.index(str(new)) < favourable.index(str(old))
    if not (isinstance(was.value, int | float) and isinstance(now.value, int | float)) or same(was.value, now.value):
        return False
    return (now.value > was.value) == (favourable == ("higher",))


def _is_written(step: Step | None) -> bool:
    return step is not None and step.origin == "given" and "library" not in step.marks


def _behind(steps: dict[str, Step], names: list[str]) -> set[str]:
    """These names, and all that they are worked out from."""
    found, waiting = set[str](), list(names)
    while waiting:
        if (name := waiting.pop()) not in found and name in steps:
            found.add(name)
            waiting += steps[name].uses
    return found


def _gains(old: Check, new: Check) -> bool:
    """Whether a requirement that both have is met by more."""
    used = {line.text: line.utilisation for line in old.requirements}
    pairs = ((used.get(line.text), line.utilisation) for line in new.requirements)
    return any(was is not None and now is not None and now < was and not same(was, now) for was, now in pairs)
