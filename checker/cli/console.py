"""What the commands share: their common flags, and where their text goes."""

import argparse
import os
import sys
from pathlib import Path
from typing import TYPE_CHECKING, TextIO

from checker.language.diagnostics import Problem
from checker.report.files import write_whole

if TYPE_CHECKING:
    from checker.api.inputs import Inputs

STANDARD_OUTPUT = "-"


def add_only(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--only", action="append", default=[], metavar="GLOB", help="only the checks whose id matches; may be repeated"
    )


def add_set(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--set",
        action="append",
        default=[],
        type=_assignment,
        metavar="NAME=VALUE",
        help="override a field or a `let`, as in shoulder.diameter=45mm; may be repeated",
    )


def add_units(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--units", choices=("si", "us"), help="the units shown (default: the project's)")


def _assignment(text: str) -> tuple[str, str]:
    name, _, value = (part.strip() for part in text.partition("="))
    if not name or not value:
        raise argparse.ArgumentTypeError(f"write NAME=VALUE, as in shoulder.diameter=45mm, not {text!r}")
    return name, value


def wants_colour(stream: TextIO) -> bool:
    if os.environ.get("NO_COLOR"):
        return False
    return os.environ.get("FORCE_COLOR", "0") not in ("", "0") or (stream.isatty() and os.environ.get("TERM") != "dumb")


def talk_stream(*targets: str | None) -> TextIO:
    """Where the text for people goes. Standard output holds nothing else once it is one of the `targets`."""
    return sys.stderr if STANDARD_OUTPUT in targets else sys.stdout


def emit(target: str, data: bytes) -> None:
    """To a file, whole or not at all, or to standard output, in the same bytes whatever the locale."""
    if target == STANDARD_OUTPUT:
        write_bytes(sys.stdout, data)
    else:
        write_whole(target, data)


def write_bytes(stream: TextIO, data: bytes) -> None:
    """Writes past the stream's own encoding, which on Windows is a code page."""
    stream.flush()
    stream.buffer.write(data)
    stream.buffer.flush()


def shown_folder(folder: Path) -> str:
    """A folder as one would type it: from the working folder, unless that takes a long climb."""
    try:
        relative = Path(os.path.relpath(folder))
    except ValueError:
        return folder.as_posix()
    return (folder if relative.parts.count("..") > 2 else relative).as_posix()


def folder_within(folder: Path, base: str | os.PathLike[str] = ".") -> str:
    """The way down from `base` to a folder, or nothing where there is none. It suits files that leave this machine."""
    for place, top in ((folder, Path(os.path.abspath(base))), (folder.resolve(), Path(base).resolve())):
        if place.is_relative_to(top):
            return place.relative_to(top).as_posix()
    return ""


def require_ending(flag: str, target: str, endings: tuple[str, ...]) -> None:
    if Path(target).suffix.lower() not in endings:
        raise Problem(
            "unknown-format", f"{flag} cannot write `{target}`", fix=f"end the name in {' or '.join(endings)}"
        )


def refuse_clashes(targets: list[str], inputs: "list[Path] | Inputs") -> None:
    """An output must not take the place of another output, of a spec, or of any other input."""
    from checker.api.inputs import Inputs

    protected, taken = Inputs(tuple(inputs)) if isinstance(inputs, list) else inputs, set()
    for target in targets:
        place = target if target == STANDARD_OUTPUT else os.path.normcase(os.path.realpath(target))
        if place in taken or not target:
            reason = "another output goes there" if target else "the name is empty"
            raise Problem("cannot-write", f"cannot write `{target}`: {reason}")
        if target != STANDARD_OUTPUT:
            protected.protect(target)
        if place != os.devnull:
            taken.add(place)
