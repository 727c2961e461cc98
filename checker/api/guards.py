"""What one version of a user's ruleset lets through that another did not, whether or not a check has met it yet."""

from collections.abc import Iterable, Iterator

from checker.language.printing import to_text
from checker.language.syntax import Comparison, Expression
from checker.link.rulebook import Rulebook
from checker.model.ruleset import Module, Rule
from checker.model.tables import LookupTable
from checker.report.diff.callouts import Callout

_GUARDS = ("valid", "refuse", "warn")


def lifted(old: Rulebook, new: Rulebook) -> Iterator[Callout]:
    """The guards that are gone or read otherwise, and the exemptions that are new.

    Lines are compared by their conditions, so one that is moved or has another message is the same.
    """
    before, after = list(_lines(old)), list(_lines(new))
    had, has = ({text for _, _, text in lines} for lines in (before, after))
    added = [line for line in after if line[2] not in had]
    for owner, keyword, text in dict.fromkeys(before):
        if keyword in _GUARDS and text not in has:
            heirs = [now for *same, now in added if same == [owner, keyword]]
            kind = "changed guard" if heirs else "removed guard"
            yield Callout(kind, f"in {owner}, {text}" + f" → {'; '.join(heirs)}" * bool(heirs))
    for owner, keyword, text in dict.fromkeys(added):
        if keyword not in _GUARDS:
            yield Callout("new exemption", f"in {owner}, {text}")


def rewritten(old: Rulebook, new: Rulebook) -> Iterator[Callout]:
    """The rules, formulas and tables that read otherwise. A record has only the branch taken, and no helpers."""
    if old.name != new.name:
        return
    before, after = dict.fromkeys(_definitions(old)), dict.fromkeys(_definitions(new))
    gone, added = [line for line in before if line not in after], [line for line in after if line not in before]
    for name in dict.fromkeys(name for name, _ in gone + added):
        was, now = ("; ".join(text for owner, text in lines if owner == name) or "(none)" for lines in (gone, added))
        yield Callout("changed rule", f"{name} = {was} → {now}")


def _own_modules(book: Rulebook) -> Iterator[Module]:
    return (module for layer in book.layers if not layer.built_in for module in layer.modules)


def _definitions(book: Rulebook) -> Iterator[tuple[str, str]]:
    """The name and text of each rule, formula and line of a table. A `default` is compared as an input."""
    for module in _own_modules(book):
        for rule in (declared for versions in module.values.values() for declared in versions):
            if isinstance(rule, Rule) and rule.how != "default":
                level = rule.precedence if isinstance(rule.precedence, int) else to_text(rule.precedence)
                yield rule.name, _listed(rule.parts.values()) + _when(rule.when) + f", precedence {level}" * bool(level)
        for found in module.formulas.values():
            if isinstance(found, LookupTable):
                yield from ((found.name, text) for text in _table_lines(found))
            else:
                yield f"{found.name}({', '.join(found.parameters)})", to_text(found.body)


def _table_lines(table: LookupTable) -> Iterator[str]:
    rows, *columns = table.axes
    if any(axis.form == "points" for axis in table.axes):
        yield "between = linear"
    yield from ("columns " + ", ".join(f"({_listed(keys)})" for keys in axis.groups) for axis in columns)
    yield from (f"row {_listed(keys)}: {_listed(cells)}" for keys, cells in zip(rows.groups, table.cells, strict=True))


def _listed(expressions: Iterable[Expression]) -> str:
    return ", ".join(map(_text, expressions))


def _text(node: Expression) -> str:
    """A table's band, such as `<= 50 mm`, is a comparison without its left side."""
    if isinstance(node, Comparison) and len(node.operands) == 1:
        return f"{node.operators[0]} {to_text(node.operands[0])}"
    return to_text(node)


def _lines(book: Rulebook) -> Iterator[tuple[str, str, str]]:
    """The owner, keyword and text of each guard and exemption of the rulesets that are not built in."""
    for module in _own_modules(book):
        for policy in module.policies:
            owner, when = f"policy {policy.name}", _when(policy.when)
            for clause in policy.clauses:
                if clause.keyword in _GUARDS:
                    yield owner, clause.keyword, f"{clause.keyword} {to_text(clause.condition)}{when}"
            for name, _ in policy.exempt:
                yield owner, "exempt", f"exempt {name.name}{when}"
            if policy.overrides:
                yield owner, "override", f"override policy {policy.name}"
        for declared in (declared for versions in module.values.values() for declared in versions):
            when = _when(declared.when if isinstance(declared, Rule) else None)
            for clause in declared.clauses:
                if clause.keyword != "tell":
                    yield declared.name, clause.keyword, f"{clause.keyword} {to_text(clause.condition)}{when}"


def _when(condition: Expression | None) -> str:
    return "" if condition is None else f" when {to_text(condition)}"
