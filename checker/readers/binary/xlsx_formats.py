"""The units that a workbook's number formats show beside its numbers, of which calamine says nothing."""

import re
import zipfile
from collections.abc import Iterator
from functools import lru_cache
from math import isclose
from xml.etree.ElementTree import fromstring, iterparse

from checker.language.units import PLAIN, UnitError
from checker.readers.binary.xlsx_survey import column_number, sheet_paths
from checker.readers.columns import DataColumn, known_unit
from checker.readers.source import SourceFile
from checker.readers.unit_words import header_unit
from checker.readers.vocabulary import cycles_per_unit, cycles_shown

_STYLES = "xl/styles.xml"
_BUILT_IN = {"9": "0%", "10": "0.00%"}
_LITERAL = re.compile(r'"([^"]*)"|\\(.)|\[\$([^\]-]*)[^\]]*\]|\[[^\]]*\]|[_*].|([<>≤≥±])')
_MEANINGFUL = re.compile(r"[\w<>≤≥±×‰]")
_WORD = re.compile(r"\w+|[<>≤≥±×‰]")
_IN_THOUSANDS = re.compile(r"(?<=[0#]),++(?![0#?])")
_MULTIPLE = re.compile(r"[kKMG]|[mg][pP]a|mega|giga")
_ADDRESS = re.compile(r"([A-Za-z]{1,3})([0-9]{1,7})")


def shown_units(source: SourceFile, sheet: str) -> Iterator[tuple[int, int, str, float]]:
    """Yields the row, column and text of each cell that shows more than its number, and the factor on that number.

    The text may be a unit, a word such as `Mio.` or a mark such as `>`. A number that is shown in thousands or millions
    has a factor below 1, and perhaps no text.
    """
    with source.open() as handle, source.read_by_library("workbook"), zipfile.ZipFile(handle) as archive:
        styles = _styles_with_units(archive) if _STYLES in archive.namelist() else {}
        if not styles:
            return
        row = column = 0
        with archive.open(sheet_paths(archive)[sheet]) as content:
            for event, element in iterparse(content, ("start", "end")):
                tag = element.tag.rpartition("}")[2]
                if event == "end":
                    element.clear()
                elif tag == "row":
                    row, column = int(element.get("r", row + 1)), 0
                elif tag == "c":
                    address = _ADDRESS.fullmatch(element.get("r", ""))
                    row, column = (
                        (int(address[2]), column_number(address[1].encode())) if address else (row, column + 1)
                    )
                    if shown := styles.get(element.get("s", "0")):
                        yield row, column, *shown


def same_unit(first: str, second: str) -> bool:
    """One that is unknown contradicts nothing."""
    try:
        one, other = header_unit(first), header_unit(second)
    except UnitError:
        return True
    return one.dimension == other.dimension and abs(one.factor / other.factor - 1) < 1e-9


def takes_fractions(unit: str) -> bool:
    """Whether a cell that shows `5%` is 0.05 of this unit, as it is of `mm/mm`, and of one that is not known."""
    try:
        found = header_unit(unit)
    except UnitError:
        return True
    return found.dimension == PLAIN and found.factor == 1


@lru_cache(maxsize=256)
def may_head_the_shown(column: DataColumn, text: str, factor: float) -> bool:
    """Whether a heading such as `kcycles` or `[MPa]` may speak of what a cell shows in thousands, not of what it holds.

    The format's own `text` can rule that out: under `[kN]`, a cell that holds 2000 and shows `2 MN`.
    """
    if (size := cycles_per_unit(column) or 1) > 1:
        return not isclose(cycles_shown(text) * factor, size)
    unit, shown = known_unit(column.unit_text), known_unit(text)
    if not unit or not _MULTIPLE.match(column.unit_text):
        return False
    return not (shown and shown.dimension == unit.dimension and isclose(shown.factor * factor, unit.factor))


@lru_cache(maxsize=256)
def adds_nothing(column: DataColumn, text: str) -> bool:
    """Whether a format's text only repeats the heading, or says that the number counts cycles."""
    return set(_WORD.findall(text.lower())) <= {"cycles", *_WORD.findall(f"{column.header} {column.unit_text}".lower())}


def _styles_with_units(archive: zipfile.ZipFile) -> dict[str, tuple[str, float]]:
    styles = fromstring(archive.read(_STYLES))
    codes = _BUILT_IN | {
        one.get("numFmtId", ""): one.get("formatCode", "") for one in styles.iterfind("{*}numFmts/{*}numFmt")
    }
    units = (_unit_of(codes.get(style.get("numFmtId", ""), "")) for style in styles.iterfind("{*}cellXfs/{*}xf"))
    return {str(index): unit for index, unit in enumerate(units) if unit}


def _unit_of(code: str) -> tuple[str, float] | None:
    positive = code.partition(";")[0]
    digits = _LITERAL.sub("", positive)
    if "%" in digits:
        return "%", 100
    literal = "".join(map("".join, _LITERAL.findall(positive))).strip()
    if commas := _IN_THOUSANDS.search(digits):
        return literal, 1e-3 ** min(len(commas[0]), 5)
    return (literal, 1) if known_unit(literal) or cycles_shown(literal) != 1 or _MEANINGFUL.search(literal) else None
