"""Names the columns of a table of tests that a fit does not use, and warns of those that may matter."""

import re

from checker.methods.fitting import headings
from checker.methods.fitting.columns import ColumnChooser
from checker.readers import DataColumn
from checker.readers.vocabulary import measure_of, words

_COUNTS = re.compile(r"n|number|weights?|freq(?:uency)?|specimens|pieces|tests|samples|repeats|repetitions")
_CONDITIONS = re.compile(
    r"\b(?:k ?t|scf|concentration|material|werkstoff|steel|alloy|grade|environment|finish|treatment|(?:in)?valid"
    r"|exclu\w+|outlier)\b"
)
_STEADY = re.compile(r"\b(?:static|steady|offset|bias|pre ?(?:load|stress|tension)|vor(?:last|spannung))\b")
_ASYMMETRY = re.compile(r"a|κ|kappa|.*asymmetr.*")
_GROUPS = re.compile(r"\b(?:batch|lot|series|serie|group|lab|rig|machine|heat|level|set|id|type|mode|site|k ?[tf])\b")
_USUAL_RATIO = 0.1
_TEMPERATURE_SPREAD = 30


def report_unused(chooser: ColumnChooser, ratio_is_known: bool) -> None:
    """Adds a note that lists the unused columns, and a warning for each that could change the curve."""
    if unused := sorted([*chooser.free, *chooser.ignored]):
        chooser.notes.append(f"Not used: {', '.join(column.label for column in unused[:40])}.")
    for column in chooser.free:
        if doubt := _doubt(chooser, column, ratio_is_known):
            chooser.warn(column, f"this column is not used; {doubt}; otherwise say `ignore = {column.position}`")


def _doubt(chooser: ColumnChooser, column: DataColumn, ratio_is_known: bool) -> str | None:
    name, role, values = words(column.full_name), headings.role(column), chooser.numbers(column)
    if not ratio_is_known and role != "life":
        if role == "ratio" and any(row.text(column) for row in chooser.rows):
            return "if it holds the stress ratios, write each as a number"
        if any(values) and _may_show_mean(column, name, values):
            return "if it shows that the tests had a mean stress, give their ratio in a column `R`"
    is_whole = bool(values) and all(value.is_integer() for value in values) and set(values) != {1}
    # Serial numbers rise, and a frequency in hertz is seldom 1.
    may_count = 1 in values if name.startswith("freq") else values != sorted(set(values)) or len(values) < 3
    # In any language, a count is mostly 1.
    is_mostly_one = role == "other" and 2 * values.count(1) > len(chooser.rows) and not _GROUPS.search(name)
    looks_so = not column.unit_text and (is_mostly_one or (_COUNTS.fullmatch(name) and may_count))
    if is_whole and (role == "count" or looks_so):
        return f"if it says how many tests share a row, say `count = {column.position}`"
    is_hot = name.startswith("temp") and values and max(values) - min(values) > _TEMPERATURE_SPREAD
    if is_hot or (_CONDITIONS.search(name) and len({words(row.text(column)) for row in chooser.rows}) > 1):
        return "if its values mean that the tests do not belong on one curve, split the table"
    return None


def _may_show_mean(column: DataColumn, name: str, values: list[float]) -> bool:
    if measure_of(column) in ("mean", "min", "ratio"):
        return True
    if headings.role(column) == "stress" and measure_of(column) is None and len(set(values)) == 1:
        return True
    if _STEADY.search(name) and not re.search("strength|yield|modulus", name):
        return True
    is_plain = column.unit_text in ("", "-") and all(abs(value) <= 1 for value in values) and set(values) != {-1}
    return is_plain and (set(values) == {_USUAL_RATIO} or bool(_ASYMMETRY.fullmatch(name)))
