"""The names of release 0.1.0, in which users' rulesets and the built-in ones shared one table of names."""

from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from checker.language.cache import cached


class FirstRelease(NamedTuple):
    """The names that release 0.1.0 had. `public` goes by ruleset, and `options` by the name of the choice."""

    functions: frozenset[str]
    forms: frozenset[str]
    materials: frozenset[str]
    helpers: frozenset[str]
    policies: frozenset[str]
    public: dict[str, frozenset[str]]
    options: dict[str, frozenset[str]]


@cache
def first_release() -> FirstRelease:
    text = Path(__file__).with_suffix(".toml").read_bytes()

    def read() -> dict[str, Any]:
        import tomllib

        return tomllib.loads(text.decode())

    return FirstRelease(**_as_sets(cached("first-release", text, read)))


def _as_sets(table: dict[str, Any]) -> dict[str, Any]:
    return {key: frozenset(item.split()) if isinstance(item, str) else _as_sets(item) for key, item in table.items()}
