"""The declarations that a spec can see: its own, those of the files that it uses, and the library's."""

import contextlib
import copy
import itertools
import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

from checker.language import limits
from checker.language.diagnostics import Place, Problem, did_you_mean
from checker.language.syntax import Name, Number, names_in
from checker.link.block_tables import empty_cells, lost_parts, read_rows
from checker.link.layers import Layer, unknown_module
from checker.link.library import ROOT_RULESET, Library
from checker.link.rulebook import Rulebook
from checker.link.ruleset_check import RulesetCheck
from checker.link.sources import Sources, SpecFile
from checker.model.ruleset import Module, Ruleset
from checker.model.spec import Block, Field


class Inherited(NamedTuple):
    """A field, with the block of a lineage that gave it last, and the `earlier` one that it replaces or `restates`."""

    field: Field
    block: Block
    depth: int
    earlier: "Inherited | None" = None
    restates: bool = False

    @property
    def since(self) -> int:
        """The depth of the block that first gave this value, which later ones only restate."""
        return self.earlier.since if self.restates and self.earlier else self.depth

    @property
    def changed_at(self) -> int:
        """The depth of the last block that gave it another value than the inherited one, or 0."""
        if self.earlier is None:
            return 0
        return self.earlier.changed_at if self.restates else self.depth


@dataclass
class Lineage:
    """A block with all that it extends, the oldest first."""

    blocks: tuple[Block, ...]
    fields: dict[str, Inherited] = field(default_factory=dict)

    def joined(self, attribute: str) -> tuple[Any, ...]:
        return tuple(item for block in self.blocks for item in getattr(block, attribute))


class Namespace:
    """All that a spec and the files that it uses declare.

    `problems` are those that leave no check of the spec safe to evaluate.
    """

    def __init__(self, top: SpecFile, sources: Sources, library: Library) -> None:
        self.top, self.sources, self.library = top, sources, library
        self.files: dict[str, SpecFile] = {}
        self.problems: list[Problem] = []
        self.lost_a_file = False
        self.lets: dict[str, Field] = {}
        self.blocks: dict[tuple[str, str], Block] = {}
        self.rulesets: dict[str, Ruleset] = {}
        self.modules: dict[str, Module] = {}
        self.warnings: list[Problem] = []
        self._lineages: dict[tuple[str, str], Lineage] = {}
        self._books: dict[str, tuple[Rulebook, list[Problem]]] = {}
        self.rows: dict[tuple[str, str], tuple[str, ...]] = {}
        """The names of the rows of each table of blocks."""
        self.as_written: Namespace | None = None
        """The declarations before `--set` changed any."""
        self._take(top, 0)
        for block in [block for block in self.blocks.values() if block.table]:
            self._take_rows(block)

    def keep_as_written(self) -> None:
        kept = copy.copy(self)
        kept.lets, kept.blocks, kept._lineages = dict(self.lets), dict(self.blocks), {}
        self.as_written = kept

    def _take(self, file: SpecFile, depth: int) -> None:
        self.files[file.name] = file
        self.problems += file.problems
        for use in file.spec.uses:
            try:
                if depth >= limits.USE_DEPTH:
                    raise Problem("limit", f"`use` nests deeper than {limits.USE_DEPTH} files")
                used = self.sources.read(self.sources.locate(use.value, use.place).path)
            except Problem as problem:
                self.problems.append(Problem(problem.code, problem.message, use.place, problem.fix))
                self.lost_a_file = True
                continue
            if used.name not in self.files:
                self._take(used, depth + 1)
        for let in file.spec.lets:
            self._declare(self.lets, let.name, let, "let")
        for block in file.spec.blocks:
            self._declare(self.blocks, (block.kind, block.name), block, block.kind)
        for ruleset in file.spec.rulesets:
            self._declare(self.rulesets, ruleset.name, ruleset, "ruleset")
        for module in file.spec.modules:
            self._declare(self.modules, module.name, module, "module")

    def _take_rows(self, block: Block) -> None:
        assert block.table is not None
        try:
            rows = read_rows(block, self.sources, self.library, self.all_books)
        except Problem as problem:
            self.problems.append(Problem(problem.code, problem.message, block.table.file.place, problem.fix))
            self.lost_a_file = True
            return
        self.problems += rows.problems
        self.lost_a_file |= bool(rows.problems)
        self.rows[block.kind, block.name] = tuple(row.name for row in rows.blocks)
        self.blocks |= {(block.kind, row.name): row for row in rows.blocks}
        ancestry = [block]
        with contextlib.suppress(Problem):  # The checks report a parent that is unknown.
            ancestry = self._ancestry(block.kind, Name(block.name, block.place))
        self.problems += lost_parts(rows, ancestry)
        self.warnings += (*rows.warnings, *empty_cells(rows, ancestry))

    @cached_property
    def idle_lets(self) -> tuple[str, ...]:
        """The spec's own `let` names that nothing mentions. Those of a file that it uses may serve other specs."""
        idle, blocks = {let.name for let in self.top.spec.lets}, self.blocks.values()
        written = itertools.chain(
            (let.value for let in self.lets.values()),
            (require.limit for block in blocks for require in block.requires),
            (part for line in self.top.spec.checks for e in line.expects for part in (e.value, e.tolerance) if part),
            (given.value for block in blocks for given in block.fields),
        )
        for expression in itertools.takewhile(lambda _: idle, written):
            idle.difference_update(names_in(expression))
        return tuple(sorted(idle))

    def each_row(self, kind: str, names: tuple[Name, ...]) -> tuple[Name, ...]:
        """The names of a `check` line, with its rows in place of each table."""
        return tuple(Name(row, one.place) for one in names for row in self.rows.get((kind, one.name)) or (one.name,))

    def _declare(self, table: dict[Any, Any], key: Any, declared: Field | Block | Ruleset | Module, kind: str) -> None:
        if (first := table.setdefault(key, declared)) is not declared:
            message = f"{kind} `{declared.name}` is declared twice: at {first.place} and at {declared.place}"
            self.problems.append(Problem("given-twice", message, declared.place))

    def lineage(self, kind: str, name: Name) -> Lineage:
        self._refuse_whole_table(kind, name)
        if (kind, name.name) not in self._lineages:
            blocks = self._ancestry(kind, name)
            lineage = Lineage(tuple(blocks))
            for depth, block in enumerate(blocks, start=1):
                for given in block.fields:
                    earlier = lineage.fields.get(given.name)
                    restates = earlier is not None and self._same(earlier.field.value, given.value)
                    lineage.fields[given.name] = Inherited(given, block, depth, earlier, restates)
            self._lineages[kind, name.name] = lineage
        return self._lineages[kind, name.name]

    def _same(self, one: object, other: object) -> bool:
        """Whether two expressions differ at most in their units, or in that a `let` names the value."""
        one, other = (
            self.lets[x.name].value if isinstance(x, Name) and x.name in self.lets else x for x in (one, other)
        )
        return _alike(one, other)

    def _refuse_whole_table(self, kind: str, name: Name) -> None:
        """Only its rows, which name it at the place of its declaration, may build on a table's own block."""
        if (rows := self.rows.get((kind, name.name))) and name.place != self.blocks[kind, name.name].place:
            message = f"`{name.name}` is a table of {len(rows)} rows, and one {kind} is needed here"
            raise Problem("misplaced", message, name.place, f"name a row, such as `{rows[0]}`")

    def book(self, name: Name) -> tuple[Rulebook, list[Problem]]:
        """The linked ruleset, and what is wrong with it."""
        if name.name not in self._books:
            layers = self._ancestry("ruleset", name)
            problems: list[Problem] = []
            speeds: dict[str, Place] = {}
            built_in = sum(layer.built_in for layer in layers)
            book = self.library.book(layers[built_in - 1].ruleset.name, built_in_only=True)
            for count in range(built_in + 1, len(layers) + 1):
                book = Rulebook(layers[:count], self.library.registry)
                check = RulesetCheck(book)
                book.speeds = speeds = speeds | book.speeds
                problems += check.problems
                self.warnings += check.warnings
            self.warnings += book.symbols.warnings
            self._books[name.name] = book, problems
        return self._books[name.name]

    def _module(self, name: Name) -> Module:
        if name.name not in self.modules:
            raise unknown_module(name, did_you_mean(name.name, self.modules))
        return self.modules[name.name]

    def all_books(self) -> Iterator[Rulebook]:
        """Lazily, as the library's are seldom all needed."""
        yield from self.own_books()
        yield from self._books_of([ROOT_RULESET])
        yield from self._books_of(self.library.ruleset_names())

    def own_books(self) -> Iterator[Rulebook]:
        return self._books_of(list(self.rulesets))

    def _books_of(self, names: list[str]) -> Iterator[Rulebook]:
        for name in names:
            with contextlib.suppress(Problem):
                yield self.book(Name(name, Place(self.top.name, 1, 1)))[0]

    def _ancestry(self, kind: str, name: Name) -> list[Any]:
        chain: list[Any] = []
        declared: list[Block | Ruleset] = []
        wanted: Name | None = name
        own = True
        while wanted is not None:
            # `material x extends x` builds on the library's x, and the library never builds on a spec.
            own = own and not (declared and declared[-1].name == wanted.name)
            if own:
                self._refuse_whole_table(kind, wanted)
            found, own = self._find(kind, wanted, own, bool(chain) and kind == "ruleset" and chain[-1].built_in)
            latest = found.ruleset if isinstance(found, Layer) else found
            if any(latest is earlier for earlier in declared):
                circle = " → ".join(link.name for link in (*declared, latest))
                raise Problem("circular", f"{kind} `{latest.name}` extends itself: {circle}", wanted.place)
            if len(chain) > limits.EXTENDS_DEPTH:
                raise Problem("limit", f"`extends` nests deeper than {limits.EXTENDS_DEPTH}", declared[0].place)
            chain.append(found)
            declared.append(latest)
            wanted = latest.parent
            if wanted is None and kind == "ruleset" and (own or latest.name != ROOT_RULESET):
                wanted, own = Name(ROOT_RULESET, latest.place), False
        return chain[::-1]

    def _find(self, kind: str, name: Name, own: bool, built_in_only: bool) -> tuple[Block | Layer, bool]:
        found: Block | Layer | None
        if own and kind == "ruleset" and name.name in self.rulesets:
            return Layer.of(self.rulesets[name.name], self._module), True
        if own and (found := self.blocks.get((kind, name.name))):
            return found, True
        if kind == "ruleset" and (found := self.library.layer(name.name, built_in_only)):
            return found, False
        if kind == "material" and (found := self.library.material(name.name)):
            return found, False
        known = [*self.rulesets, *self.library.ruleset_names()] if kind == "ruleset" else []
        known += [other for other_kind, other in self.blocks if other_kind == kind]
        if name.name in known:
            raise Problem("circular", f"{kind} `{name.name}` extends itself", name.place)
        known += self.library.material_names() if kind == "material" else []
        other = next((other_kind for other_kind, other in self.blocks if other == name.name), None)
        hint = f": `{name.name}` is a {other}" if other else did_you_mean(name.name, known)
        listing = {"ruleset": "`fatigue rules` lists the rulesets", "material": "`fatigue materials` lists the library"}
        message = f"unknown {kind} `{name.name}`{hint}"
        raise Problem("unknown-name", message, name.place, listing.get(kind), subject=name.name)


def _alike(one: object, other: object) -> bool:
    if type(one) is not type(other):
        return False
    if isinstance(one, Number) and isinstance(other, Number):
        return math.isclose(one.value, other.value, rel_tol=1e-9)
    if isinstance(one, tuple) and isinstance(other, tuple):
        return isinstance(one, Place) or (len(one) == len(other) and all(map(_alike, one, other)))
    return one == other
