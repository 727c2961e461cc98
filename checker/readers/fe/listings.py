"""Printed listings: Ansys PRNSOL and PRESOL, Abaqus field reports, and the stresses of a CalculiX `.dat`.

Each is pages of rows under headings. A dialect only has to read the lines that are not rows.
"""

import re
from array import array
from typing import NamedTuple

import numpy as np

from checker.readers.fe.components import side_in
from checker.readers.fe.grids import ColumnMap, joined, named_plan, ordered_plan
from checker.readers.fe.results import StressField, StressRequest, chosen_step
from checker.readers.source import DataFile, quoted
from checker.readers.text.chunks import TextFile

# Fortran lets numbers touch, and drops the E before an exponent of three digits.
_NUMBER = re.compile(r"([-+]?(?:\d+\.?\d*|\.\d+))(?:[eEdD]([-+]?\d{1,3})(?!\.)|([-+]\d{3})(?![\d.]))?")
_DECIMAL = re.compile(r"[-+]?\d*\.\d*(?:[eE][-+]?\d+)?")
_ROW = re.compile(r"\s*\d+(?:\s*$|\s*[-+]|\s+[\d.*])")
_SUMMARIES = ("minimum", "maximum", "total", "value")


class ListingHeader(NamedTuple):
    """What holds for the rows below. `names` is empty where the listing has none; `sides` goes with it."""

    result_set: str = ""
    part: str = ""
    names: tuple[str, ...] = ()
    sides: tuple[str, ...] = ()


class ListingParser:
    title = ""

    def __init__(self) -> None:
        self.heading: ListingHeader | None = None
        self.lead: tuple[float, ...] = ()
        """Goes before each row: the element that a listing names above its nodes."""

    def read(self, line: str) -> None:
        raise NotImplementedError


class AnsysParser(ListingParser):
    title = "Ansys listing"
    _step = ""

    def read(self, line: str) -> None:
        words = line.split()
        if step := re.search(r"LOAD STEP=\s*(\d+)\s+SUBSTEP=\s*(\d+)", line):
            self._step = f"load step {step[1]}, substep {step[2]}"
        elif case := re.search(r"LOAD CASE=\s*([1-9]\d*)", line):
            self._step = f"load case {case[1]}"
        elif element := re.match(r"\s*ELEMENT=\s*(\d{1,15})", line):
            self.lead = (float(element[1]),)
        elif words[0] == "PRINT" and "SOLUTION" in words:
            self.lead = ()
            self.heading = ListingHeader(self._step) if words[1] == "S" else None
        elif words[0] == "NODE" and len(words) > 1 and words[1][0].isalpha():
            self.heading = ListingHeader(self._step, names=("ELEMENT",) * len(self.lead) + tuple(words))
        if self.heading and self.heading.result_set != self._step:
            self.heading = self.heading._replace(result_set=self._step)


class AbaqusParser(ListingParser):
    title = "Abaqus field report"

    def __init__(self) -> None:
        super().__init__()
        self._about = {"ODB": "", "Step": "", "Frame": ""}
        self._part = ""
        self._locations: dict[str, str] = {}

    def read(self, line: str) -> None:
        if about := re.match(r"\s*(ODB|Step|Frame):(.*)", line):
            self._about[about[1]] = " ".join(re.split(r"[/\\]", about[2])[-1].split())
        elif location := re.match(r"\s*Loc (\d+) :", line):
            self._locations[location[1]] = side_in(" ".join(re.findall("SNEG|SPOS", line)))
        elif part := re.search(r"reported .* for (?:part|region): *([^.]*)", line):
            self._part = part[1].strip()
        elif re.match(r"\s*(?:Node|Element)\b", line) and ":" not in line:
            result_set = ", ".join(filter(None, self._about.values()))
            self.heading = ListingHeader(result_set, self._part, _abaqus_names(line))
        elif self.heading and (numbers := re.findall(r"@Loc (\d+)", line)):
            several = len(set(numbers)) > 1
            sides = [self._locations.get(number) or (f"Loc {number}" if several else "") for number in numbers]
            padding = [""] * (len(self.heading.names) - len(sides))
            self.heading = self.heading._replace(sides=(*padding, *sides))


def _abaqus_names(line: str) -> tuple[str, ...]:
    """A name may hold spaces, as in `Node Label` and `S.Max. Principal`."""
    names: list[str] = []
    for word in line.split():
        if not names or re.fullmatch(r"Node|Element|Int|IntPt|Integration|Face|[A-Z][A-Z\d_]*(?:[.:-].+)?", word):
            names.append(word)
        else:
            names[-1] += f" {word}"
    return tuple(names)


class CalculixParser(ListingParser):
    title = "CalculiX listing"

    def read(self, line: str) -> None:
        if found := re.match(r"\s*stresses \((.*)\) for set \S+ and time\s+(\S+)", line):
            self.heading = ListingHeader(f"time {found[2]}", names=tuple(name.strip() for name in found[1].split(",")))
        else:
            self.heading = None


def parser_for(start: str) -> ListingParser | None:
    if re.search(r"Field Output Report|@Loc \d", start):
        return AbaqusParser()
    if re.search(r"(?m)SOLUTION PER (?:NODE|ELEMENT)|POST1 .* LISTING|^ +NODE +SX +SY ", start):
        return AnsysParser()
    if re.search(r"(?m)^ *\w[\w ]* \(.*\) for set \S+ and time", start):
        return CalculixParser()
    return None


class _RowBuffer:
    def __init__(self, width: int) -> None:
        self.width, self.values = width, array("d")


def read_listing(source: DataFile, request: StressRequest, dialect: ListingParser) -> StressField:
    plans: dict[ListingHeader, ColumnMap | None] = {}
    tables: dict[ListingHeader, _RowBuffer] = {}
    text, number = TextFile(source, request.options.encoding), 0
    for chunk, _ in text.chunks():
        for line in text.lines(chunk):
            number += 1
            # A lone 1 at the margin is Fortran's page break.
            if not line.strip() or line.rstrip() == "1":
                continue
            if not _ROW.match(line) and not (dialect.heading and _is_flawed_row(line)):
                dialect.read(" ".join(re.sub(r"\x1b\[[\d;]*m", "", line).split()) or "-")
            elif heading := dialect.heading:
                if heading not in plans:
                    plans[heading] = _plan(source, heading, request, line)
                if plan := plans[heading]:
                    row = _numbers(source, line, number, plan, dialect.lead)
                    if heading not in tables:
                        tables[heading] = _RowBuffer(len(heading.names) or len(row))
                    if len(row) != (rows := tables[heading]).width:
                        what = f"{_site(line, plan, dialect.lead)} has {len(row)} numbers, not {rows.width}"
                        raise source.problem("damaged-file", what, number, fix="Export the listing again.")
                    rows.values.extend(row)
    if not tables:
        names = dict.fromkeys(name for heading in plans for name in heading.names)
        what = f"this {dialect.title} has no stress components" + (f", only {quoted(' '.join(names))}" if names else "")
        raise source.problem("missing-component", what, fix="List every component of the stress tensor.")
    sets = list(dict.fromkeys(heading.result_set for heading in tables))
    chosen = sets[chosen_step(source, sets, request.step)]
    headings = [heading for heading in tables if heading.result_set == chosen]
    several_parts = len({heading.part for heading in headings}) > 1
    parts = []
    for heading in headings:
        rows, plan = tables.pop(heading), plans[heading]
        columns = dict(enumerate(np.frombuffer(rows.values).reshape(-1, rows.width).T))
        parts += [plan.stresses(source, columns, f"part {heading.part}" if several_parts else "")] if plan else []
    found = joined(parts, source)
    return found._replace(form=(("Format", dialect.title), *([("Step", chosen)] if chosen else []), *found.form))


def _is_flawed_row(line: str) -> bool:
    words = line.split()
    decimals = sum(bool(_DECIMAL.fullmatch(word)) for word in words)
    if words[0].isdigit():
        return not re.search("[=:]", line) and (decimals > 0 or words[1].lower() in ("nan", "inf", "novalue"))
    return decimals >= 3 and words[0].lower() not in _SUMMARIES and "=" not in line


def _plan(source: DataFile, heading: ListingHeader, request: StressRequest, first_row: str) -> ColumnMap | None:
    """None for a table of something other than stresses."""
    if heading.names:
        return named_plan(source, heading.names, request, heading.sides)
    width = max(len(_NUMBER.findall(first_row)), len(first_row.split()))
    return ordered_plan(source, ["node"] + [""] * (width - 1), range(width), request)


def _numbers(source: DataFile, line: str, number: int, plan: ColumnMap, lead: tuple[float, ...]) -> list[float]:
    words = line.split()
    try:
        return [*lead, *map(float, words)]
    except ValueError:
        values = list(lead)
    for word in words:
        if _NUMBER.sub("", word):
            raise source.problem(
                "not-a-number", f"at {_site(line, plan, lead)}, {quoted(word)} is not a number", number
            )
        values += [float(f"{digits}e{power or bare or 0}") for digits, power, bare in _NUMBER.findall(word)]
    return values


def _site(line: str, plan: ColumnMap, lead: tuple[float, ...]) -> str:
    words = re.split(r"\s+|(?<=\d)(?=-)", line.strip())
    column = plan.roles.get(plan.kind, 0) - len(lead)
    return f"{plan.kind} {quoted(words[column if 0 <= column < len(words) else 0])[1:-1]}"
