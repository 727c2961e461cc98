"""Resolves the names that a procedure reads and gives, as a module's names are resolved."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

from checker.language.diagnostics import Place, Problem, did_you_mean
from checker.link.registry import Procedure
from checker.link.symbols import ModuleView, Symbols
from checker.model.channels import PARTS
from checker.model.ruleset import Channel


@dataclass(frozen=True)
class Binding:
    """A procedure in one rulebook. `keys` maps each name that it declares to its key; every channel counts as declared.

    `view` is the module whose names a plug-in's procedure sees. A built-in one sees the built-in names alone.
    `unknown` are declared names that the rulebook lacks.
    """

    procedure: Procedure
    symbols: Symbols
    view: ModuleView | None
    keys: Mapping[str, str] = field(default_factory=dict)
    channels: Mapping[str, Channel] = field(default_factory=dict)
    unknown: tuple[str, ...] = ()
    _extended: dict[tuple[str, ...], "Binding"] = field(default_factory=dict, init=False)

    def find(self, name: str) -> str | None:
        """The key of a name, declared or not."""
        found = self.view.find("value", name) if self.view else self.symbols.built_ins.get(("value", name))
        found = found or self.symbols.top.get(("value", name))
        return found.key if found else None

    def also_using(self, names: tuple[str, ...]) -> "Binding":
        if names not in self._extended:
            found = {name: self.find(name) for name in names if name not in self.keys}
            unknown = tuple(name for name, key in found.items() if key is None)
            keys = {name: key for name, key in found.items() if key is not None}
            self._extended[names] = replace(self, keys={**self.keys, **keys}, unknown=self.unknown + unknown)
        return self._extended[names]

    @cached_property
    def names(self) -> dict[str, str]:
        """What the procedure calls each key."""
        return {key: name for name, key in self.keys.items()}

    def word(self, key: str, value: str) -> str:
        """An option as the procedure knows it, where a user's option and a built-in one share their word."""
        renamed = {} if self.view else self.symbols.renamed_words.get(key, {})
        return {**renamed, **{new: old for old, new in renamed.items()}}.get(value, value)


def bind(
    procedure: Procedure, symbols: Symbols, view: ModuleView, channels: Mapping[str, Channel], place: Place
) -> Binding:
    """Raises `Problem` where a built-in procedure declares a name that the built-in rules lack."""
    binding = Binding(procedure, symbols, None if procedure.built_in else view)
    keys, named_channels = {}, {}
    for key, channel in channels.items():
        symbol = symbols.by_key[key]
        name = symbol.name if binding.find(symbol.name) == key else f"{symbol.name}_of_{symbol.homes[0].module.name}"
        named_channels[name], keys[name] = channel, key
        keys |= {f"{name}_{part}": symbol.homes[0].own["value", f"{symbol.name}_{part}"].key for part in PARTS}
    binding = replace(binding, keys=keys, channels=named_channels).also_using((*procedure.uses, *procedure.gives))
    if binding.unknown and procedure.built_in:
        raise Problem("internal", unknown_names(binding), place)
    return binding


def unknown_names(binding: Binding) -> str:
    hint = did_you_mean(binding.unknown[0], [name for space, name in binding.symbols.top if space == "value"])
    names = "`, `".join(binding.unknown)
    return f"the procedure `{binding.procedure.name}` declares `{names}`, which this ruleset lacks{hint}"
