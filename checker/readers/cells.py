"""What a cell of text holds: a number in either notation, a date, a gap or words."""

import re
from collections.abc import Iterable, Sequence
from enum import IntEnum, auto
from functools import lru_cache
from typing import NamedTuple

from checker.readers.columns import DataColumn

_PLAIN = re.compile(r"[+-]?(?:\d++(?:\.\d*+)?|\.\d++)(?:[eE][+-]?\d++)?", re.ASCII)
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([, '])\d{3}(?:\1\d{3})*(?:\.\d+)?", re.ASCII)
# Fortran writes D for a double's exponent, and drops the letter when the exponent has three digits.
_FORTRAN = re.compile(r"([+-]?\d*\.\d+)[dD]([+-]?\d+)|([+-]?\d?\.\d{4,})([+-][123]\d\d)", re.ASCII)
# Before an exponent either mark can only be the decimal one.
_OTHER_MARK_WITH_EXPONENT = re.compile(r"[+-]?\d,\d+[eE][+-]?\d+", re.ASCII)
_EITHER_WAY = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}", re.ASCII)
_SHORT_INTEGER = re.compile(r"[+-]?[1-9]\d{0,2}", re.ASCII)
_SWAP_MARKS = str.maketrans(".,", ",.")
_TYPOGRAPHY = str.maketrans("−–‒‐‑－＋．，’\xa0\u202f\u2009０１２３４５６７８９", "------+.,'   0123456789")
_NOT_FINITE = re.compile(r"[+-]?(?:inf|infinity|∞|1[.,]#inf0*)", re.IGNORECASE)
_NOT_A_NUMBER = re.compile(r"[+-]?(?:nan(?:\(ind\))?|1[.,]#(?:ind|qnan)0*)", re.IGNORECASE)
# Errors are translated, and new ones appear. Any word in capitals, as in `#SPILL!`, is one if it fills its cell.
SPREADSHEET_ERROR = (
    r"#(?:N/?A|NV|DIV/0!|VALUE!|WERT!|NUM!|ZAHL!|REF!|BEZUG!|NAME\?|NULL!"
    r"|(?:N/[BD]|I/T|YOK|HIÁNYZIK|Н/Д|GETTING_DATA|"
    r"""[¡¿]?(?-i:[A-ZÀ-ÞА-Я][A-ZÀ-ÞА-Я0/_.]{1,20}) ?[!?])(?="?\s*(?:$|[-+.,;|\d])))"""
)
_GAP = re.compile(rf"|-{{1,3}}|[–—−.?]|n/?a|n\.a\.|<na>|nat|null|none|missing|{SPREADSHEET_ERROR}", re.IGNORECASE)
_CLOCK = r"\d{1,4}:\d\d(?::\d\d)?(?:[.,:]\d+)?(?: ?[AP]M)?(?: ?(?:Z|UTC|[+-]\d\d:?\d\d))?"
_MONTH = r"(?:jan|feb|m[aä]r|apr|ma[yi]|jun|jul|aug|sep|o[ck]t|nov|de[cz])[a-z]{0,6}\.?"
_DAY = (
    r"(?:\d{4}[-/]\d\d?[-/]\d\d?|\d{4}\.\d\d?\.\d\d?|\d\d?[-/]\d\d?[-/]\d\d(?:\d\d)?|\d\d?\.\d\d?\.\d\d(?:\d\d)?"
    rf"|\d\d?\.?[- ]{_MONTH}[- ]\d\d(?:\d\d)?|{_MONTH} \d\d?,? \d{{4}})"
)
DAY, CLOCK = re.compile(_DAY, re.IGNORECASE), re.compile(_CLOCK, re.IGNORECASE)
_DATE = re.compile(rf"{_DAY}(?:(?:T|_|,? {{1,2}}){_CLOCK})?|(?:\d+ days?,? )?{_CLOCK}", re.IGNORECASE)
_WITH_UNIT = re.compile(r"(.{0,40}\d)\s?(%|[kM]?N|k?Nm|[kMG]?Pa|N/mm[²2]|ksi|psi|lbf|kgf|kip|mm|m?s|[µμu]m/m|[µμ]ε)")


SHOWN_AS = " shown as "
"""Joins the number that a workbook's cell holds and the one it shows, where the heading may mean either."""
UNCALCULATED = "=formula"
"""What stands in a workbook's cell whose formula has no saved result."""


class CellType(IntEnum):
    """What a cell holds, as far as its text shows."""

    NUMBER = auto()
    DATE = auto()
    GAP = auto()
    TEXT = auto()


VALUES = (CellType.NUMBER, CellType.DATE)


class TextRow(NamedTuple):
    """A row of text cells, trimmed. `line` is its number in the file, from 1."""

    line: int
    cells: tuple[str, ...]

    def text(self, column: DataColumn | int) -> str:
        """The cell of a column, or at a position from 1; empty where the row is short."""
        position = column if isinstance(column, int) else column.position
        return self.cells[position - 1] if position <= len(self.cells) else ""


def used_width(row: TextRow) -> int:
    """The number of cells up to the last that is not empty."""
    return next((index for index in range(len(row.cells), 0, -1) if row.cells[index - 1]), 0)


@lru_cache(maxsize=4096)
def kind_of(text: str) -> CellType:
    """NaN and infinity count as numbers here: they show where the numbers stand."""
    if _PLAIN.fullmatch(text) or text == UNCALCULATED:
        return CellType.NUMBER
    if len(text) > 500 or (len(text) > 8 and text.isalpha()):
        return CellType.TEXT
    if either_notation(text) is not None:
        return CellType.NUMBER
    if _GAP.fullmatch(text):
        return CellType.GAP
    if _NOT_A_NUMBER.fullmatch(text) or is_infinite(text) or unit_beside(text):
        return CellType.NUMBER
    return CellType.DATE if _DATE.fullmatch(text) else CellType.TEXT


def is_gap(text: str) -> bool:
    return bool(_GAP.fullmatch(text) or _NOT_A_NUMBER.fullmatch(text))


def is_infinite(text: str) -> bool:
    return bool(_NOT_FINITE.fullmatch(text))


def unit_beside(text: str) -> str:
    """The unit of a cell such as `0.5 %`, or nothing."""
    match = _WITH_UNIT.fullmatch(text)
    return match[2] if match and either_notation(match[1]) is not None else ""


def reads_either_way(text: str) -> bool:
    """Whether the one mark in a number could be a decimal mark or stand between thousands, as in `1,234`."""
    return bool(_EITHER_WAY.fullmatch(text.translate(_TYPOGRAPHY)))


class NumberFormat(NamedTuple):
    """How a file writes numbers.

    `1,234` is read as thousands only if `grouped`, and `1.234` as a decimal only if `certain`.
    """

    decimal: str = "."
    grouped: bool = False
    certain: bool = True

    def parse(self, text: str) -> float | None:
        """The number, which may have overflowed to infinity, or None."""
        if not text.isascii():
            text = text.translate(_TYPOGRAPHY)
        if self.decimal == ",":
            text = text.translate(_SWAP_MARKS)
        if _PLAIN.fullmatch(text):
            return float(text) if self.certain or not _EITHER_WAY.fullmatch(text) else None
        if match := _GROUPED.fullmatch(text):
            return float(text.replace(match[1], "")) if self.grouped or not _EITHER_WAY.fullmatch(text) else None
        if text[:2] in ("- ", "+ ") and text[1:].lstrip()[:1].isdigit():
            return NumberFormat(".", self.grouped, self.certain).parse(text[0] + text[1:].lstrip())
        if _OTHER_MARK_WITH_EXPONENT.fullmatch(text):
            return float(text.replace(",", "."))
        if match := _FORTRAN.fullmatch(text):
            return float("e".join(filter(None, match.groups())))
        return None


_POINT, _COMMA = NumberFormat(".", grouped=True), NumberFormat(",", grouped=True)


def either_notation(text: str) -> float | None:
    value = _POINT.parse(text)
    return _COMMA.parse(text) if value is None else value


def evident_notation(cells: Iterable[str]) -> NumberFormat | None:
    """The notation that most cells can only be in, if any cell settles it."""
    votes, grouped = {".": 0, ",": 0}, set()
    for text in cells:
        if "." not in text and "," not in text:
            continue
        number = text.removesuffix(unit_beside(text)).rstrip()
        as_point, as_comma = _POINT.parse(number), _COMMA.parse(number)
        if as_point is not None and "e" in number.lower():
            votes["," if "," in number else "."] += 1
        elif (as_point is None) != (as_comma is None):
            decimal, other = ".," if as_comma is None else ",."
            votes[decimal] += 1
            if other in number:
                grouped.add(decimal)
    decimal = max(votes, key=votes.__getitem__)
    return NumberFormat(decimal, decimal in grouped) if votes[decimal] else None


def points_may_group(column: Sequence[str]) -> bool:
    """Whether the points in a column may stand between thousands.

    `950` beside `1.200`: a program that wrote decimals would have written `950.000`, or else `1.2`.
    """
    padded = any(text.endswith("0") and "." in text and reads_either_way(text) for text in column)
    return padded and any(map(_SHORT_INTEGER.fullmatch, column))


def marks_only_group(column: Sequence[str], decimal: str, is_count: bool) -> bool:
    """Whether the mark that is not the `decimal` one must stand between thousands wherever this column has it.

    So it does in a column of counts, or of whole numbers such as `950` and `1,200`.
    """
    marked = [text for text in column if ("," if decimal == "." else ".") in text]
    if any(NumberFormat(decimal, grouped=True).parse(text) is None for text in marked):
        return False
    is_whole = not any(decimal in text for text in column)
    return not marked or is_count or (is_whole and any(map(_SHORT_INTEGER.fullmatch, column)))
