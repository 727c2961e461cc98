"""Columns: the name and unit in a heading, and whether it labels time."""

import re
import unicodedata
from typing import Literal, NamedTuple, TypeAlias

from checker.language.units import KINDS, Unit, UnitError
from checker.readers.source import quoted
from checker.readers.unit_words import header_unit

Holds: TypeAlias = Literal["numbers", "axis", "text", "nothing"]

CONTRADICTS = " ≠ "
"""Joins two units that a file gives for one column."""
_BRACKETS = re.compile(r"\[([^\[\]]*)\]|\{([^{}]*)\}|<([^<>]*)>|\(((?:[^()]|\([^()]*\))*)\)")
_NUMBERED = re.compile(r"[^\W\d][_ ]?\d\d")
_GAP_BEFORE_UNIT = re.compile(r" in | ?[/,] ?|[ _]")
_LOAD_KINDS = {KINDS[kind] for kind in ("force", "moment", "stress")}
# Units that rigs write and the unit table lacks or refuses. They mark a row of units, and must not pass as a name.
_OTHER_UNITS = re.compile(
    r"[mµμuk]?(?:v|a|w|s)(?:/v)?|(?:milli)?volts?|[mk]?g|lbs?|t|tf|tons?|tonnes?|[cf]|counts?|segments?|ts|rn|km/?h|mph"
    r"|mpa|mn|mbar|(?:ft|in)[-*. ]?lbs?|lbs?[-*. ]?(?:ft|in)|[кМм]?(?:Н|Па)(?:·?м)?|с|мм",
    re.IGNORECASE,
)
_TIME_WORD = re.compile(
    r"\b(?:time|times|timestamp|datetime|date|zeit|messzeit|prüfzeit|uhrzeit|datum|temps|tiempo|tempo|tijd|tid|czas|čas"
    r"|aika|fecha|время|seconds|secs?|x value)\b|时间|時間|시간"
)
_COUNTER = re.compile(
    r"#|i|idx|index|no\.?|nr\.?|row|record|step|scan|point|sample(?: (?:no\.?|number|index))?|unnamed: 0|index level 0"
)


class UnitCell(NamedTuple):
    """A workbook's cell whose format shows a unit."""

    row: int
    position: int
    unit_text: str


class DataColumn(NamedTuple):
    """A column of a data file, as its header describes it.

    `position` counts from 1. `header` is the heading as written, `name` that without its unit; both may be empty.

    `holds` is "axis" for time, dates and row numbers, which are never taken for a load unless asked for.
    `aliases` are other names that find it: the other rows of a tall header, or a TDMS channel with its group.
    """

    position: int
    header: str = ""
    name: str = ""
    unit_text: str = ""
    holds: Holds = "numbers"
    aliases: tuple[str, ...] = ()
    stacked_name: str = ""
    factor_above: str = ""
    """A factor such as `x 10` that fills a cell above the numbers, whether in a title or in the header."""
    unit_is_shown: bool = False
    """Whether `unit_text` stands only in a workbook's number formats."""
    shows_percent: bool = False
    """Whether a workbook shows the numbers in per cent. They are read as the fractions they are."""
    stray_units: tuple[UnitCell, ...] = ()
    """Cells that show a unit, but are read in whatever unit the column turns out to have."""

    @property
    def full_name(self) -> str:
        """The name, with every row of a heading that is stacked over several."""
        return self.stacked_name or self.name

    @property
    def label(self) -> str:
        """The column as messages name it: "column 2 (`Force`)"."""
        return f"column {self.position}" + (f" ({quoted(self.full_name)})" if self.full_name else "")

    @property
    def is_time(self) -> bool:
        unit = known_unit(self.unit_text)
        if unit is not None and self.unit_text != "-":
            return unit.dimension == KINDS["time"]
        return self.name == "t" or bool(_TIME_WORD.search(folded(self.name)))


def folded(name: str) -> str:
    """A name without case, padding or accents' composition; `_` counts as a space."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().replace("_", " ").split())


def known_unit(text: str) -> Unit | None:
    if _NUMBERED.search(text[:40]):  # A channel's name. Refusing it as a unit is slow, and there may be thousands.
        return None
    try:
        return header_unit(text) if 0 < len(text) <= 40 else None
    except UnitError:
        return None


def unbracketed(text: str) -> str:
    match = _BRACKETS.fullmatch(text)
    return match[match.lastindex or 0].strip() if match else text


def looks_like_unit(text: str) -> bool:
    return bool(_BRACKETS.fullmatch(text) or _OTHER_UNITS.fullmatch(text) or known_unit(text))


def named_column(position: int, header: str, unit_text: str = "", holds: Holds = "numbers") -> DataColumn:
    """Makes a column from its heading.

    `unit_text` is a unit that the file gives apart from the heading.
    """
    header = " ".join(header.split())
    header = header[1:-1] if len(header) > 2 and header[0] == header[-1] == "'" else header
    name, in_header = _split_heading(header) if len(header) < 200 else (header, "")
    column = with_unit(DataColumn(position, header, name, in_header, holds), unbracketed(unit_text.strip()))
    counts_rows = _COUNTER.fullmatch(folded(name)) and column.unit_text in ("", "-", "RN")
    return column._replace(holds="axis") if holds == "numbers" and (column.is_time or counts_rows) else column


def with_unit(column: DataColumn, unit_text: str) -> DataColumn:
    """Adds a second statement of the unit. A dash says nothing against a unit."""
    stated = column.unit_text
    if stated in ("", "-"):
        return column._replace(unit_text=unit_text or stated)
    if unit_text in ("", "-", stated) or (known_unit(stated) and known_unit(stated) == known_unit(unit_text)):
        return column
    return column._replace(unit_text=stated + CONTRADICTS + unit_text)


def _split_heading(header: str) -> tuple[str, str]:
    brackets = list(_BRACKETS.finditer(header))[::-1]
    for match in brackets:
        inside, rest = unbracketed(match[0]), " ".join(f"{header[: match.start()]} {header[match.end() :]}".split())
        # `Stress (min)` is a minimum, `Force [1]` and `Gauge (A)` are channels.
        is_label = re.fullmatch(r"\d+|[ABDEa-f]", inside) or (
            inside.lower() == "min" and not _TIME_WORD.search(folded(rest))
        )
        if not is_label and looks_like_unit(inside):
            return rest.rstrip(" ,:/_"), inside
    if brackets and header.endswith("]") and brackets[0].end() == len(header):
        inside = unbracketed(brackets[0][0])
        if not re.fullmatch(r"\d+|min|max|[A-Za-z]", inside, re.IGNORECASE):
            return header[: brackets[0].start()].rstrip(" ,:/_"), inside
    return _split_bare_unit(header)


def _split_bare_unit(header: str) -> tuple[str, str]:
    """Splits a heading whose unit has no brackets.

    Without brackets most short units are also words or subscripts: `Cycles N`, `sigma_m`, `stress_min`.
    """
    if _is_plainly_unit(header):
        return header, header
    for gap in _GAP_BEFORE_UNIT.finditer(header, 1):
        name, unit_text = header[: gap.start()], header[gap.end() :]
        is_force = unit_text == "N" and re.search(r"force|load|kraft|^f\b", folded(name))
        is_time = unit_text in ("s", "ms") and (name == "t" or _TIME_WORD.search(folded(name)))
        is_subscript = folded(name) in ("ε", "e", "eps", "epsilon") and unit_text == "pa"
        if is_force or is_time or (_is_plainly_unit(unit_text) and not is_subscript):
            return name, unit_text
    return header, ""


def _is_plainly_unit(text: str) -> bool:
    unit = known_unit(text)
    if unit is None or text.lower() == "bar" or text in ("LB", "KP") or re.search(r"(?i)strain |cycles? |^in ", text):
        return False
    is_strain = unit.dimension == KINDS["number"] and unit.factor < 1
    return is_strain or text == "mm" or (len(text) > 1 and unit.dimension in _LOAD_KINDS)
