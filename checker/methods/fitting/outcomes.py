"""Which tests of a table are run-outs."""

import re
from collections.abc import Sequence

from checker.methods.fitting.headings import words
from checker.plugin import Problem
from checker.readers import Column, Row, Table

_RUNOUT = re.compile(
    r"\b(?:run ?outs?|ran out|censored|suspen(?:ded|sion)|surviv\w*|un(?:broken|failed|cracked)|intact|stopped"
    r"|discontinued|interrupted|durchl(?:ä|ae)ufer|dnf|r[ /]?o"
    r"|(?:no|not|non|without|didn t) ?(?:fail|fract|br[eo]|crack|rupt)\w*)\b"
)
_NOT_A_RUNOUT = re.compile(r"\b(?:no|not|non|un) ?(?:a )?(?:run ?out|censored|suspended)\b")
_FAILURE = re.compile(r"\b(?:fail|fractur|broke|break|ruptur|crack|bruch)")
_OUTCOME_HEADING = re.compile(r"\b(?:status|state|outcome|result|event|flag|cens\w*)\b")
_LETTERS = {"f": False, "s": True, "c": True}
_ANSWERS = dict.fromkeys(("yes", "y", "true", "x"), True) | dict.fromkeys(("no", "n", "false", ""), False)
_LOWER_BOUND = re.compile(r"(?:>=?|≥)\s*(.+)|(.+?)\s*(?:\+|>|→|->)")
_REMARK = re.compile(r"(.*?\d)\s*[(\[ ]\s*([^\W\d][^\d]*)")


def split_life(cell: str) -> tuple[str, bool]:
    """The number in a cell of lives, and whether the cell marks a run-out: `>1e7`, `1e7+`, `1e7 (run-out)`."""
    if match := _LOWER_BOUND.fullmatch(cell[:200]):
        return match[1] or match[2], True
    if (match := _REMARK.fullmatch(cell[:200])) and _says_runout(words(match[2])):
        return match[1], True
    return cell, False


def outcome_column(table: Table, rows: Sequence[Row], spare: Sequence[Column]) -> Column | None:
    """The one among the `spare` columns that tells run-outs from failures."""
    found = [column for column in spare if _tells_outcomes(table, column, [row.text(column) for row in rows])]
    if len(found) > 1:
        raise Problem(
            "which-column",
            f"{table.file}: {' and '.join(column.label for column in found)} could each mark the run-outs",
            fix=f"name the one that does: `runout = {found[0].position}`",
        )
    return found[0] if found else None


def _tells_outcomes(table: Table, column: Column, cells: Sequence[str]) -> bool:
    heading, marks = words(column.header), {_mark(table, cell) for cell in cells}
    if marks == {""}:
        return False
    if _RUNOUT.search(heading) or _OUTCOME_HEADING.search(heading) or any(map(_says_runout, marks)):
        return True
    if marks <= {"0", "1", *_ANSWERS} or marks <= set(_LETTERS):
        return len(marks) > 1 or bool(_FAILURE.search(heading))
    return False


def runouts(table: Table, rows: Sequence[Row], column: Column, runout_value: str | None) -> list[bool]:
    """Whether each row is a run-out. `runout_value` is the mark of one, where the column does not say so in words."""
    marks = [_mark(table, row.text(column)) for row in rows]
    if runout_value is not None:
        return _by_stated_mark(table, column, marks, _mark(table, runout_value))
    heading = words(column.header)
    asks = True if _says_runout(heading) else False if _FAILURE.search(heading) else None
    found = []
    for row, mark in zip(rows, marks, strict=True):
        if _says_runout(mark) or _says_failure(mark):
            found.append(_says_runout(mark))
        elif asks is not None and mark in _ANSWERS and set(marks) <= set(_ANSWERS):
            found.append(_ANSWERS[mark] == asks)
        elif not mark and any(map(_says_runout, marks)):
            found.append(False)
        elif mark in _LETTERS and "f" in marks:
            found.append(_LETTERS[mark])
        elif set(marks) <= {"0", "1", ""}:
            raise Problem(
                "unclear-runout",
                f"{table.file}: {column.label} holds only 0 and 1, and laboratories differ on which marks a run-out",
                fix="state its meaning: `runout_value = 1` if 1 marks a run-out, `runout_value = 0` if 0 does",
            )
        else:
            what = f"`{row.text(column)[:60]}`" if mark else "an empty cell"
            fix = 'write `Failure` or `RunOut`, or state the mark of a run-out, as in `runout_value = "D"`'
            raise table.problem("unclear-runout", f"{what} says neither failure nor run-out", row, column, fix)
    return found


def _by_stated_mark(table: Table, column: Column, marks: Sequence[str], stated: str) -> list[bool]:
    others = sorted({mark for mark in marks if mark != stated and not _says_runout(mark) and not _says_failure(mark)})
    if len(others) > 1:
        raise Problem(
            "unclear-runout",
            f"{table.file}: besides the run-out mark `{stated}`, {column.label} holds `{others[0]}` and `{others[1]}`",
            fix="use one mark for run-outs and one for failures",
        )
    return [mark == stated or _says_runout(mark) for mark in marks]


def _mark(table: Table, cell: str) -> str:
    if table.is_number(cell):
        return f"{table.number(Row(0, (cell,)), 1):g}"
    return words(cell[:200]) or cell.strip("-–— ")


def _says_runout(text: str) -> bool:
    return bool(_RUNOUT.search(text)) and not _NOT_A_RUNOUT.search(text)


def _says_failure(text: str) -> bool:
    return bool(_FAILURE.search(text) or _NOT_A_RUNOUT.search(text))
