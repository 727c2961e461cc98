"""Decides which tests of a table are run-outs."""

import re
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from checker.methods.fitting import headings
from checker.methods.fitting.columns import ColumnChooser, SpecimenColumns
from checker.numerics.regression import Floats
from checker.plugin import Problem
from checker.readers import DataColumn, DataTable, TextRow
from checker.readers.vocabulary import words

_RUNOUT = re.compile(
    r"\b(?:run ?outs?|ran out|censored|suspen(?:ded|sion)|surviv\w*|un(?:broken|failed|cracked)|intact|stopped"
    r"|discontinued|interrupted|durchlae?ufer|dnf|r[ /]?o"
    r"|(?:no|not|non|without|didn t) ?(?:fail|fract|br[eo]|crack|rupt)\w*"
    r"|(?:kein|ohne|nicht|non|sans|pas(?: de)?|no|sin|senza|nao|sem|un) ?(?:bruch|gebroch|romp|rupt|rot[otu])\w*)\b"
    r"|未破?断"
)
_NOT_A_RUNOUT = re.compile(r"\b(?:no|not|non|un) ?(?:a )?(?:run ?out|censored|suspended)\b")
_FAILURE = re.compile(r"\b(?:fail|fractur|broke|break|ruptur|crack|bruch|gebroch|rompu|rotura|rottura|破断|断裂)")
_OUTCOME_HEADING = re.compile(r"\b(?:status|state|outcome|result|event|flag|cens\w*)\b")
_LETTERS = {"f": False, "s": True, "c": True}
_ANSWERS = dict.fromkeys(("yes", "y", "true", "x"), True) | dict.fromkeys(("no", "n", "false", ""), False)
_LOWER_BOUND = re.compile(r"(?:>=?|≥)\s*(.+)|(.+?)\s*(?:\+|>|→|->)")
_REMARK = re.compile(r"(.*?\d)\s*[(\[ ]\s*([^\W\d][^\d]*)")


def split_life(cell: str) -> tuple[str, bool]:
    """Gives the number in a cell of lives, and whether the cell marks a run-out: `>1e7`, `1e7+`, `1e7 (run-out)`."""
    if match := _LOWER_BOUND.fullmatch(cell[:200]):
        return match[1] or match[2], True
    if (match := _REMARK.fullmatch(cell[:200])) and _says_runout(words(match[2])):
        return match[1], True
    return cell, False


def find_runouts(
    chooser: ColumnChooser, stated: SpecimenColumns, life: DataColumn, cycles: Floats, bounded: NDArray[np.bool_]
) -> NDArray[np.bool_]:
    """Says whether each row is a run-out: by a `bounded` life, by a column of outcomes, or by `runout_cycles`."""
    table, rows, runout = chooser.table, chooser.rows, bounded.copy()
    column = chooser.named.get("runout") or _outcome_column(chooser, stated.runout_value)
    if column and column != life:
        runout |= runouts(table, rows, chooser.take(column), stated.runout_value)
        chooser.notes.append(f"Run-outs are marked in {column.label}.")
    elif stated.runout_value is not None:
        message = f"{table.file}: `runout_value` is given, but no column seems to mark run-outs"
        raise Problem("which-column", message, fix="name that column with `runout`, or leave `runout_value` out")
    if (limit := stated.runout_cycles) is None:
        if column is None and not runout.any():
            _warn_of_unknown_marks(chooser, cycles)
        return runout
    reached = np.flatnonzero(cycles >= limit * (1 - 1e-9))
    for index in reached:
        if column and not runout[index] and _says_failure(_mark(table, rows[index].text(column))):
            chooser.warn(column, "this test reached `runout_cycles`, but stays a failure as it is marked", rows[index])
        else:
            runout[index] = True
    if not len(reached):
        chooser.warn(life, f"no test reached `runout_cycles`, which is {limit:g} cycles")
    chooser.notes.append(f"Tests that reached {limit:g} cycles are run-outs.")
    return runout


def _warn_of_unknown_marks(chooser: ColumnChooser, cycles: Floats) -> None:
    """Warns of a column of words that singles out the longest lives, as a mark of run-outs in any language does."""
    for column in chooser.free:
        if chooser.numbers(column) or _OUTCOME_HEADING.search(words(column.full_name)):
            continue
        cells = np.array([row.text(column).casefold() for row in chooser.rows])
        longest = str(cells[cycles.argmax()])
        is_marked = cells == longest
        if is_marked.sum() * 2 > len(cells) or len(set(cells[~is_marked])) > 1 or len(cells) < 4:
            continue
        if cycles[is_marked].min() >= cycles[~is_marked].max() and not _says_failure(words(longest)):
            mark = chooser.rows[cycles.argmax()].text(column)[:60]
            fix = f'if they are run-outs, say `runout = {column.position}, runout_value = "{mark}"`'
            chooser.warn(
                column, f"this column singles out the longest lives, which count as failures; {fix}{_or_ignore(column)}"
            )


def _outcome_column(chooser: ColumnChooser, runout_value: str | None) -> DataColumn | None:
    """Finds the one free column that tells run-outs from failures."""
    table = chooser.table
    spare = [column for column in chooser.free if headings.role(column) in ("life", "other")]
    marks = {column: {_mark(table, row.text(column)) for row in chooser.rows} for column in spare}
    found = [column for column in spare if _tells_outcomes(column, marks[column])]
    stated = None if runout_value is None else _mark(table, runout_value)
    unrelated = [column for column in found if stated not in marks[column] and _is_other_state(column, marks[column])]
    found = [column for column in found if column not in unrelated]
    for column in unrelated if not found else ():
        what = "no cell says failure or run-out, so this column is not used; if it marks run-outs, give `runout_value`"
        chooser.warn(column, what + _or_ignore(column))
    if len(found) > 1 and stated is None:
        # Beside a column that names the outcomes, one of bare flags under another heading is about something else.
        found = [c for c in found if _is_headed_as_outcome(c) or any(map(_says_runout, marks[c]))] or found
    if len(found) > 1:
        message = f"{table.file}: {' and '.join(column.label for column in found)} could each mark the run-outs"
        raise Problem("which-column", message, fix="give `runout` the name or position of the one that does")
    return found[0] if found else None


def _or_ignore(column: DataColumn) -> str:
    return f"; if the column holds no outcomes, say `ignore = {column.position}`"


def _is_headed_as_outcome(column: DataColumn) -> bool:
    heading = words(column.full_name)
    return bool(_RUNOUT.search(heading) or _OUTCOME_HEADING.search(heading) or _FAILURE.search(heading))


def _is_other_state(column: DataColumn, marks: set[str]) -> bool:
    """Whether a column such as `State` holds whole words, of which none is an outcome."""
    heading = words(column.full_name)
    if _RUNOUT.search(heading) or _FAILURE.search(heading) or re.search(r"outcome|cens", heading):
        return False
    return all(len(m) > 2 and m not in _ANSWERS and not _says_runout(m) and not _says_failure(m) for m in marks - {""})


def _tells_outcomes(column: DataColumn, marks: set[str]) -> bool:
    heading = words(column.full_name)
    if marks == {""}:
        return False
    if _RUNOUT.search(heading) or _OUTCOME_HEADING.search(heading) or any(map(_says_runout, marks)):
        return True
    if marks <= {"0", "1", *_ANSWERS} or marks <= set(_LETTERS):
        return len(marks) > 1 or bool(_FAILURE.search(heading))
    return False


def runouts(table: DataTable, rows: Sequence[TextRow], column: DataColumn, runout_value: str | None) -> list[bool]:
    """Whether each row is a run-out. `runout_value` is the mark of one, where the column does not say so in words."""
    marks = [_mark(table, row.text(column)) for row in rows]
    if runout_value is not None:
        return _by_stated_mark(table, column, marks, _mark(table, runout_value))
    heading = words(column.full_name)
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
                fix="state its meaning: `runout_value = 1` if 1 marks a run-out, `runout_value = 0` if 0 does"
                + _or_ignore(column),
            )
        else:
            what = f"`{row.text(column)[:60]}`" if mark else "an empty cell"
            fix = 'write `Failure` or `RunOut`, or state the mark of a run-out, as in `runout_value = "D"`'
            fix += _or_ignore(column)
            raise table.problem("unclear-runout", f"{what} says neither failure nor run-out", row, column, fix)
    return found


def _by_stated_mark(table: DataTable, column: DataColumn, marks: Sequence[str], stated: str) -> list[bool]:
    others = sorted({mark for mark in marks if mark != stated and not _says_runout(mark) and not _says_failure(mark)})
    if len(others) > 1 or (any(others) and stated not in marks and len(set(marks)) > 1):
        raise Problem(
            "unclear-runout",
            f"{table.file}: besides the run-out mark `{stated}`, {column.label} holds `{'` and `'.join(others[:2])}`",
            fix="use one mark for run-outs and one for failures" + _or_ignore(column),
        )
    return [mark == stated or _says_runout(mark) for mark in marks]


def _mark(table: DataTable, cell: str) -> str:
    if table.is_number(cell):
        return f"{table.number(TextRow(0, (cell,)), 1):g}"
    return words(cell[:200]) or cell.strip("-–— ")


def _says_runout(text: str) -> bool:
    return bool(_RUNOUT.search(text)) and not _NOT_A_RUNOUT.search(text)


def _says_failure(text: str) -> bool:
    return bool(_FAILURE.search(text) or _NOT_A_RUNOUT.search(text))
