"""From source text to statements, with every syntax error of a file in one pass."""

import re
import threading
import unicodedata
from functools import cache, lru_cache
from typing import Any, NamedTuple

import lark
from lark import Lark, Token, UnexpectedInput

from checker.language import limits
from checker.language.cache import cached
from checker.language.diagnostics import Place, Problem
from checker.language.keywords import Keywords, TooManyBrackets
from checker.language.lexer import Lexer
from checker.language.syntax import Comparison, Expression, Statement, children
from checker.language.syntax_errors import blank_statement, explain, is_fatal
from checker.language.tree import Builder
from checker.shipped_files import shipped

_BUILDER = Builder()
_KEYWORDS = Keywords()
_ONE_AT_A_TIME = threading.Lock()


class Parsed(NamedTuple):
    """`lost_words` stood in statements that could not be parsed: their absence is no further mistake."""

    statements: tuple[Statement, ...]
    problems: list[Problem]
    lost_words: frozenset[str] = frozenset()


def parse(text: str, file: str) -> Parsed:
    text = unicodedata.normalize("NFC", text)
    problems: list[Problem] = []
    lost: set[str] = set()
    with _ONE_AT_A_TIME:
        # Each error costs one more pass over the file, so a large file gets fewer.
        for _ in range(min(limits.SYNTAX_ERRORS, 2 + 2**20 // (len(text) + 1))):
            try:
                statements = _run(text, "spec", file, None)
            except UnexpectedInput as error:
                problems.append(explain(error, text, file, _KEYWORDS))
                if is_fatal(problems[-1]):
                    break
                text, removed = blank_statement(error, text, _KEYWORDS)
                lost.update(re.findall(r"\w+", removed))
                continue
            except TooManyBrackets as error:
                return Parsed((), [*problems, _nested_too_deeply(Place(file, error.line, error.column))])
            if too_deep := _too_deep(statements):
                return Parsed((), [*problems, too_deep])
            return Parsed(statements, problems + _BUILDER.problems, frozenset(lost))
    return Parsed((), problems)


@lru_cache(maxsize=4096)
def parse_expression(text: str, place: Place | None = None) -> Expression:
    """One expression. With `place`, all of it stands there. Raises `Problem`."""
    with _ONE_AT_A_TIME:
        try:
            node: Expression = _run(text.strip(), "expression", "", None)
            problem = next(iter(_BUILDER.problems), None) or _too_deep((Statement("=", node.place, (), (node,)),))
            if problem is None:
                return node if place is None else _run(text.strip(), "expression", place.file, place)
        except UnexpectedInput as error:
            problem = explain(error, text.strip(), "", _KEYWORDS)
        except TooManyBrackets:
            problem = _nested_too_deeply(place)
    raise Problem(problem.code, problem.message, place, problem.fix)


def _run(text: str, start: str, file: str, fixed: Place | None) -> Any:
    _BUILDER.file, _BUILDER.fixed, _BUILDER.problems = file, fixed, []
    parser, lexer = _parser()
    state = parser.parse_interactive(start=start).parser_state
    last = Token("", "", 0, 1, 1)
    for last in _KEYWORDS.tagged(lexer.tokens(text), text, in_statements=start == "spec"):
        state.feed_token(last)
    return state.feed_token(Token.new_borrow_pos("$END", "", last), True)


def _too_deep(statements: tuple[Statement, ...]) -> Problem | None:
    level: list[Any] = list(statements)
    for _ in range(limits.NESTING + 4):
        level = [
            inner
            for node in level
            for inner in ((*node.body, *node.values) if type(node) is Statement else children(node))
            if inner is not None
        ]
        if not level:
            return None
        if chains := [node for node in level if type(node) is Comparison and len(node.operators) > limits.NESTING]:
            level = chains
            break
    return _nested_too_deeply(level[0].place)


def _nested_too_deeply(place: Place | None) -> Problem:
    message = f"nested too deeply: the limit is {limits.NESTING} levels"
    return Problem("limit", message, place, "name the parts with `let`")


@cache
def _parser() -> tuple[Lark, Lexer]:
    grammar = (shipped("grammar") / "spec.lark").read_bytes()

    def tables() -> dict[str, Any]:
        built = Lark(grammar.decode(), parser="lalr", lexer="basic", start=["spec", "expression"])
        data, memo = built.memo_serialize([lark.lexer.TerminalDef, lark.grammar.Rule])
        return _plain({"data": data, "memo": memo})  # type: ignore[no-any-return]

    stored = cached("grammar", grammar + lark.__version__.encode(), tables)
    # The entry point of lark's stand-alone parsers. Its own cache would unpickle anything from a shared folder.
    parser = Lark._load_from_dict(stored["data"], stored["memo"], transformer=_BUILDER)  # type: ignore[no-untyped-call]
    return parser, Lexer(parser)


def _plain(value: Any) -> Any:
    """Lark's tables hold its own subclass of `str` in places."""
    if isinstance(value, dict):
        return {_plain(key): _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return type(value)(map(_plain, value))
    return str(value) if isinstance(value, str) else value
