"""Reads printed listings: Ansys PRNSOL and PRESOL, Abaqus field reports, and the stresses of a CalculiX `.dat`.

Each is pages of rows under headings. A solver's parser only has to read the lines that are not rows.
"""

import re
from array import array
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from checker.readers.fe.grids import ColumnMap, joined, named_plan, ordered_plan
from checker.readers.fe.names import MID_FRACTION, component_in, other_quantity, side_in
from checker.readers.fe.printed import numbered_lines
from checker.readers.fe.result_sets import MID_SURFACE, choose_sets
from checker.readers.fe.results import StressField, StressRequest
from checker.readers.source import SourceFile, quoted

# Fortran lets numbers touch, and drops the E before an exponent of three digits.
_NUMBER = re.compile(r"([-+]?(?:\d+\.?\d*|\.\d+))(?:[eEdD]([-+]?\d{1,3})(?!\.)|([-+]\d{3})(?![\d.]))?")
_DECIMAL = re.compile(r"[-+]?\d*\.\d*(?:[eE][-+]?\d+)?")
_ROW = re.compile(r"\s*\d+(?:\s*$|\s*[-+]|\s+[\d.*])")
_NO_VALUES = ("nan", "inf", "infinity", "novalue")
_SUMMARIES = ("minimum", "maximum", "total", "value")


class ListingHeader(NamedTuple):
    """What a listing says of the rows below: their result set, their part, and any `names` and `sides` of columns.

    `face` is the side of shells that all of the rows are on.
    """

    result_set: str = ""
    part: str = ""
    names: tuple[str, ...] = ()
    sides: tuple[str, ...] = ()
    face: str = ""


class ListingParser:
    """Reads the lines between the rows of one solver's listings, and keeps in `heading` what they say of the rows."""

    title = ""

    def __init__(self) -> None:
        self.heading: ListingHeader | None = None
        self.lead: tuple[float, ...] = ()
        """Goes before each row: the element that a listing names above its nodes."""
        self.remarks: dict[str, dict[str, str]] = {}
        """For each result set, further labels and texts for the sheet."""
        self.warnings: dict[str, str] = {}
        """A warning for each result set that needs one."""
        self.faces: dict[str, set[str]] = {}
        """For each result set, the sides of shells that the lines between its rows name."""
        self.axes: dict[str, dict[str, None]] = {}
        """For each result set, the coordinate systems that are named for its stresses."""

    def read(self, line: str) -> None:
        raise NotImplementedError

    def numbers_of(self, row: str) -> str:
        """A row without any words that follow its numbers."""
        return row


class AnsysParser(ListingParser):
    """Reads the headings that Ansys prints for `PRNSOL` and `PRESOL`."""

    title = "Ansys listing"
    _step = _side = _system = ""

    def read(self, line: str) -> None:
        words = line.split()
        if frequency := re.search(r"FREQ= ?(\S+)", line):
            self._step = f"{self._step.partition(', frequency')[0]}, frequency {frequency[1]}".lstrip(", ")
        elif factor := re.search(r"\bFACT= ?(\S+)", line):
            self._step = f"{self._step.partition(', buckling')[0]}, buckling factor {factor[1]}".lstrip(", ")
        if step := re.search(r"LOAD STEP=\s*(\d+)\s+SUBSTEP=\s*(\d+)", line):
            self._step = f"load step {step[1]}, substep {step[2]}"
        elif case := re.search(r"LOAD CASE=\s*([1-9]\d*)", line):
            self._step = f"load case {case[1]}"
        elif side := re.search(r"SHELL .*RESULTS ARE AT (\S+)", line):
            self._side = side[1].lower()
        elif system := re.search(r"X,Y,Z VALUES ARE IN (?:THE )?(?:ROTATED )?([^,]+)", line):
            # Under large deflection the same system turns with the material, so its stresses still add up.
            self._system = system[1].lower()
        elif element := re.match(r"\s*ELEMENT=\s*(\d{1,15})", line):
            self.lead = (float(element[1]),)
        elif words[0] == "PRINT" and "SOLUTION" in words:
            self.lead = ()
            self.heading = ListingHeader(self._step) if words[1] == "S" else None
        elif words[0] == "NODE" and len(words) > 1 and words[1][0].isalpha():
            face = "" if "/" in self._side else side_in(self._side)
            self.heading = ListingHeader(self._step, names=("ELEMENT",) * len(self.lead) + tuple(words), face=face)
            if self._side and any(map(component_in, words)):
                self.faces.setdefault(self._step, set()).update(map(side_in, self._side.split("/")))
            if self._system and any(map(component_in, words)):
                self.axes.setdefault(self._step, {})[self._system] = None
        if self.heading and self.heading.result_set != self._step:
            self.heading = self.heading._replace(result_set=self._step)
        if self.heading and self._side:
            sides = " and ".join(sorted(self.faces.get(self._step, set()) - {""}, reverse=True))
            self.remarks[self._step] = {"Side of shells": sides or self._side}
            if side_in(self._side) == "middle":
                self.warnings[self._step] = MID_SURFACE


class AbaqusParser(ListingParser):
    """Reads the headings of a field output report of Abaqus/CAE."""

    title = "Abaqus field report"

    def __init__(self) -> None:
        super().__init__()
        self._about = {"Step": "", "Frame": "", "ODB": ""}
        self._part = ""
        self._locations: dict[str, str] = {}

    def read(self, line: str) -> None:
        if about := re.match(r"\s*(ODB|Step|Frame):(.*)", line):
            self._about[about[1]] = about[2].strip()
        elif location := re.match(r"\s*Loc (\d+) :", line):
            side = side_in(" ".join(re.findall("SNEG|SPOS|: Mid", line)))
            self._locations[location[1]] = side or ("middle" if MID_FRACTION.search(line) else "")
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
    """The names in a line of headings. One may hold spaces, as in `Node Label` and `S.Max. Principal`."""
    names: list[str] = []
    for word in line.split():
        if not names or re.fullmatch(r"Node|Element|Int|IntPt|Integration|Face|[A-Z][A-Z\d_]*(?:[.:-].+)?", word):
            names.append(word)
        else:
            names[-1] += f" {word}"
    return tuple(names)


class CalculixParser(ListingParser):
    """Reads the headings of a CalculiX `.dat`, in which modes and the steps after them may all have the same time."""

    title = "CalculiX listing"

    def __init__(self) -> None:
        super().__init__()
        self._step = self._increment = self._mode = self._frequency = self._time = self._name = ""
        self._printed: set[str] = set()
        self._taken: set[str] = set()

    def read(self, line: str) -> None:
        self.heading, squeezed = None, line.replace(" ", "")
        if block := re.match(r"(.*) for set (\S+) and time (\S+)", line):
            self._start_block(block[1], block[2], block[3])
        elif step := re.fullmatch(r"STEP(\d+)", squeezed):
            self._step, self._increment = f"step {step[1]}", ""
            self._start_set()
        elif increment := re.fullmatch(r"INCREMENT(\d+)", squeezed):
            self._increment = f"increment {increment[1]}"
            self._start_set()
        elif mode := re.fullmatch(r"EIGENVALUENUMBER(\d+)", squeezed):
            self._start_set(mode=f"mode {mode[1]}")
        elif squeezed.startswith("PARTICIPATIONFACTORSFORFREQUENCY"):
            self._start_set(frequency="frequency")

    def _start_set(self, mode: str = "", frequency: str = "") -> None:
        self._mode, self._frequency, self._name, self._printed = mode, frequency, "", set()

    def _start_block(self, quantity: str, members: str, time: str) -> None:
        is_repeated = f"{quantity} {members}" in self._printed
        if self._printed and (time != self._time or (is_repeated and self._mode)):
            self._start_set()
            is_repeated = False
        self._printed.add(f"{quantity} {members}")
        self._time = time
        if not self._name:
            when = self._mode or f"{self._frequency or 'time'} {time}"
            self._name = ", ".join(filter(None, (self._step, self._increment, when)))
            while self._name in self._taken:
                self._name += " again"
            self._taken.add(self._name)
        if names := re.fullmatch(r"stresses \((.*)\)", quantity):
            self.heading = ListingHeader(self._name, names=tuple(name.strip() for name in names[1].split(",")))
            if is_repeated:
                self.warnings[self._name] = (
                    "it lists these stresses twice, as for the real and imaginary parts of a harmonic response; "
                    "each is judged alone, which can be up to 30 % below the amplitude. Read the .frd instead"
                )

    def numbers_of(self, row: str) -> str:
        # The row of a shell, or of an element with an orientation, ends in the name of its axes.
        words = row.split()
        if self.heading and len(words) == len(self.heading.names) + 1 and _NUMBER.sub("", words[-1]):
            self.remarks[self.heading.result_set] = {"Axes": "local, where a row names an orientation"}
            return " ".join(words[:-1])
        return row


def parser_for(start: str) -> ListingParser | None:
    """The parser for a file that begins with `start`, or None if it is no listing."""
    if re.search(r"Field Output Report|@Loc \d", start):
        return AbaqusParser()
    if re.search(r"(?m)SOLUTION PER (?:NODE|ELEMENT)|POST1 .* LISTING|^ +NODE +SX +SY ", start):
        return AnsysParser()
    if re.search(r"(?m)^ *\w[\w ]* \(.*\) for set \S+ and time|^ *E I G E N V A L U E   O U T P U T", start):
        return CalculixParser()
    return None


class _RowBuffer:
    """The numbers of rows of one `width`, end to end."""

    def __init__(self, width: int) -> None:
        self.width, self.values = width, array("d")


def read_listing(source: SourceFile, request: StressRequest, parser: ListingParser) -> Iterator[StressField]:
    """The stresses of the result set that `request` picks."""
    plans: dict[ListingHeader, ColumnMap | None] = {}
    tables: dict[ListingHeader, _RowBuffer] = {}
    for number, line in numbered_lines(source, request.options.encoding):
        # A lone 1 at the margin is Fortran's page break.
        if not line.strip() or line.rstrip() == "1":
            continue
        if not _ROW.match(line) and not (parser.heading and _is_flawed_row(line)):
            parser.read(" ".join(line.split()))
        elif heading := parser.heading:
            if heading not in plans:
                plans[heading] = _plan(source, heading, request, line)
            if plan := plans[heading]:
                row = _numbers(source, parser.numbers_of(line), number, plan, parser.lead)
                if heading not in tables:
                    tables[heading] = _RowBuffer(len(heading.names) or len(row))
                if len(row) != (rows := tables[heading]).width:
                    what = f"{_site(line, plan, parser.lead)} has {len(row)} numbers, not {rows.width}"
                    raise source.problem("damaged-file", what, number, fix="Export the listing again.")
                rows.values.extend(row)
    if not tables:
        names = dict.fromkeys(name for heading in plans for name in heading.names)
        what = f"this {parser.title} has no stress components" + (f", only {quoted(' '.join(names))}" if names else "")
        if quantities := dict.fromkeys(filter(None, map(other_quantity, names))):
            what += f", which are {' and '.join(quantities)}"
        raise source.problem("missing-component", what, fix="List every component of the stress tensor.")
    sets = list(dict.fromkeys(heading.result_set for heading in tables))
    for chosen in choose_sets(source, sets, request):
        headings = [heading for heading in tables if heading.result_set == chosen.name]
        several_parts = len({heading.part for heading in headings}) > 1
        several_faces = len({heading.face for heading in headings} - {""}) > 1
        parts = []
        for heading in headings:
            rows, plan = tables[heading], plans[heading]
            columns = dict(enumerate(np.frombuffer(rows.values).reshape(-1, rows.width).T))
            label = f"part {heading.part}" if several_parts else heading.face * several_faces
            parts += [plan.stresses(source, columns, label)] if plan else []
        found = joined(parts, source)._replace(faces=frozenset(parser.faces.get(chosen.name, ())))
        found = found._replace(axes=tuple(parser.axes.get(chosen.name, ())))
        if warning := parser.warnings.get(chosen.name):
            found = found._replace(warnings=(*found.warnings, f"{source.name}: {warning}"))
        yield chosen.noted_on(found, ("Format", parser.title), *parser.remarks.get(chosen.name, {}).items())


def _is_flawed_row(line: str) -> bool:
    words = line.split()
    decimals = sum(bool(_DECIMAL.fullmatch(word)) for word in words)
    if words[0].isdigit():
        return not re.search("[=:]", line) and (decimals > 0 or words[1].lower() in _NO_VALUES)
    return decimals >= 3 and words[0].lower() not in _SUMMARIES and "=" not in line


def _plan(source: SourceFile, heading: ListingHeader, request: StressRequest, first_row: str) -> ColumnMap | None:
    """The map of the columns under `heading`, or None for a table of something other than stresses."""
    if heading.names:
        return named_plan(source, heading.names, request, heading.sides)
    width = max(len(_NUMBER.findall(first_row)), len(first_row.split()))
    return ordered_plan(source, ["node"] + [""] * (width - 1), range(width), request)


def _numbers(source: SourceFile, line: str, number: int, plan: ColumnMap, lead: tuple[float, ...]) -> list[float]:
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
