"""Changes that make a check easier to pass without making the part any stronger."""

from collections.abc import Iterator
from typing import NamedTuple

from checker.model.record import Check, Expectation, Step
from checker.report.diff.easing import easing_additions, easing_removals, moved_favourably, shorter_exposure
from checker.report.diff.limits import as_tight, describes_the_part, follows_the_part
from checker.report.diff.lists import at_each_location, item_changes, of_the_whole
from checker.report.diff.regions import left_out
from checker.report.diff.scatter import scatter_changes, unexplained_gain
from checker.report.diff.steps import ABSENT, by_name, change, is_input, same
from checker.report.findings import headlines, shown_as, value_text
from checker.report.quantities import compared_texts

LOOSENED = "loosened requirement"
BY_THE_NEW_ALONE = "passes only by the new criterion or rules"
_REMOVED = "removed input"
_REFUSALS = ("dropped-input", "out-of-range", "refused", "wrong-value")
"""The problems by which the old rules turn a part down. With any other, they merely cannot judge it."""


class Retrial(NamedTuple):
    """The new part under the old criterion and rules: its `check`, or the problem that stopped it.

    `guards` are the ranges, refusals and warnings that the rules have lost, the exemptions that they have gained,
    and the rules that were edited.
    """

    check: Check | None
    code: str = ""
    message: str = ""
    guards: tuple["Callout", ...] = ()


class Callout(NamedTuple):
    """One that `blocks` makes the comparison fail."""

    kind: str
    text: str
    blocks: bool = False


def callouts(old: Check | None, new: Check, units: str) -> Iterator[Callout]:
    """A check that is new has its waiver, `ignore` lines and overrides called out too."""
    if old:
        yield from _loosened_requirements(old, new, units)
        yield from _changed_expectations(old, new)
        was, now = of_the_whole(old), of_the_whole(new)
        yield from (eased := list(_eased_inputs(was, now, units)))
        said = {found.text for found in eased}
        yield from (Callout(_REMOVED, text) for text in easing_removals(was, now, units) if text not in said)
        yield from (Callout("eased input", text) for text in easing_additions(was, now, units))
        yield from (Callout("eased input", text) for text in shorter_exposure(was, now, units))
        yield from _removed_items(old, new)
        yield from _eased_scatter(old, new, units)
        if old.site == new.site or not new.locations:
            yield from _rewritten_rules(old, new)
        yield from _overrides_by_another_name(by_name(was), by_name(now), units)
    yield from (Callout(kind, text) for kind, text in left_out(old, new, units))
    if new.waiver is not None and (old is None or old.waiver != new.waiver):
        yield Callout("new waiver" if old is None or old.waiver is None else "reworded waiver", new.waiver)
    elif old and new.verdict == "waived" and (grown := _newly_unmet(old, new)):
        yield Callout("waiver now covers", "; ".join(grown))
    yield from (Callout("new `ignore`", name) for name in new.ignored if old is None or name not in old.ignored)
    yield from _given_overrides(by_name(of_the_whole(old)) if old else {}, of_the_whole(new), units)
    for where, before, after in at_each_location(old, new):
        found = (*_eased_inputs(before, after, units), *_given_overrides(by_name(before), after, units))
        found += tuple(_new_notch_factors(by_name(before), after, units))
        yield from (one._replace(text=f"at the {where}, {one.text}") for one in found if one.kind != _REMOVED)


def _removed_items(old: Check, new: Check) -> Iterator[Callout]:
    """Loads, stations and their fields that are gone from a list."""
    before, after = by_name(old), by_name(new)
    for name, was in before.items() if new.verdict != "error" else ():
        for item in item_changes(name, was, after.get(name)) or ():
            if item.is_removal:
                yield Callout(_REMOVED, f"{item.name} {item.old} → {ABSENT}")


def _loosened_requirements(old: Check, new: Check, units: str) -> Iterator[Callout]:
    for was in old.requirements:
        heirs = [now for now in new.requirements if now.name == was.name and now.operator[0] == was.operator[0]]
        if any(as_tight(was, now) or (was.text == now.text and follows_the_part(was, old, new)) for now in heirs):
            continue
        if not heirs:
            if new.requirements or new.verdict != "error":
                yield Callout(LOOSENED, f"{was.text} was removed", blocks=True)
            continue
        now = heirs[0]
        text = f"{was.text} → {now.text}"
        if was.text == now.text and was.limit is not None and now.limit is not None:
            limits = compared_texts(was.limit, now.limit, now.unit, units, shown_as=shown_as(new, now.name))
            text = f"{now.text}, whose limit went {' → '.join(limits)}"
        yield Callout(LOOSENED, text, blocks=True)


def _changed_expectations(old: Check, new: Check) -> Iterator[Callout]:
    for was in old.expectations:
        heirs = [now for now in new.expectations if now.name == was.name]
        if any(_pins_as_well(was, now) for now in heirs):
            continue
        if heirs:
            now = heirs[0]
            widened = now.tolerance > was.tolerance and _share(now) > _share(was) * (1 + 1e-9)
            kind = "loosened `expect`" if widened else "changed `expect`"
            text = f"{was.text} → {now.text}" if was.text != now.text else f"{now.text}, whose value moved"
            yield Callout(kind, text, blocks=widened)
        elif new.expectations or new.verdict != "error":
            yield Callout("loosened `expect`", f"{was.text} was removed", blocks=True)


def _pins_as_well(was: Expectation, now: Expectation) -> bool:
    if was.expected is None or now.expected is None:
        return was.text == now.text
    return same(was.expected, now.expected) and now.tolerance <= was.tolerance * (1 + 1e-9)


def _share(expectation: Expectation) -> float:
    return expectation.tolerance / abs(expectation.expected or 1.0)


def by_the_old_standard(old: Check, retrial: Retrial | None, units: str) -> Iterator[Callout]:
    """The call-outs that follow from the retrial of a check that passes now."""
    if retrial is None:
        return
    yield from retrial.guards
    if retrial.check is not None:
        if retrial.check.verdict == "fail":
            yield Callout(BY_THE_NEW_ALONE, f"by the old ones, {headlines(retrial.check, units)[0]}", blocks=True)
    elif retrial.code in _REFUSALS and not (old.verdict == "error" and retrial.code == "dropped-input"):
        # An `ignore` or `exempt` that answers such an error has a call-out of its own.
        yield Callout(BY_THE_NEW_ALONE, f"by the old ones, {retrial.message}", blocks=True)
    elif old.verdict != "error":
        yield Callout("the old criterion and rules cannot judge the new part", retrial.message)


def as_recorded(old: Check, new: Check) -> Retrial | None:
    """The retrial by the records alone.

    Without the specs, the old check itself is the retrial, provided that the part and its loading are the same.
    """
    before, after = by_name(old), by_name(new)
    changed = [
        [step for step in (before.get(name), after.get(name)) if step and step.origin == "given"]
        for name in before | after
        if (name in before, name in after) != (True, True) or not same(before[name].value, after[name].value)
    ]
    # A material's constant comes and goes with the method that reads it.
    of_the_part = [steps for steps in changed if any(not (s.given_in or "").startswith("criterion") for s in steps)]
    if any(len(steps) == 2 or not (steps[0].given_in or "").startswith("material") for steps in of_the_part):
        return None
    return Retrial(old) if old.random_inputs == new.random_inputs else None


def _eased_inputs(old: Check, new: Check, units: str) -> Iterator[Callout]:
    """Allowances, required lives and users' own inputs that moved the way that their declaration calls favourable."""
    before, after = by_name(old), by_name(new)
    for name in before | after:
        was, now = before.get(name), after.get(name)
        declared = now if now and now.favourable else was
        if was is None or declared is None or not declared.favourable or (now is None and new.verdict == "error"):
            continue
        # A life worked out from the service time also moves with the loading's duration, which is no loosening.
        if now and "service_time" in was.uses and "service_time" in now.uses:
            continue
        if now is None and declared.role == "requirement" and any(step.role == "requirement" for step in new.steps):
            continue
        if not (moved_favourably(was, now, declared.favourable) if now else _weighed_on(was, old)):
            continue
        text = str(change(name, was, now, units))
        if declared.role == "requirement":
            yield Callout(LOOSENED, text, blocks=True)
        elif declared.role == "allowance":
            yield Callout("smaller allowance", text)
        elif now is None and declared.role not in ("dimension", "constant", "setting"):
            yield Callout(_REMOVED, text)
        elif (
            now
            and is_input(now)
            and ("own" in now.marks or declared.role == "setting" or not describes_the_part(now))
            and "replaces_rule" not in now.marks
        ):
            yield Callout("eased input", text)


def _eased_scatter(old: Check, new: Check, units: str) -> Iterator[Callout]:
    eased = [found for found in scatter_changes(old, new, units) if found.eased]
    yield from (Callout(found.eased, f"{found.name} {found.old} → {found.new}") for found in eased)
    if not eased and (gain := unexplained_gain(old, new)):
        # The records do not show the cause: a formula round a random input, say, or another `failure_factor`.
        yield Callout("failure less likely", gain)


def _weighed_on(was: Step, old: Check) -> bool:
    """Whether an input that is gone was one that someone stated, and that bore on the check."""
    is_stated = was.origin == "given" or "ruleset" in was.marks
    return is_stated and was.name not in {entry.name for entry in old.set_aside}


def _rewritten_rules(old: Check, new: Check) -> Iterator[Callout]:
    """Another formula under the same conditions means that the ruleset was edited, not that a branch was crossed."""
    before = by_name(old)
    for now in new.steps if old.rules == new.rules else ():
        was = before.get(now.name)
        if was and was.origin == now.origin == "rule" and was.conditions == now.conditions:
            if _picks_a_word(was) and _picks_a_word(now):
                continue
            formulas = [step.formula or step.equation for step in (was, now)]
            if formulas[0] != formulas[1] and set(was.uses) == set(now.uses):
                yield Callout("changed rule", f"{now.name} = {formulas[0]} → {formulas[1]}")


def _picks_a_word(step: Step) -> bool:
    """A built-in rule that names a state may choose the word by helpers, which the record's conditions leave out."""
    return step.formula == step.value and not {"own", "ruleset"} & set(step.marks)


def _newly_unmet(old: Check, new: Check) -> list[str]:
    excused = {requirement.name for requirement in old.requirements if requirement.met is False}
    return [now.text for now in new.requirements if now.met is False and now.name not in excused]


def _overrides_by_another_name(before: dict[str, Step], after: dict[str, Step], units: str) -> Iterator[Callout]:
    """A new `kf` takes the place of the rule for `kf_bending`, which then merely repeats it."""
    for now in after.values():
        was, source = before.get(now.name), after.get(now.formula or "")
        newly_given = (
            source and source.origin == "given" and source.name not in before and "library" not in source.marks
        )
        if newly_given and was and was.origin in ("rule", "procedure") and was.formula not in before:
            yield Callout("given override", f"{change(now.name, was, now, units)}, given as {now.formula}")


def _new_notch_factors(before: dict[str, Step], new: Check, units: str) -> Iterator[Callout]:
    """At a location the record has the inputs alone, so it does not show the rules whose place these take."""
    for now in new.steps:
        if now.name in ("kt", "kf") and now.name not in before:
            yield Callout("given override", f"{now.name} = {value_text(now, units)}, in place of its rule")


def _given_overrides(before: dict[str, Step], new: Check, units: str) -> Iterator[Callout]:
    for now in new.steps:
        was = before.get(now.name)
        if now.origin != "given":
            continue
        replaced = {"replaces_rule": "its rule", "replaces_library": "the library's value"}
        marks = {*now.marks, *(["replaces_rule"] if was and was.origin in ("rule", "procedure") else [])}
        what = next((words for mark, words in replaced.items() if mark in marks), None)
        if what is None or "library" in marks:
            continue
        if was is not None and not same(was.value, now.value):
            yield Callout("given override", f"{change(now.name, was, now, units)}, in place of {what}")
        elif was is None or was.origin != "given":
            yield Callout("given override", f"{now.name} = {value_text(now, units)}, in place of {what}")
