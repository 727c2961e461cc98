"""The shipped rulesets are not checked at run time, so they are checked here."""

import ast
import re
from pathlib import Path

import pytest

import checker.methods
from checker.engine.spec_run import evaluating
from checker.link.first_release import first_release
from checker.link.layers import mentioned
from checker.link.library import shipped_sources
from checker.link.ruleset_check import RulesetCheck
from checker.methods import library
from checker.plugin import Load

RULESETS = library().ruleset_names()


@pytest.mark.parametrize("name", RULESETS)
def test_names_dimensions_and_procedures_agree(name):
    with evaluating():
        check = RulesetCheck(library().book(name))
    assert [f"{problem.place}: {problem.message}" for problem in check.problems + check.warnings] == []


@pytest.mark.parametrize("name", RULESETS)
def test_every_recorded_name_has_a_title_and_every_number_a_symbol(name):
    book = library().book(name)
    declarations = [book.declaration(member) for member in book.public_names()]
    assert [found.name for found in declarations if not found.title] == []
    assert [found.name for found in declarations if found.kind.form == "quantity" and not found.symbol] == []


@pytest.mark.parametrize("name", first_release().public)
def test_every_public_name_of_the_first_release_is_still_there(name):
    assert first_release().public[name] <= set(library().book(name).public_names())


def test_a_module_imports_only_what_it_uses():
    idle = []
    for view in library().book("basic").symbols.views[:-1]:
        named = mentioned(view.module) | set(view.module.values)
        for other in view.imports:
            if not any(
                name in named and s.homes[0] is other and s.signature.modifier for (_, name), s in other.own.items()
            ):
                idle.append((view.module.name, other.module.name))
    assert idle == []


def test_lines_fit_and_precedences_have_names():
    lines = [(name, line) for name, text in shipped_sources().items() for line in text.decode().splitlines()]
    assert [found for found in lines if len(found[1]) > 120 or re.search(r"precedence = \d", found[1])] == []


READERS = {
    "get",
    "peek",
    "attempt",
    "given",
    "stated",
    "defined",
    "used",
    "precedence",
    "place",
    "worked_out",
    "dependents",
}
METHODS = Path(checker.methods.__file__).parent


@pytest.mark.parametrize("file", sorted(METHODS.rglob("*.py")), ids=lambda path: path.relative_to(METHODS).as_posix())
def test_python_reads_only_what_its_topic_declares(file):
    """A run finds this too, but only on the paths that it takes."""
    registry, topic = library().registry, file.relative_to(METHODS).parts[0].removesuffix(".py")
    declared = {name for found in registry.built_in_procedures(topic) for name in (*found.uses, *found.gives)}
    declared |= set(library().book("basic").open_binding.keys)
    declared |= {name for load in Load.__subclasses__() for name in load.uses if topic == "loads"}
    nodes = list(ast.walk(ast.parse(file.read_text(encoding="utf-8"))))
    read = {
        argument.value
        for node in nodes
        if isinstance(node, ast.Call) and isinstance(node.func, ast.Attribute) and node.func.attr in READERS
        if re.search(r"(context|trial|site|node)$|trial\(", ast.unparse(node.func.value))
        for argument in node.args
        if isinstance(argument, ast.Constant)
    }
    assert read - declared == set()
    assert not any(isinstance(node, ast.Attribute) and node.attr in ("scope", "binding") for node in nodes)
