"""`fatigue rules`."""

import argparse
import shutil
import sys
import textwrap
from pathlib import Path

from checker.api import catalogue
from checker.cli.console import shown_folder, wants_colour
from checker.link.sources import ENDING, common_folder
from checker.report.terminal import render_diagnostic
from checker.report.text import one_line


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "name", nargs="?", metavar="NAME", help="a ruleset, a name such as size_factor, or a .fat file of your own"
    )


def run(arguments: argparse.Namespace) -> int:
    if arguments.name is None:
        for ruleset in map(catalogue.listing, catalogue.rulesets()):
            print(f"{ruleset.name:<13} {ruleset.summary}")
        print("\n`fatigue rules RULESET` lists its inputs and rules; `fatigue rules NAME` shows one name in each.")
        print("`fatigue rules FILE.fat` checks and lists rulesets of your own.")
        return 0
    if not arguments.name.lower().endswith(ENDING):
        _print(catalogue.rules_of(arguments.name))
        return 0
    rulesets, diagnostics = catalogue.rules_in(Path(arguments.name))
    _print(rulesets)
    folder = shown_folder(common_folder([arguments.name]))
    for diagnostic in diagnostics:
        print(render_diagnostic(diagnostic, wants_colour(sys.stderr), folder), file=sys.stderr)
    return 2 if any(diagnostic.severity == "error" for diagnostic in diagnostics) else 0


def _print(rulesets: list[catalogue.RulesetListing]) -> None:
    for ruleset in rulesets:
        print(f"ruleset {ruleset.name}" + (f", which extends {ruleset.parent}" if ruleset.parent else ""))
        for member in ruleset.members:
            print(f"\n  {member.name}: {one_line(member.summary)}")
            for label, text in member.facts:
                print(_wrapped(f"    {label:<12}", text))
        if helpers := sorted({helper for member in ruleset.members for helper in member.helpers}):
            print("\n  where")
            for line in "\n".join(helpers).split("\n"):
                print(_wrapped("    " + " " * 2 * line.startswith(" "), line.strip()))
        print()


def _wrapped(start: str, text: str) -> str:
    width = max(60, shutil.get_terminal_size((120, 24)).columns)
    return textwrap.fill(
        one_line(text), width, initial_indent=start, subsequent_indent=" " * 16, break_on_hyphens=False
    )
