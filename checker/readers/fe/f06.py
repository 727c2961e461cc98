"""Reads the element stresses that Nastran prints in an `.f06` file: solids, and both fibres of shells."""

import re
from array import array
from collections.abc import Iterator

import numpy as np

from checker.readers.fe.printed import numbered_lines
from checker.readers.fe.result_sets import choose_sets
from checker.readers.fe.results import Locations, StressField, StressRequest
from checker.readers.source import SourceFile, listed, quoted

_TITLE = re.compile(r"(?:\S {1,4}){12}")
_SOLIDS = re.compile(r"STRESSESIN(?:HEXA|PENTA|TETRA)HEDRONSOLID|STRESSESINPYRAMIDSOLID")
_SHELLS = re.compile(r"STRESSESIN(?:QUADRILATERAL|TRIANGULAR)ELEMENTS")
_REAL = r"[-+]?\d*\.\d*(?:E[-+]\d+)?"
_ROW = re.compile(r"\s*(?:[-+\d]|CEN|[XYZ] ).*(?:\d\.\d|NaN|\*{6})")
_SOLID_ROW = re.compile(rf"\s*(?:(CENTER|\d+)\s+)?([XYZ])\s+({_REAL})\s+(?:XY|YZ|ZX)\s+({_REAL})\s")
_SHELL_ROW = re.compile(rf"\s*(?:(\d+)\s+)?(?:(CEN/\d|\d+)\s+)?((?:{_REAL}\s+){{7}}{_REAL})\s*$")
_INSTANT = re.compile(r"\s*(TIME|FREQUENCY|LOAD STEP|EIGENVALUE) *= *(\S+)")
_FIX = "Ask Nastran for `STRESS(SORT1, PRINT) = ALL` on solids or shells, in a static or transient analysis."


def is_f06(start: str) -> bool:
    """Whether a file that begins with `start` is Nastran's printed output."""
    return bool(re.search(r"(?i)N ?A ?S ?T ?R ?A ?N.*PAGE +\d|N A S T R A N|S T R E S S E S   I N ", start))


def read_f06(source: SourceFile, request: StressRequest) -> Iterator[StressField]:
    """The stresses of each chosen subcase or instant, by element. A row's label names its corner and side."""
    listing = _F06Listing(source)
    for number, line in numbered_lines(source, request.options.encoding):
        listing.read(line, number)
    if listing.is_within_a_row:
        raise source.damaged("it is cut short inside a table")
    unread = listed(list(map(quoted, listing.unread)))
    if not listing.sets:
        what = "there are no real stresses of solids or plain shells" + (f", only {unread}" if unread else "")
        raise source.problem("missing-component", what, fix=_FIX)
    for chosen in choose_sets(source, list(listing.sets), request):
        rows = np.frombuffer(listing.sets[chosen.name]).reshape(-1, 8)
        used, labels = np.unique(rows[:, 1].astype(np.int64), return_inverse=True)
        names = list(listing.labels)
        sites = Locations(rows[:, 0].astype(np.int64), "element", None, labels, tuple(names[code] for code in used))
        warnings = [f"{source.name}: these tables of stresses are not read: {unread}"] if unread else []
        if not listing.is_finished:
            warnings.append(f"{source.name}: it lacks the closing END OF JOB, so it may not hold every element")
        form = (("Components", "as printed, in each element's own or material axes"),)
        axes = tuple(listing.shell_axes.get(chosen.name, ()))
        found = StressField(sites, rows[:, 2:].copy(), form, tuple(warnings), own_axes=True, axes=axes)
        yield chosen.noted_on(found, ("Format", "Nastran listing"))


class _F06Listing:
    """Gathers rows line by line, under the names of their result sets: element, code in `labels`, and tensor."""

    def __init__(self, source: SourceFile) -> None:
        self._source = source
        self.sets: dict[str, array[float]] = {}
        self.labels: dict[str, int] = {}
        self.unread: dict[str, None] = {}
        self.shell_axes: dict[str, dict[str, None]] = {}
        self._table = self._subcase = self._instant = self._corner = self._axes = ""
        self._element, self._has_corners = 0, False
        self.is_finished = False
        self._solid: list[tuple[float, float]] = []

    @property
    def is_within_a_row(self) -> bool:
        return bool(self._solid)

    @property
    def _set_name(self) -> str:
        return ", ".join(filter(None, (self._subcase, self._instant)))

    def read(self, line: str, number: int) -> None:
        # The first column is Fortran's carriage control, in which 1 starts a page.
        body = line[1:].rstrip()
        if line.startswith("1"):
            self._table = self._instant = ""
            self.is_finished |= "END OF JOB" in line
        elif "END OF JOB" in line:
            self._table, self.is_finished = "", True
        elif subcase := re.search(r"\b(SUBCASE|SUBCOM|SYMCOM|SYM|REPCASE) +(\d+)\b", body[90:]):
            self._subcase = f"{subcase[1].lower()} {subcase[2]}"
        elif instant := _INSTANT.match(body):
            self._instant = f"{instant[1].lower()} {instant[2]}"
        elif _TITLE.match(body.lstrip()) and "." not in body:
            self._start_table(body.replace(" ", ""))
        elif self._table and re.match(r"\s*(?:ELEMENT|POINT)-ID *=", body):
            raise self._source.problem("unknown-format", "its stresses are sorted by element", number, fix=_FIX)
        elif self._table == "shell" and (system := re.search(r"STRESSES IN (\w+) COORD", body)):
            self.shell_axes.setdefault(self._set_name, {})[f"{system[1].lower()} axes"] = None
        elif self._table and "GRID-ID" in body:
            self._has_corners = True
        elif self._table == "solid" and (element := re.match(r"\s*(\d+) +(-?\d+)GRID CS", body)):
            # Any system but the basic one is named, so that rows in different systems do not pair.
            self._element, self._axes = int(element[1]), "" if int(element[2]) == 0 else f"system {element[2]}"
        elif self._table and _ROW.match(body):
            self._row(body, number)

    def _row(self, body: str, number: int) -> None:
        if not (self._solid_row(body + " ") if self._table == "solid" else self._shell_row(body)):
            raise self._source.problem("not-a-number", f"{quoted(body.strip())} is not a row of stresses", number)

    def _start_table(self, title: str) -> None:
        self._table = "solid" if _SOLIDS.match(title) else "shell" if _SHELLS.match(title) else ""
        self._has_corners = False
        if not self._table and "STRESS" in title:
            self.unread[title] = None

    def _solid_row(self, body: str) -> bool:
        """Takes one of the three lines of a point: xx and xy, yy and yz, zz and zx."""
        if not (row := _SOLID_ROW.match(body)) or "XYZ".index(row[2]) != len(self._solid):
            return False
        self._corner = row[1] or self._corner
        self._solid.append((float(row[3]), float(row[4])))
        if len(self._solid) == 3:
            self._add(self._axes, [pair[part] for part in (0, 1) for pair in self._solid])
            self._solid = []
        return True

    def _shell_row(self, body: str) -> bool:
        if not (row := _SHELL_ROW.match(body)):
            return False
        if row[1] and self._has_corners and not row[2]:
            self._corner = row[1]
        elif row[1]:
            self._element, self._corner = int(row[1]), row[2] or "CEN"
        fibre, xx, yy, xy = map(float, row[3].split()[:4])
        self._add("top" if fibre > 0 else "bottom" if fibre < 0 else "middle", [xx, yy, 0, xy, 0, 0])
        return True

    def _add(self, side: str, tensor: list[float]) -> None:
        place = f"node {self._corner}" if self._corner.isdigit() else "centre"
        label = self.labels.setdefault(f"{place}, {side}".rstrip(", "), len(self.labels))
        self.sets.setdefault(self._set_name, array("d")).extend([self._element, label, *tensor])
