"""Reads the stresses that Code_Aster prints in columns, with `IMPR_TABLE` or with `IMPR_RESU` as `RESULTAT`."""

import re
from array import array
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from checker.readers.fe.components import EXPORT_TENSOR
from checker.readers.fe.grids import ColumnMap, joined, named_plan
from checker.readers.fe.names import other_quantity
from checker.readers.fe.printed import numbered_lines
from checker.readers.fe.result_sets import choose_sets, forces_not_used
from checker.readers.fe.results import StressField, StressRequest
from checker.readers.source import SourceFile, listed, quoted

_HEADER = re.compile(
    r"(?m)^[ A-Z_\d]*\b(?:NOEUD|MAILLE|M\d+|COOR_X|ABSC_CURV) [ A-Z_\d]*\b(?:SI|EP|N|D)XX?\b[ A-Z_\d]*$"
)
_TYPES = re.compile(r"(?:\s*\b(?:K\d+|[IRC])\b)+\s*")
_VALUE = re.compile(r"(?i)[-+]?(?:\d+[.,]?\d*|nan|inf(?:inity)?)|\*+|-")
_REAL = re.compile(r"(?i)\d[.,]\d+[ED][-+]\d")
_SET_COLUMNS = {
    "RESU": "result",
    "RESULTAT": "result",
    "NOM_CHAM": "field",
    "NOM_CAS": "case",
    "NUME_ORDRE": "order",
    "NUME_MODE": "mode",
    "INST": "time",
    "FREQ": "frequency",
    "CHAR_CRIT": "buckling factor",
}
_RENAMED = {"POINT": "integration point"}


class _AsterTable(NamedTuple):
    """The rows of one result set under one header: the numbers of the columns in `plan`, and each row's layer."""

    plan: ColumnMap
    values: "array[float]"
    layers: list[str]


def is_aster(start: str) -> bool:
    """Whether a file that begins with `start` was printed by Code_Aster, with spaces between its columns."""
    return bool(_HEADER.search(start)) or "DE NOM SYMBOLIQUE" in start


def read_aster(source: SourceFile, request: StressRequest) -> Iterator[StressField]:
    """The stresses of each result set that `request` picks."""
    listing = _AsterListing(source, request)
    for number, line in numbered_lines(source, request.options.encoding):
        listing.read(line, number)
    if not listing.sets:
        quantities = " and ".join(dict.fromkeys(filter(None, map(other_quantity, listing.headings))))
        what = f"there are no stress components, only {quantities or listed(list(map(quoted, listing.headings)))}"
        raise source.problem("missing-component", what, fix=f"{EXPORT_TENSOR} They are in `SIGM_NOEU`.")
    for chosen in choose_sets(source, list(listing.sets), request):
        parts = []
        for plan, values, layers in listing.sets[chosen.name].values():
            columns = dict(zip(plan.columns, np.frombuffer(values).reshape(len(layers), -1).T, strict=True))
            parts.append(plan.stresses(source, columns, layers))
        found = joined(parts, source)
        if unread := listing.unread.get(chosen.name):
            found = found._replace(warnings=(*found.warnings, forces_not_used(source, list(unread))))
        yield chosen.noted_on(found, ("Format", "Code_Aster listing"))


class _AsterListing:
    """Gathers the tables of a listing line by line, under the names of their result sets."""

    def __init__(self, source: SourceFile, request: StressRequest) -> None:
        self._source, self._request = source, request
        self.sets: dict[str, dict[tuple[str, ...], _AsterTable]] = {}
        self.headings: dict[str, None] = {}
        self.unread: dict[str, dict[str, None]] = {}
        """For each result set of `IMPR_RESU`, the components of its cells that hold no stresses."""
        self._plans: dict[tuple[str, ...], ColumnMap | None] = {}
        self._names: tuple[str, ...] = ()
        self._concept = self._result = self._field = self._instant = self._element = ""

    def read(self, line: str, number: int) -> None:
        words = line.split()
        if not words or words[0].startswith(("#", "--", "==")) or _TYPES.fullmatch(line):
            return
        if concept := re.search(r"\bCONCEPT +(\S+) +CALCULE", line):
            self._concept = f"result {concept[1]}"
        elif "NOM SYMBOLIQUE" in line:
            self._result, self._field, self._names = self._concept, words[-1], ()
        elif "NUMERO D'ORDRE" in line:
            self._instant = " ".join(words).replace("NUMERO D'ORDRE:", "order").replace("NUME_MODE:", "mode")
            self._instant = self._instant.replace("CHAR_CRIT:", "buckling factor")
        elif sum(bool(_VALUE.fullmatch(word)) for word in words) > len(words) // 3 or _REAL.search(line):
            if self._names:
                self._add([self._element, *words] if self._element else words, number)
        elif len(words) > 1 and all(re.fullmatch(r"[A-Z][A-Z_\d]*", word) for word in words):
            self._element = words[0] if re.fullmatch(r"M\d+", words[0]) else ""
            self._names = ("MAILLE", "", *words[1:]) if self._element else tuple(words)
            self.headings |= dict.fromkeys(filter(None, self._names))

    def _set_name(self, *told: str) -> str:
        return ", ".join(filter(None, (self._result, self._field, self._instant, *told)))

    def _add(self, words: list[str], number: int) -> None:
        names = tuple(name or ("NOEUD" if words[1].startswith("N") else "POINT") for name in self._names)
        if names not in self._plans:
            renamed = [_RENAMED.get(name, name) for name in names]
            self._plans[names] = named_plan(self._source, renamed, self._request._replace(field=None))
        if (plan := self._plans[names]) is None:
            if self._element:
                self.unread.setdefault(self._set_name(), {}).update(dict.fromkeys(names[2:]))
            return
        if "INTITULE" in names and (extra := len(words) - len(names)) > 0:
            del words[names.index("INTITULE") : names.index("INTITULE") + extra]
        if len(words) != len(names):
            what = f"this row has {len(words)} values under {len(names)} headings"
            raise self._source.problem("damaged-file", what, number, fix="Print the table again.")
        cells = dict(zip(names, words, strict=True))
        wanted, field = (self._request.field or "").upper(), cells.get("NOM_CHAM", self._field)
        if wanted and field and wanted != field:
            self.headings[field] = None
            return
        told = [f"{word} {cells[name]}" for name, word in _SET_COLUMNS.items() if cells.get(name, "-") != "-"]
        # A table that names its result has nothing to do with the field that was printed before it.
        names_its_result = "RESU" in cells or "RESULTAT" in cells
        tables = self.sets.setdefault(", ".join(told) if names_its_result else self._set_name(*told), {})
        table = tables.get(names) or tables.setdefault(names, _AsterTable(plan, array("d"), []))
        table.layers.append(f"sub-point {cells['SOUS_POINT']}" if "SOUS_POINT" in cells else "")
        for column in plan.columns:
            try:
                table.values.append(
                    float(words[column].lstrip("NM") if names[column] in ("NOEUD", "MAILLE") else words[column])
                )
            except ValueError:
                what = f"{quoted(words[column])} under {quoted(names[column])} is not a number"
                raise self._source.problem("not-a-number", what, number) from None
