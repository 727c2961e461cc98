"""`fatigue count`: the rainflow count of one column of a file."""

import argparse
import re
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from checker.cli import console
from checker.language.diagnostics import Problem
from checker.report.files import replacing, write_whole
from checker.report.quantities import number_text
from checker.report.text import one_line

if TYPE_CHECKING:
    from checker.api.counting import RainflowCount

_CLASSES = 12
_LARGEST = 5
_SPEC_ARGUMENT = re.compile(r"`(column|unit|missing|sheet|decimal|separator|encoding) = ")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("file", metavar="FILE", help="a table: text, xlsx, Parquet, npy, RPC III, TDMS, MDF, UFF, MATLAB or OpenFAST")
    add("--column", help="a name, or a position from 1; needed where there are several")
    add("--unit", help="the column's unit, where the file does not state it")
    add(
        "--residue", choices=("repeat", "half"), default="repeat", help="the history repeats (default), or happens once"
    )
    add("--gate", metavar="RANGE", help="leave out smaller cycles; without a unit, in the file's")
    add("--missing", choices=("refuse", "drop"), default="refuse", help="what to do with gaps (default: refuse)")
    add("--sheet", help="a worksheet, TDMS or MDF group or kind of MTS block, by name or position from 1")
    add("--decimal", choices=("point", "comma"), help="the decimal mark, where it is in doubt")
    add("--separator", choices=("comma", "semicolon", "tab", "space", "bar"), help="between cells, where in doubt")
    add("--encoding", help="the code page, such as windows-1251")
    add("--json", metavar="FILE", help="write every cycle, in SI; - is standard output")
    add("--plot", metavar="FILE", help="draw the history and its cycles, as .svg, .png or .pdf")


def run(arguments: argparse.Namespace) -> int:
    try:
        _count(arguments)
    except Problem as problem:
        # The readers word their advice for a spec.
        problem.fix = problem.fix and _SPEC_ARGUMENT.sub(r"`--\1 ", problem.fix)
        raise
    return 0


def _count(arguments: argparse.Namespace) -> None:
    from checker.api.counting import count_file
    from checker.readers import ReadOptions

    path, sheet = Path(arguments.file), arguments.sheet
    if arguments.plot is not None:
        console.require_ending("--plot", arguments.plot, (".svg", ".png", ".pdf"))
    console.refuse_clashes([target for target in (arguments.json, arguments.plot) if target is not None], [path])
    sheet = int(sheet) if sheet and sheet.isdecimal() and len(sheet) < 4 else sheet
    count = count_file(
        path,
        arguments.column,
        unit=arguments.unit,
        gate=arguments.gate,
        residue=arguments.residue,
        missing=arguments.missing,
        options=ReadOptions(sheet, arguments.decimal, arguments.separator, arguments.encoding),
    )
    print("\n".join(map(one_line, _summary(count))), file=console.talk_stream(arguments.json))
    for warning in count.warnings:
        print(f"warning: {one_line(warning)}", file=sys.stderr)
    if arguments.json == console.STANDARD_OUTPUT:
        for piece in count.json_pieces():
            console.emit(arguments.json, piece)
    elif arguments.json:
        with replacing(arguments.json) as draft, draft.open("wb") as file:
            file.writelines(count.json_pieces())
    if arguments.plot:
        from checker.report.sheet import render_exhibits

        write_whole(arguments.plot, render_exhibits(count.exhibits(), Path(arguments.plot).suffix))


def _summary(count: "RainflowCount") -> list[str]:
    cycles, unit = count.cycles, f" [{count.unit}]" if count.unit else ""
    width = max(len(label) for label, _ in count.lines)
    lines = [f"{label:<{width}}  {text}" for label, text in (*count.lines, ("Cycles", _cycles(cycles.count.sum())))]
    if not len(cycles):
        return lines
    assert cycles.start is not None and cycles.end is not None
    few = min(_LARGEST, len(cycles))
    largest = sorted(cycles.range.argpartition(-few)[-few:], key=lambda at: -cycles.range[at])
    rows = [
        (
            *map(number_text, (cycles.range[at], cycles.mean[at])),
            *map(_cycles, (cycles.count[at], cycles.start[at], cycles.end[at])),
        )
        for at in largest
    ]
    lines += _table("The largest cycles", (f"Range{unit}", f"Mean{unit}", "Cycles", "From sample", "To sample"), rows)
    classes = [(number_text(low), number_text(high), _cycles(n)) for low, high, n in count.by_range(_CLASSES)]
    return lines + _table("Cycles by range", (f"Above{unit}", f"Up to{unit}", "Cycles"), classes)


def _cycles(count: float) -> str:
    return f"{count:,.1f}".removesuffix(".0")


def _table(title: str, head: tuple[str, ...], rows: Sequence[tuple[str, ...]]) -> list[str]:
    widths = [max(map(len, column)) for column in zip(head, *rows, strict=True)]
    return ["", title, *("  " + "  ".join(map(str.rjust, row, widths)) for row in (head, *rows))]
