"""Finding the column, worksheet or group that a spec means."""

from collections.abc import Sequence

from checker.language.decoding import FALLBACK
from checker.language.diagnostics import Problem, nearest
from checker.readers.columns import DataColumn, folded, named_column
from checker.readers.source import SourceFile, listed, quoted

_CODE_PAGES = ("cp1250", "cp1251", "cp1253", "cp1254", "cp1257", "cp932", "gbk", "cp949", "cp950", "cp850", "mac-roman")


def named(file: SourceFile, columns: Sequence[DataColumn], name: str) -> DataColumn | None:
    """The column of that name. An exact match wins over one that differs in case; two that match alike are refused."""
    key = folded(name)
    matches = (
        lambda column: name in (column.header, column.name),
        lambda column: key in (folded(column.header), folded(column.name)),
        lambda column: key == folded(f"{column.name} [{column.unit_text}]") or key in map(folded, column.aliases),
    )
    for matching in matches if key else ():
        found = list(filter(matching, columns))
        if len(found) > 1:
            fix = f"Give its position, as in `column = {found[0].position}`."
            raise file.problem("which-column", f"{quoted(name)} could be any of: {_listing(found)}", fix=fix)
        if found:
            return found[0]
    return None


def in_other_code_page(file: SourceFile, columns: Sequence[DataColumn], name: str) -> DataColumn | None:
    """A file does not say which code page it is in, but a heading that spells the wanted name in one of them does."""
    for code_page in _CODE_PAGES:
        recoded = [
            named_column(column.position, _recode(column.header, code_page), holds=column.holds) for column in columns
        ]
        if found := named(file, recoded, name):
            return found._replace(
                unit_text=found.unit_text or _recode(columns[found.position - 1].unit_text, code_page)
            )
    return None


def _recode(text: str, code_page: str) -> str:
    # The bytes that Windows-1252 leaves unused were kept as the control characters of the same number.
    data = b"".join(bytes([ord(c)]) if ord(c) < 256 else c.encode(FALLBACK, "replace") for c in text[:200])
    return data.decode(code_page, "replace")


def only_candidate(file: SourceFile, columns: Sequence[DataColumn]) -> DataColumn:
    candidates = [column for column in columns if column.holds == "numbers"]
    if len(candidates) == 1:
        return candidates[0]
    if not candidates:
        what = f"no column holds a load: it has {_listing(columns)}"
        raise file.problem("which-column", what, fix="Say which to read with `column`.")
    first = candidates[0]
    example = f'"{first.name}"' if first.name and quoted(first.name)[1:-1] == first.name else candidates[-1].position
    what = f"there are several columns to choose from: {_listing(candidates)}"
    raise file.problem("which-column", what, fix=f"Say which to read, as in `column = {example}`.")


def no_such_column(file: SourceFile, columns: Sequence[DataColumn], wanted: str | int, hint: str = "") -> Problem:
    if not isinstance(wanted, str):
        what = f"there is no column {wanted}: positions run from 1 to {len(columns)}"
        return file.problem("unknown-column", what)
    names = {folded(column.name): column.name for column in columns if column.name}
    if not names:
        what = f"there is no column {quoted(wanted)}: the table has no header"
        return file.problem("unknown-column", what, fix=f"Give a position from 1 to {len(columns)}.")
    likely = nearest(folded(wanted), names)
    what = f"there is no column {quoted(wanted)}: it has {_listing(columns)}"
    return file.problem(
        "unknown-column", what, fix=f"Did you mean {quoted(names[likely])}?" if likely else hint or None
    )


def _listing(columns: Sequence[DataColumn]) -> str:
    return listed([f"{c.position} {quoted(c.header)}" if c.header else f"{c.position} (no name)" for c in columns])


def part_named(file: SourceFile, kind: str, names: Sequence[str], wanted: str | int) -> str:
    """The worksheet or group of that name, or at that position from 1."""
    if isinstance(wanted, str):
        found = [name for name in names if name == wanted] or [name for name in names if folded(name) == folded(wanted)]
    else:
        found = [name for position, name in enumerate(names, 1) if position == wanted]
    if len(found) != 1:
        what = f"there is no {kind} {quoted(str(wanted))}: it has {listed(list(map(quoted, names)))}"
        raise file.problem("unknown-sheet", what)
    return found[0]
