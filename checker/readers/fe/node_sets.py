"""Reads lists of ids: a plain file of them, and the sets of an Abaqus or CalculiX deck."""

import re
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from checker.language.diagnostics import Problem
from checker.readers.fe.printed import numbered_lines
from checker.readers.fe.results import Integers
from checker.readers.source import SourceFile, listed, quoted

_HEADING = re.compile(r"(?i)\W*(?:(?:node|grid|element|elem)s?[ _]?)?(?:ids?|number|no|nr|label)?\W*")
_COMMENT = re.compile(r"#(?!N/[AV]|NV|[A-Z/0]+[!?])|\$|\*\*")
"""A spreadsheet's `#N/A` or `#REF!` is no comment: it stands where an id is lost."""
_MOST_IDS = 10**8
_KINDS = ("NSET", "ELSET")
_GENERATORS = {"NGEN": "NSET", "NFILL": "NSET", "NCOPY": "NSET", "ELGEN": "ELSET", "ELCOPY": "ELSET"}
_SOLID = re.compile(r"[A-Z]+3D(4|6|8|10|15|20)(?![\dV])[A-Z]*")
"""A type of element whose name gives its number of nodes."""
_GENERATED = -1
"""Stands in a set for the members that one of those keywords makes, so that the sets built from it hold it too."""


def read_ids(path: Path, shown_as: str, kind: str = "node") -> tuple[Integers, str]:
    """The ids in a text file, and its SHA-256. They stand apart by line ends, spaces, commas or semicolons.

    `#`, `$` and `**` start a comment. A heading such as `node` is passed over, and allows only one column.
    It must not name another `kind` than that which is asked for, "node" or "element".
    """
    source, ids, has_heading = SourceFile(path, shown_as), list[int](), False
    for number, line in numbered_lines(source, None):
        words = re.findall(r"""[^\s,;"']+""", _COMMENT.split(line)[0])
        if words and not ids and not has_heading and _HEADING.fullmatch(" ".join(words)):
            has_heading = True
            other, word = ("element", "elem") if kind == "node" else ("node", "node|grid")
            if re.search(word, words[0].lower()):
                what = f"by their heading, these are ids of {other}s, not of {kind}s"
                raise source.problem("bad-id", what, number, fix=f"Write `{other}s(…)`, or list the {kind}s.")
        elif wrong := next((word for word in words if not re.fullmatch(r"[0-9]{1,15}(?:\.0)?", word)), None):
            raise source.problem(
                "bad-id", f"{quoted(wrong)} is no id", number, fix="The file holds whole numbers alone."
            )
        elif has_heading and len(words) > 1:
            raise source.problem("bad-id", "there are several numbers under one heading", number)
        else:
            ids += (int(word.removesuffix(".0")) for word in words)
    return np.array(ids, np.int64), source.sha256


def read_deck_set(path: Path, shown_as: str, name: str) -> tuple[Integers, str]:
    """The nodes of the `NSET` or `ELSET` of that name in a deck, and the deck's SHA-256. Raises `Problem`."""
    source = SourceFile(path, shown_as)
    sets: dict[str, dict[str, list[int]]] = {"NSET": {}, "ELSET": {}}
    elements: dict[int, list[int]] = {_GENERATED: [_GENERATED]}
    for keyword, options, rows in _cards(source):
        if keyword in ("INCLUDE", "INSTANCE") or "INPUT" in options:
            what = f"`*{keyword}` may add to its sets or number them afresh, which is not followed"
            raise source.problem("unknown-format", what, fix="Name a flat deck that holds the mesh and its sets.")
        if (made := _GENERATORS.get(keyword)) and (target := options.get(made) or options.get("NEW SET")):
            sets[made].setdefault(target, []).append(_GENERATED)
        kind = {"NODE": "NSET", "ELEMENT": "ELSET"}.get(keyword, keyword)
        if kind not in sets:
            continue
        try:
            members = _members(keyword, options, rows, sets[kind], elements)
            if keyword == "NSET" and "ELSET" in options:
                members += (node for element in sets["ELSET"][options["ELSET"]] for node in elements[element])
        except (ValueError, KeyError, IndexError):
            raise source.damaged(f"the lines under a `*{keyword}` cannot be read") from None
        if kind in options:
            sets[kind].setdefault(options[kind], []).extend(members)
    kinds, wanted = kinds_of_set(name.upper())
    if not (found := {kind: sets[kind][wanted] for kind in kinds if wanted in sets[kind]}):
        names = listed([quoted(other) for kind in kinds for other in sets[kind]]) or "none"
        raise source.problem("unknown-set", f"there is no set {quoted(name)}: it has {names}")
    if lacking := [element for element in found.get("ELSET", ()) if element not in elements]:
        raise source.damaged(f"the set {quoted(name)} holds element {lacking[0]}, which the deck lacks")
    if "ELSET" in found:
        found["ELSET"] = [node for element in found["ELSET"] for node in elements[element]]
    if any(_GENERATED in nodes for nodes in found.values()):
        what = f"a keyword such as `*NGEN` or `*ELGEN` adds to the set {quoted(name)}, which is not followed"
        raise source.problem("unknown-format", what, fix="List the set's members, or give them as `nodes(…)`.")
    first, *others = (np.unique(np.array(nodes, np.int64)) for nodes in found.values())
    if others and not np.array_equal(first, others[0]):
        raise two_sets(name, shown_as)
    return first, source.sha256


def kinds_of_set(name: str) -> tuple[tuple[str, ...], str]:
    """The kinds of set that a name such as `FIX` or `NSET=FIX` may mean, and the name alone."""
    kind, equals, rest = map(str.strip, name.partition("="))
    return ((kind.upper(),), rest) if equals and kind.upper() in _KINDS else (_KINDS, name)


def two_sets(name: str, file: str) -> Problem:
    message = f"in {file}, {quoted(name)} is a set of nodes and also one of elements, which holds other nodes"
    return Problem("ambiguous", message, fix=f'say which, as "NSET={name}" or "ELSET={name}"')


def _members(
    keyword: str, options: dict[str, str], rows: list[str], named: dict[str, list[int]], elements: dict[int, list[int]]
) -> list[int]:
    """The ids that one card lists or defines. Elements are added to `elements` with their nodes."""
    lines = [[word for word in map(str.strip, row.split(",")) if word] for row in rows]
    if keyword == "ELEMENT":
        lines = _whole_elements(options.get("TYPE", ""), rows, lines)
        elements |= {_id(words[0]): [node for node in map(_id, words[1:]) if node] for words in lines}
    if keyword in ("NODE", "ELEMENT"):
        return [_id(words[0]) for words in lines]
    if "GENERATE" not in options:
        return [
            found for words in lines for word in words for found in ([_id(word)] if word.isdigit() else named[word])
        ]
    spans = [range(_id(words[0]), _id(words[1]) + 1, _id(words[2]) if words[2:] else 1) for words in lines]
    if sum(map(len, spans)) > _MOST_IDS:
        raise ValueError(keyword)
    return [found for span in spans for found in span]


def _whole_elements(kind: str, rows: list[str], lines: list[list[str]]) -> list[list[str]]:
    """The `lines` of words, joined to one for each element. Writers differ in which `rows` they end with a comma."""
    solid, has_one_length = _SOLID.fullmatch(kind), len({row.count(",") for row in rows}) == 1
    whole: list[list[str]] = []
    goes_on = False
    for row, words in zip(rows, lines, strict=True):
        if goes_on:
            whole[-1] += words
        else:
            whole.append([*words])
        goes_on = len(whole[-1]) <= int(solid[1]) if solid else row.endswith(",") and not has_one_length
    return whole


def _id(word: str) -> int:
    if len(word) > 15 or word.startswith("-"):
        raise ValueError(word)
    return int(word)


def _cards(source: SourceFile) -> Iterator[tuple[str, dict[str, str], list[str]]]:
    """Each keyword with its options and the lines under it, in capitals."""
    card: tuple[str, dict[str, str], list[str]] = ("", {}, [])
    for _, written in numbered_lines(source, None):
        line = written.strip().upper().replace('"', "")
        if line.startswith("**") or not line:
            continue
        if line.startswith("*"):
            yield card
            keyword, *options = (word.partition("=") for word in line[1:].split(","))
            card = keyword[0].strip(), {key.strip(): value.strip() for key, _, value in options}, []
        else:
            card[2].append(line)
    yield card
