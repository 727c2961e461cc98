"""What the headings and titles of a table over frequency say, and the signs that its numbers mean something else."""

import re
from itertools import zip_longest

from checker.readers import DataColumn, DataTable
from checker.readers.columns import known_unit
from checker.readers.vocabulary import multiplier_in

_FREQUENCY = re.compile(r"freq|^f$|^hz$", re.IGNORECASE)
_BARE_UNIT = re.compile(r"(?:(.*?)(?: in | ?[/,] ?|[ _]))??(k?hz|(?:\([^ _]+\)|[^ _()/]+)\^?[2²] ?/ ?k?hz)", re.I)
_DENSITY = re.compile(r"^(?!log|lg)[^\d]*(?:[pa]sd|density|stress|force|moment|torque|accel\w*)$", re.IGNORECASE)
_SLOPE_ROW = re.compile(r"\W*\d.*\d\W*db ?(?:/|per) ?(?:oct|dec)\w*\W*", re.IGNORECASE)
_OTHER_THAN_ONE_G = re.compile(
    r"\b(?:[cm]?m|in|ft) ?(?:/ ?s(?:ec)?(?:\^?2|²|/s)|s(?:\^?-2|⁻²))|(?<![\w.,])(?!1(?:[.,]0*)? ?g)\d[\d.,]* ?g\b", re.I
)
_ONE_G = r"(?:unit |1(?:[.,]0*)? ?)?g\b"
_STRESS_UNIT = r"(?:[kmg]?pa|[pk]si|n ?/ ?mm(?:\^?2|²))"
# What a heading may be divided by: 1 g, a place, its unit (`Stress / MPa`), or nothing (`run 3/4`, `S/N 1234`).
_UNKNOWN_DIVISOR = re.compile(
    rf"(?:\b(?:per|pro|je|par|over|divided by)\b(?! ?(?:node|element|frequency)\b)"
    rf"|(?!(?<=\bs)/n\b\W*\d|(?<=\bn)/mm(?:\^?2|²)|(?<=\d)/\d)[/÷](?! ?(?:node|element|{_STRESS_UNIT})\b))"
    rf"(?![ (]*{_ONE_G}) ?\S*",
    re.IGNORECASE,
)
# Not `at 10 mm`, which may be a place, or `at 50 kN`, which may be a preload.
_UNIT_LOAD = re.compile(
    r"\bunit (?:load|force|moment|torque|pressure|displacement|velocity)\b"
    r"|(?:\bunit |(?<![\w.,])1(?:[.,]0*)? ?)(?:k?n(?:[ .*·-]?m?m)?|newton|lbf?|kip)\b(?! ?/)",
    re.IGNORECASE,
)
_SQUARED = re.compile(r"\bsquared\b|(?<!mm)(?:\^ ?2\b|²)", re.IGNORECASE)
_NO_MAGNITUDE = re.compile(r"\b(?:real|re|imag\w*|im|phase|angle)\b", re.IGNORECASE)
_ANGULAR = re.compile(r"omega|ω|angular|circular", re.IGNORECASE)
_TWO_SIDED = re.compile(r"(?:two|2|double)[\s_-]*sided", re.IGNORECASE)
# A title may as well speak of a double-sided weld or circuit board.
_SPECTRUM = r"(?:[pa]sd|power|auto|spectr|densit)[a-z]*"
_TWO_SIDED_TITLE = re.compile(
    rf"{_TWO_SIDED.pattern}\W+{_SPECTRUM}|\b{_SPECTRUM}(?: type)?\W+{_TWO_SIDED.pattern}\W*$", re.IGNORECASE
)
_NOT_TWO_SIDED = re.compile(r"(?:one|1|single)[\s_-]*sided|\b(?:not|false|off)\b|\bno\W*$", re.IGNORECASE)
_UNIT_BASE = re.compile(r"(?<![\w.,])1(?:[.,]0*)? ?(?:[cm]?m|in|ft) ?/ ?s(?:ec)?(?:\^?2|²|/s)", re.IGNORECASE)
# Not `Log 2`, which may be a logger's run, `+6 dB`, which is a test level, or `X100`, which may be a channel.
_TRANSFORMED = re.compile(
    r"(?i:\b(?:log10|lg|ln|sqrt)\b|√|\blog(?: ?\(| (?:of|[pa]sd|f|freq\w*|density|stress|magnitude)\b))"
    r"|(?<!\d)(?<!\d )\bdB\b"
    r"|(?:\bx|[×*/]) ?(?:1[,.]?000+\b|100\b|10 ?(?:\^|\*\*)[-−+]?\d+|10[⁻²³⁴-⁹]+|1[eE][-−+]?\d+)(?! ?(?:%|k?Hz|mm))"
)


def is_of_frequencies(column: DataColumn) -> bool:
    is_named = bool(_FREQUENCY.search(column.name)) and "/hz" not in column.header.casefold()
    return is_named or with_bare_unit(column).unit_text.casefold() in ("hz", "khz")


def with_bare_unit(column: DataColumn) -> DataColumn:
    """A heading that ends in a unit without brackets, as `Hz`, `f_kHz` or `ASD (m/s²)²/Hz` do, states that unit."""
    found = _BARE_UNIT.fullmatch(column.header[:200])
    if not found:
        return column
    name, unit = found[1] or "", found[2]
    # Other words may belong to the unit, as in `Stress per Hz` or `PSD dB re 1 g^2/Hz`.
    words = _FREQUENCY if unit.casefold() in ("hz", "khz") else _DENSITY
    if name and not (words.search(name) and known_unit(unit)):
        return column
    if column.unit_text and not unit.startswith(f"({column.unit_text})"):
        return column
    return column._replace(name=name or column.name, unit_text=unit)


def refuse_slopes(table: DataTable) -> None:
    """A profile's first row, such as `20 to 80, +3 dB/oct`, holds no number, and so passes for a heading or a title."""
    headings = ([column.header, *column.aliases] for column in table.columns)
    for row in (*table.titles, *map(" ".join, zip_longest(*headings, fillvalue=""))):
        if _SLOPE_ROW.fullmatch(row[:200]):
            fix = "give the density at both ends of that band"
            raise table.problem(
                "not-a-number", "a row above the numbers gives a slope in dB, which is not read", fix=fix
            )


def refuse_transformed(table: DataTable, *columns: DataColumn) -> None:
    """A heading such as `log10 PSD` or `PSD x1000` says that the numbers are not in the unit beside it."""
    for column in columns:
        found = _TRANSFORMED.search(column.full_name[:200].replace("_", " "))
        if said := found[0].rstrip(" (") if found else multiplier_in(column):
            what = f"this heading says `{said}`, but the numbers would be read as they stand"
            fix = "convert them to plain values in the column's unit, and take that out of the heading"
            raise table.problem("wrong-value", what, column=column, fix=fix)


def refuse_angular(table: DataTable, column: DataColumn, unit: str) -> None:
    if _ANGULAR.search(column.name) and "hz" not in unit.casefold():
        what = f"this is headed as an angular frequency, and {unit} would be read as Hz"
        raise table.problem("dimension", what, column=column, fix="convert both columns from rad/s to Hz")


def refuse_two_sided(table: DataTable, column: DataColumn) -> None:
    if _TWO_SIDED.search(column.full_name):
        what = "this is headed as a two-sided density, and a one-sided one is needed"
        raise table.problem("wrong-value", what, column=column, fix="double the values, and rename the column")
    titles = [title[:200].replace("_", " ") for title in table.titles]
    in_title = any(_TWO_SIDED_TITLE.search(title) and not _NOT_TWO_SIDED.search(title) for title in titles)
    if in_title and not _NOT_TWO_SIDED.search(column.full_name):
        what = "a title says that the density is two-sided, and a one-sided one is needed"
        fix = "double the values, and write `one-sided` in the column's heading"
        raise table.problem("wrong-value", what, column=column, fix=fix)


def refuse_complex_part(table: DataTable, column: DataColumn) -> None:
    if _NO_MAGNITUDE.search(column.full_name.replace("_", " ")):
        what = "this is one part of a complex response, and the magnitude is needed"
        raise table.problem("which-column", what, column=column)


def require_one_g(table: DataTable, column: DataColumn, unit: str) -> None:
    """A response in a plain `unit` of stress is that for 1 g, so no heading or title may name another input."""
    heading = column.full_name.replace("_", " ")
    in_heading, start = _OTHER_THAN_ONE_G.search(heading), heading[:200]
    if not in_heading and (
        other := _UNKNOWN_DIVISOR.search(start) or _UNIT_LOAD.search(start) or _SQUARED.search(start)
    ):
        what = f"a response in {unit} is the stress for 1 g, and this heading says `{other[0]}`"
        fix = (
            f"if it is the stress for 1 g at the base, write `[{unit}/g]` in the heading;"
            " under any other load, give the `psd` of the stress that results"
        )
        raise table.problem("dimension", what, column=column, fix=fix)
    if base := in_heading or _UNIT_BASE.search("\n".join(table.titles)):
        where = "this heading" if in_heading else "a title"
        what = f"a response in {unit} is the stress for 1 g, and {where} says `{base[0]}`"
        fix = "convert the values to 1 g, or give the whole unit in the heading, as in `Stress [MPa/(m/s^2)]`"
        raise table.problem("dimension", what, column=column, fix=fix)
