"""Fields and `let` names that are set for one run."""

from collections.abc import Mapping

from checker.language.diagnostics import Problem
from checker.language.parser import parse_expression
from checker.link.namespace import Namespace
from checker.model.spec import Field


def apply_overrides(namespace: Namespace, overrides: Mapping[str, str]) -> set[str]:
    """Takes `let_name`, `block.field` and `kind.block.field`. Gives the keys that name something in this spec.

    A field that is set for a table of blocks is set for each of its rows.
    """
    applied = set()
    if overrides:
        namespace.keep_as_written()
    for key, text in overrides.items():
        try:
            if _apply(namespace, key, text):
                applied.add(key)
        except Problem as problem:
            applied.add(key)
            namespace.problems.append(
                Problem(problem.code, f"--set {key}={text}: {problem.message}", None, problem.fix)
            )
    return applied


def _over(earlier: Field | None, field: Field) -> Field:
    return field._replace(written=earlier and (earlier.written or earlier.value))


def _apply(namespace: Namespace, key: str, text: str) -> bool:
    *path, name = key.split(".")
    if not path:
        if let := namespace.lets.get(name):
            namespace.lets[name] = _over(let, Field(name, parse_expression(text, let.place), let.place, True))
        return let is not None
    holder = ".".join(path)
    blocks = [block for block in namespace.blocks.values() if holder in (block.name, f"{block.kind}.{block.name}")]
    if len(blocks) > 1:
        holders = [block for block in blocks if any(given.name == name for given in block.fields)]
        if len(holders) != 1:
            kinds = " and a ".join(block.kind for block in blocks)
            raise Problem("override", f"`{path[-1]}` is a {kinds}", fix=f"write `{blocks[0].kind}.{key}`")
        blocks = holders
    for block in blocks:
        place = next((given.place for given in block.fields if given.name == name), block.place)
        fields = {given.name: given for given in block.fields}
        fields[name] = _over(fields.get(name), Field(name, parse_expression(text, place), place, overridden=True))
        namespace.blocks[block.kind, block.name] = block.model_copy(update={"fields": tuple(fields.values())})
        for row in namespace.rows.get((block.kind, block.name), ()):
            found = namespace.blocks[block.kind, row]
            own = {given.name: given for given in found.fields}
            if name not in own or not own[name].overridden:
                own[name] = _over(own.get(name), fields[name])
            namespace.blocks[block.kind, row] = found.model_copy(update={"fields": tuple(own.values())})
    return bool(blocks)
