"""Evaluates a formula that a procedure also prints, so that its value and its working cannot differ."""

from collections.abc import Mapping
from functools import cache
from typing import Any

from checker.engine.compiler import Compiler, Evaluate
from checker.language.parser import parse_expression
from checker.language.printing import to_text


def calculate(formula: str, values: Mapping[str, Any]) -> Any:
    """The value of plain arithmetic in the language's syntax. Raises `Problem` where it has none."""
    return _compiled(formula)(values)


@cache
def tidied(formula: str) -> str:
    """The same formula, with no more brackets than it needs."""
    return to_text(parse_expression(formula))


@cache
def _compiled(formula: str) -> Evaluate:
    return Compiler().compile(parse_expression(formula))
