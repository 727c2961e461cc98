"""The check as it stood when a value was given in place of its rule, before children and `--set` changed it."""

import contextlib
from collections.abc import Hashable, Iterable, Iterator, Mapping
from typing import NamedTuple, Protocol

from checker.engine.scope import Given
from checker.language.diagnostics import Problem
from checker.language.syntax import Name
from checker.link.namespace import Lineage, Namespace
from checker.link.rulebook import Declaration, Rulebook
from checker.model.record import BlockKind
from checker.model.spec import Block


class Assembles(Protocol):
    """The part of an `Assembler` that is used here."""

    namespace: Namespace

    def material(self, component: Lineage) -> Lineage | None: ...
    def givens_of(self, lineages: Iterable[Lineage], book: Rulebook) -> dict[str, Given]: ...


class Former(NamedTuple):
    """The fields that were otherwise when `name` was given. None stands for one that was not there.

    With `other_material`, it is a strength that a component states, and it was given for another material.
    `writer` has the `let` names as they were then.
    """

    name: str
    fields: dict[str, Given | None]
    writer: Assembles
    other_material: bool = False

    @property
    def shape(self) -> Hashable:
        """What checks must share in order to be evaluated as one batch."""
        fields = tuple((name, was and (id(was.prepared), was.precedence)) for name, was in self.fields.items())
        return self.name, fields, self.other_material


def worked_names(name: str, book: Rulebook) -> list[str]:
    """The names whose rules a given value takes the place of: its own, or those that it states in another way."""
    declaration = book.declared(name)
    if declaration.kind.form != "quantity" or declaration.role in ("setting", "requirement"):
        return []
    names = [name] if declaration.levels else declaration.displaces if declaration.covers else ()
    return [other for other in names if any(linked.rule.how != "default" for linked in book.declared(other).rules)]


def holds_values(name: str, book: Rulebook) -> bool:
    """Whether the field may be a list whose items state values of their own, as a shaft's stations do."""
    return book.declared(name).kind.form == "any"


def formers(
    lineages: Iterable[Lineage], givens: dict[str, Given], book: Rulebook, as_run: Assembles, as_written: Assembles
) -> Iterator[Former]:
    """The two assemblers differ only under `--set`."""
    now = {lineage.blocks[-1].kind: lineage for lineage in lineages}
    for name, given in givens.items():
        # A `let` that is set within a list leaves the list's other values as they were given.
        is_a_list = given.kind == "component" and holds_values(name, book)
        is_set = given.field.overridden if is_a_list else "set" in given.marks
        writer = as_run if is_set else as_written
        blocks, stated = now[given.kind].blocks, now[given.kind].fields.get(name)
        if stated is None or "library" in given.marks or (writer is as_run and stated.block is blocks[-1]):
            continue
        is_strength = given.kind == "component" and _is_a_strength(given, book.declared(name))
        if is_strength or is_a_list or worked_names(name, book):
            with contextlib.suppress(Problem):
                then = _lineages_at(stated.block, now, writer)
                if fields := _changed(writer.givens_of(then.values(), book), givens):
                    is_another = is_strength and _is_another(then.get("material"), now.get("material"))
                    yield Former(name, fields, writer, is_another)


def _lineages_at(block: Block, now: Mapping[BlockKind, Lineage], writer: Assembles) -> dict[BlockKind, Lineage]:
    """Those of the check with this block in the place of its descendant."""
    latest = {kind: lineage.blocks[-1] for kind, lineage in now.items()} | {block.kind: block}
    then = {kind: writer.namespace.lineage(kind, Name(one.name, one.place)) for kind, one in latest.items()}
    if block.kind == "material":
        return then
    then.pop("material", None)
    material = writer.material(then["component"])
    return {"material": material, **then} if material else then


def _is_a_strength(given: Given, declaration: Declaration) -> bool:
    is_of_the_material = declaration.role in ("constant", "total") and declaration.weakens is None
    return is_of_the_material and (declaration.favourable == ("higher",) or "replaces_library" in given.marks)


def _is_another(then: Lineage | None, now: Lineage | None) -> bool:
    return bool(then and now and then.blocks[-1].name not in (block.name for block in now.blocks))


def _changed(then: dict[str, Given], now: dict[str, Given]) -> dict[str, Given | None]:
    def stands(name: str) -> bool:
        was, given = then.get(name), now.get(name)
        return bool(was and given and was.field.value is given.field.value and was.marks == given.marks)

    return {name: then.get(name) for name in then | now if not stands(name)}
