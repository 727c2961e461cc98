"""`fatigue solve`."""

import argparse
import re
from pathlib import Path

from checker.api.inputs import Inputs
from checker.api.solving import solve
from checker.cli import console
from checker.link.sources import common_folder
from checker.report.solution import render_solution, solution_json


def shielded(words: list[str]) -> list[str]:
    """The command line with a space before each negative end of `--between`, which argparse would take for a flag."""
    return [
        f" {word}" if re.match(r"-\.?\d", word) and "--between" in words[max(at - 2, 0) : at] else word
        for at, word in enumerate(words)
    ]


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "Exit status: 0 a limit was found; 1 there is none in range; 2 something could not be evaluated."
    parser.add_argument("spec", type=Path, metavar="SPEC")
    parser.add_argument("--for", dest="name", required=True, metavar="NAME", help="block.field, or a `let`")
    parser.add_argument(
        "--between",
        nargs=2,
        type=str.strip,
        metavar=("LOW", "HIGH"),
        help="the range to search (default: outwards from the spec's value)",
    )
    parser.add_argument("--json", metavar="FILE", help="the value in SI and its unit; - is standard output")
    console.add_only(parser)
    console.add_set(parser)
    console.add_units(parser)


def run(arguments: argparse.Namespace) -> int:
    between = tuple(arguments.between) if arguments.between else None
    solution = solve(arguments.spec, arguments.name, between, dict(arguments.set), arguments.only, arguments.units)
    root = common_folder([arguments.spec])
    if arguments.json is not None:
        read = tuple(root / file.path for file in solution.record.files)
        console.refuse_clashes([arguments.json], Inputs(read, (arguments.spec,), tuple(dict(arguments.set).values())))
        console.emit(arguments.json, solution_json(solution).encode())
    talk = console.talk_stream(arguments.json)
    talk.write(render_solution(solution, console.wants_colour(talk), console.shown_folder(root)))
    return solution.exit_status
